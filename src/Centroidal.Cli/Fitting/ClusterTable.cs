using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>The table with a row for each cluster, which several commands print.</summary>
internal static class ClusterTable
{
    // Beyond these, a table of centres says less than a picture or a file does.
    private const int MostNamedColumns = 40, MostUnnamedColumns = 12, LargestColumns = 3;

    /// <summary>The columns that every such table begins with.</summary>
    public static TextTable Start(int[] sizes, long rows, Func<int, string>? label = null) =>
        Start(Array.ConvertAll(sizes, size => (long)size), rows, label);

    /// <inheritdoc cref="Start(int[], long, Func{int, string})"/>
    public static TextTable Start(long[] sizes, long rows, Func<int, string>? label = null) =>
        new TextTable(sizes.Length, "cluster")
            .Figures("cluster", label ?? (cluster => Wording.Whole(cluster)))
            .Figures("rows", cluster => Wording.Whole(sizes[cluster]))
            .Figures("share", cluster => NumberText.Percent((double)sizes[cluster] / rows));

    /// <summary>
    /// Adds the centres' numeric columns in the data's own units, unless they are too many to read. Of many sparse
    /// columns, it names those in which each centre is largest.
    /// </summary>
    public static void AddCentres(TextTable table, Points centres, Dataset data)
    {
        if (!data.Points.IsSparse || centres.Dimensions <= MostUnnamedColumns)
        {
            AddCentres(table, centres, data.ColumnNames, data.HasColumnNames);
            return;
        }
        table.Text("largest in", cluster =>
        {
            var (columns, values) = centres.GetSparseRow(cluster);
            var largest = Numbering.Descending(Array.ConvertAll(values, Math.Abs)).Take(LargestColumns);
            return string.Join(", ", largest.Select(place => data.ColumnNames[columns[place]]));
        });
    }

    /// <inheritdoc cref="AddCentres(TextTable, Points, Dataset)"/>
    public static void AddCentres(TextTable table, Points centres, IReadOnlyList<string> columns, bool areNamed)
    {
        if (columns.Count > (areNamed ? MostNamedColumns : MostUnnamedColumns))
            return;
        for (var column = 0; column < columns.Count; column++)
            table.Numbers(columns[column], cluster => centres[cluster, column]);
    }

    /// <summary>
    /// The distinct labels other than -1 in ascending order, the number of rows with each, and the number labelled -1.
    /// </summary>
    public static (int[] Labels, int[] Sizes, int Noise) CountLabels(IReadOnlyList<int> labels)
    {
        var counts = new Dictionary<int, int>(labels.CountBy(label => label));
        counts.Remove(-1, out var noise);
        int[] distinct = [.. counts.Keys.Order()];
        return (distinct, Array.ConvertAll(distinct, label => counts[label]), noise);
    }

    /// <summary>"3 clusters", and the noise if there is any.</summary>
    public static string Count(int clusters, int noise) =>
        Wording.Count(clusters, "cluster") + (noise > 0 ? $", leaving {Wording.Count(noise, "row")} in none (-1)" : "");
}
