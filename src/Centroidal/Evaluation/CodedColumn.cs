namespace Centroidal;

/// <summary>A categorical column as codes, which counts its values among any of the rows.</summary>
internal sealed class CodedColumn
{
    private readonly int[] codes;
    private readonly Points rows;

    /// <param name="name">The column's name.</param>
    /// <param name="values">Its distinct values.</param>
    /// <param name="codes">Each row's index among the values, or -1 if it has none.</param>
    /// <param name="rows">The rows, for their weights.</param>
    public CodedColumn(string name, IReadOnlyList<string> values, int[] codes, Points rows)
    {
        (Name, Values, this.codes, this.rows) = (name, values, codes, rows);
        Totals = Count(Numbering.Identity(codes.Length));
    }

    public string Name { get; }

    public IReadOnlyList<string> Values { get; }

    /// <summary>The weight of all rows with each value.</summary>
    public double[] Totals { get; }

    /// <summary>The columns whose codes end rows that <see cref="Categories.Append"/> made.</summary>
    public static CodedColumn[] Of(Points rows, Categories categories)
    {
        var first = rows.Dimensions - categories.Names.Count;
        return [.. categories.Names.Select((name, column) => new CodedColumn(name, categories.Values[column],
            Array.ConvertAll(Numbering.Identity(rows.Count), row => (int)rows[row, first + column]), rows))];
    }

    /// <summary>A row's value, or an empty string.</summary>
    public string ValueOf(int row) => codes[row] < 0 ? "" : Values[codes[row]];

    /// <summary>The weight of these rows with each value.</summary>
    public double[] Count(ReadOnlySpan<int> members)
    {
        var counts = new double[Values.Count];
        foreach (var row in members)
        {
            if (codes[row] >= 0)
                counts[codes[row]] += rows.Weight(row);
        }
        return counts;
    }

    /// <summary>Each value's share of a <see cref="Count"/>.</summary>
    public CategoryShare[] Shares(double[] counts)
    {
        var (own, all) = (Total.Of(counts), Total.Of(Totals));
        return [.. Values.Select((value, code) =>
            new CategoryShare(Name, value, own > 0 ? counts[code] / own : 0, all > 0 ? Totals[code] / all : 0))];
    }
}
