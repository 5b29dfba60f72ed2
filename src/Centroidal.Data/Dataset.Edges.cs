namespace Centroidal.Data;

// A graph over the rows, from a file of edges.
public sealed partial class Dataset
{
    /// <summary>
    /// Reads a file with a line or row for each edge: the numbers of two input rows, counted from 0. An edge to a
    /// dropped row is left out.
    /// </summary>
    /// <returns>Edges between rows of <see cref="Points"/>, for <see cref="AgglomerativeOptions.Edges"/>.</returns>
    public RowPair[] ReadEdges(string path)
    {
        var table = OpenEdges(Source.FromFile(path, default));
        if (table.Width != 2)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{table.Name} has {Wording.Count(table.Width, "column")}. Give each edge a line with the numbers " +
                $"of its two rows, counted from 0.");
        }
        var (rows, edges) = (AlignLabels(Numbering.Identity(Points.Count)), new List<RowPair>());
        using var reader = table.OpenRows();
        while (reader.Next())
        {
            if (new RowPair(RowIn(0), RowIn(1)) is { First: >= 0, Second: >= 0 } edge)
                edges.Add(edge);
        }
        return [.. edges];

        int RowIn(int column) =>
            reader.Values[column] is var number && double.IsInteger(number) && number >= 0 && number < rows.Length
                ? rows[(int)number]
                : throw table.CellError(reader.Line, column, new(DiagnosticCode.InvalidValue,
                    $"{Wording.Quote(reader.Text(column))} is not a row of {Name}, whose numbers run from 0 to " +
                    $"{rows.Length - 1}. Correct it."));
    }

    /// <summary>Row numbers are whole, so "3,14" is two of them, and a first line such as "0,1" is an edge.</summary>
    private static Table OpenEdges(Source source)
    {
        var (options, context) = (new ReadOptions { DecimalMark = '.', Grouping = "" }, new FitContext(1));
        try
        {
            var table = Formats.Open(source, options, context);
            return table.Header?.All(name => name.Trim().All(char.IsAsciiDigit)) == true
                ? Formats.Open(source, options with { Header = false }, context)
                : table;
        }
        catch (ClusteringException error) when (error.Code == DiagnosticCode.OptionWithoutEffect)
        {
            // The format has numbers of its own, and no notation to settle.
            return Formats.Open(source, new ReadOptions(), context);
        }
    }
}
