namespace Centroidal.Data;

/// <summary>The contents of a file of centres.</summary>
public sealed class CentroidFile
{
    /// <summary>The heading that written files give to the column of names.</summary>
    internal const string NameHeading = "name";

    private CentroidFile(Dataset data, IReadOnlyList<string> names, bool hasNames) =>
        (Centroids, Names, HasNames, ColumnNames) = (data.Points, names, hasNames, NamesOfColumns(data));

    /// <summary>One row per centre.</summary>
    public Points Centroids { get; }

    /// <summary>One name per centre: the file's, or else <c>centroid0</c>, <c>centroid1</c>, ...</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Whether <see cref="Names"/> came from the file.</summary>
    public bool HasNames { get; }

    /// <summary>
    /// The features' names, to give as <see cref="ReadOptions.ModelColumns"/>, or null if their order alone matters.
    /// </summary>
    public IReadOnlyList<string>? ColumnNames { get; }

    internal static CentroidFile Read(string path, IReadOnlyList<string>? columnNames)
    {
        var context = new FitContext(1);
        var source = Source.FromFile(path, default);
        var table = Formats.Open(source, new ReadOptions { ModelColumns = columnNames }, context);
        if (table is SparseTable sparse)
        {
            var rows = sparse.Load(new ReadOptions { ModelColumns = columnNames }, context);
            var numbered = Array.ConvertAll(Numbering.Identity(rows.Points.Count), CentroidSet.DefaultName);
            return new CentroidFile(rows, numbered, hasNames: false);
        }
        // Features may be named by numbers, and then only its first cell, "name", shows that the first row is a header.
        if (table.Header is null && FirstCell(table) == NameHeading)
            table = Formats.Open(source, new ReadOptions { Header = true }, context);

        var named = table.Width > 1 && LeadsWithNames(table, columnNames);
        var first = table.Columns[0];
        var options = Coordinates(table, named, columnNames) with { TextColumns = named ? [first] : [] };
        var data = TableLoader.Load(table, options, context);
        var names = named
            ? data.GetText(first).Select(CsvWriter.Unguard).ToArray()
            : [.. Enumerable.Range(0, data.Points.Count).Select(CentroidSet.DefaultName)];
        var seen = new HashSet<string>();
        for (var row = 0; row < names.Length; row++)
        {
            if (names[row].Length == 0 || !seen.Add(names[row]))
            {
                throw new ClusteringException(DiagnosticCode.InvalidCentroids,
                    $"{table.Name}, {data.Place(row)}: the name {Wording.Quote(names[row])} is empty or used twice. " +
                    $"Give each centre a name of its own.");
            }
        }
        return new CentroidFile(data, names, named);
    }

    /// <summary>Centres of data without a header are written under column1, column2, ..., which name nothing.</summary>
    private static IReadOnlyList<string>? NamesOfColumns(Dataset data)
    {
        var last = 0;
        foreach (var name in data.HasColumnNames ? data.ColumnNames : [])
        {
            var digits = name.AsSpan(name.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1);
            if (!int.TryParse(digits, out var number) || number <= last || name != Data.ColumnNames.MadeUp(number - 1))
                return data.ColumnNames;
            last = number;
        }
        return null;
    }

    private static ReadOptions Coordinates(Table table, bool named, IReadOnlyList<string>? columnNames)
    {
        if (table.Header is null || table.Vector is not null)
            return new ReadOptions();
        if (columnNames?.All(name => table.Columns.FindName(name) >= (named ? 1 : 0)) == true)
            return new ReadOptions { ModelColumns = columnNames };
        // Every remaining column is named as a feature, lest one with a name like "id" be set aside for its distinct
        // values.
        string[] rest = [.. table.Columns.Skip(named || table.Header[0].Length == 0 ? 1 : 0)];
        var fits = columnNames is null ? table.Header[0] == NameHeading : rest.Length == columnNames.Count;
        return new ReadOptions { Columns = fits ? rest : null };
    }

    private static string? FirstCell(Table table)
    {
        using var reader = table.OpenRows();
        return reader.Next() ? reader.Text(0) : null;
    }

    private static bool LeadsWithNames(Table table, IReadOnlyList<string>? columnNames)
    {
        if (table.Header?[0].Trim().ToLowerInvariant() is NameHeading or "cluster" or "centroid"
            && (columnNames is null || table.Width > columnNames.Count))
        {
            return true;
        }
        using var reader = table.OpenRows();
        var balance = 0;
        while (reader.Next())
            balance += double.IsNaN(reader.Values[0]) && reader.Text(0).Trim().Length > 0 ? 1 : -1;
        return balance > 0;
    }
}
