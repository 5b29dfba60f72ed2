using System.Globalization;

namespace Centroidal;

/// <summary>
/// The values of some categorical columns. Points hold only numbers, so <see cref="Append"/> adds to each row a code
/// for each such column: the index of its value, or -1 if the value is missing or unknown. A pipeline with
/// <see cref="OneHotOptions"/> takes those rows.
/// </summary>
public sealed class Categories
{
    /// <summary>Each value becomes a dimension, so a column with more is refused.</summary>
    internal const int MostValues = 1000;

    private readonly Codes[] codes;

    /// <summary>Takes over the arrays. Each column's values are distinct.</summary>
    internal Categories(string[] names, string[][] values)
    {
        Names = Array.AsReadOnly(names);
        Values = Array.AsReadOnly<IReadOnlyList<string>>(Array.ConvertAll(values, Array.AsReadOnly));
        codes = Array.ConvertAll(values, own => new Codes(own));
    }

    /// <summary>Categories that were learnt earlier, as from <see cref="Names"/> and <see cref="Values"/>.</summary>
    /// <exception cref="ClusteringException">A column has no name, or a value is empty or repeated.</exception>
    public Categories(IReadOnlyList<string> names, IReadOnlyList<IReadOnlyList<string>> values)
        : this(names?.ToArray()!, Checked(names, values))
    {
    }

    /// <summary>The columns' names.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Each column's values, in the order of a <see cref="LabelEncoder"/>.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Values { get; }

    /// <summary>Learns each column's distinct values.</summary>
    /// <exception cref="ClusteringException">There is no column, or one has no value or more than 1,000.</exception>
    public static Categories Fit(IReadOnlyList<TextColumn> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        Require.AtLeast(columns.Count, 1, "The number of categorical columns");
        return new Categories([.. columns.Select(column => column.Name)], [.. columns.Select(ValuesOf)]);
    }

    /// <summary>
    /// A copy of the rows, with their weights, that has the columns' codes after the numbers. A cell may differ from
    /// its value in case, or in how a number is written.
    /// </summary>
    /// <param name="numbers">The numeric columns, or null if there are none.</param>
    /// <param name="columns">The categorical columns, in the order of <see cref="Names"/>.</param>
    /// <param name="notes">Receives a note for each column that has unknown values.</param>
    /// <exception cref="ClusteringException">The columns, or their cells, are too few or too many.</exception>
    public Points Append(Points? numbers, IReadOnlyList<TextColumn> columns, ICollection<Diagnostic>? notes = null)
    {
        ArgumentNullException.ThrowIfNull(columns);
        if (columns.Count != Names.Count)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {columns.Count} categorical columns, not {Names.Count}. " +
                $"Supply {Wording.QuoteList(Names)}, in that order.");
        }
        var (count, first) = (numbers?.Count ?? columns[0].Values.Count, numbers?.Dimensions ?? 0);
        foreach (var column in columns)
            Require.OnePerRow(column.Values.Count, count, $"cells of {Wording.Quote(column.Name)}");
        var rows = Points.Allocate(count, first + columns.Count, first > 0 && numbers!.IsSingle);
        var values = new double[rows.Dimensions];
        for (var row = 0; row < count; row++)
        {
            if (first > 0)
                numbers!.ReadRow(row, values);
            for (var column = 0; column < codes.Length; column++)
                values[first + column] = codes[column].Of(columns[column].Values[row]);
            rows.WriteRow(row, values);
        }
        for (var column = 0; notes is not null && column < codes.Length; column++)
        {
            if (NoteOnUnknown(columns[column], column) is { } note)
                notes.Add(note);
        }
        return rows.Reweighted(numbers?.RowWeights);
    }

    private static string[][] Checked(IReadOnlyList<string>? names, IReadOnlyList<IReadOnlyList<string>>? values) =>
        names is [_, ..] && values?.Count == names.Count && !names.Contains(null) && values.All(own =>
            own is { Count: > 0 and <= MostValues } && !own.Any(string.IsNullOrEmpty)
            && own.Distinct().Count() == own.Count)
            ? [.. values.Select(own => own.ToArray())]
            : throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"Give each categorical column a name, and from 1 to {MostValues} distinct values that are not empty.");

    private static string[] ValuesOf(TextColumn column)
    {
        var distinct = column.Values.Where(value => !string.IsNullOrEmpty(value)).ToHashSet();
        return distinct.Count switch
        {
            0 => throw new ClusteringException(DiagnosticCode.MissingCell,
                $"The categorical column {Wording.Quote(column.Name)} has no values. Leave it out."),
            > MostValues => throw new ClusteringException(DiagnosticCode.TooLarge,
                $"Column {Wording.Quote(column.Name)} has {distinct.Count} different values, and a categorical " +
                $"column may have at most {MostValues}. If it holds ids or free text, leave it out of " +
                $"{new Setting("ReadOptions.CategoryColumns")}; otherwise merge its rare values into one."),
            _ => [.. LabelEncoder.Fit(distinct!).Classes],
        };
    }

    private Diagnostic? NoteOnUnknown(TextColumn column, int index)
    {
        string[] unknown = [.. column.Values.OfType<string>()
            .Where(value => value != "" && codes[index].Of(value) < 0)];
        return unknown.Length == 0 ? null : new Diagnostic(DiagnosticCode.Doubtful,
            $"Column {Wording.Quote(column.Name)} has values that the fit never saw, in " +
            $"{Wording.Count(unknown.Length, "row")}: {Wording.QuoteList(unknown.Distinct())}. Each counts as the " +
            $"average of the known values, which are {Wording.QuoteList(Values[index])}. " +
            $"Check the spelling, or fit again.");
    }

    /// <summary>
    /// One column's codes. Formats spell a value differently, as TRUE and true or 1 and 1.0, so a cell that equals no
    /// value takes the code of the only one that it matches in that looser way.
    /// </summary>
    private sealed class Codes(string[] values)
    {
        private readonly Dictionary<string, int> exact = values.Index().ToDictionary(one => one.Item, one => one.Index);

        private readonly Dictionary<object, int> loose = values.Index().GroupBy(one => Loose(one.Item))
            .Where(alike => alike.Count() == 1).ToDictionary(alike => alike.Key, alike => alike.First().Index);

        public int Of(string? cell) => string.IsNullOrEmpty(cell) ? -1
            : exact.TryGetValue(cell, out var code) ? code
            : loose.GetValueOrDefault(Loose(cell), -1);

        private static object Loose(string value) =>
            decimal.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : value.ToUpperInvariant();
    }
}
