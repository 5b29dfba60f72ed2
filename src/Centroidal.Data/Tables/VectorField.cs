namespace Centroidal.Data;

/// <summary>
/// Chooses the field, among those that hold lists of numbers, to spread over columns as the features.
/// </summary>
internal static class VectorField
{
    /// <returns>The index in <paramref name="fields"/>, or -1 if the features are plain fields.</returns>
    public static int Choose(string file, List<string> fields, List<string> lists, ReadOptions options)
    {
        if (options.Field is { } named)
        {
            // A list that is written as text is spread later, by ListColumnTable.
            if (fields.Contains(named))
                return lists.Contains(named) ? fields.IndexOf(named) : -1;
            var remedy = lists.Count > 0
                ? (Sentence)$"Give {ReadSettings.Field} one of {Wording.QuoteList(lists, "or")}."
                : $"Leave {ReadSettings.Field} out.";
            throw new ClusteringException(DiagnosticCode.UnknownColumn,
                $"{file} has no field {Wording.Quote(named)} that holds lists of numbers. {remedy}");
        }
        var plain = new HashSet<string>(fields.Except(lists));
        if ((options.Columns ?? options.ModelColumns) is { } features && features.All(plain.Contains))
            return -1;
        var listed = lists.FindAll(list => options.Columns?.Contains(list) == true);
        var kept = listed.Count > 0 ? listed : [.. lists.Except(options.Ignore)];
        // A list within another list's items counts only if there is no plainer one.
        var outer = kept.FindAll(list => !list.Contains("[]", StringComparison.Ordinal));
        return (outer.Count > 0 ? outer : kept) switch
        {
            [] => -1,
            [var only] => fields.IndexOf(only),
            var several => throw new ClusteringException(DiagnosticCode.UnknownColumn,
                $"{file} has lists of numbers in {Wording.QuoteList(several)}. Choose one with {ReadSettings.Field}."),
        };
    }

    /// <summary>The headings, with the vector's field replaced by one heading for each of its entries.</summary>
    public static string[] Spread(string file, List<string> fields, int vector, int length)
    {
        Limits.CheckColumns(fields.Count + (vector < 0 ? 0 : length - 1L), file);
        if (fields.Count == 0)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{file} has no fields. Check that it is the right file.");
        }
        return vector < 0 ? [.. fields] :
        [
            .. fields[..vector],
            .. Enumerable.Range(1, length).Select(entry => $"{fields[vector]}_{entry}"),
            .. fields[(vector + 1)..],
        ];
    }

    public static ClusteringException WrongLength(Table table, long line, string field, int length, int expected) =>
        new(DiagnosticCode.ShapeMismatch,
            $"{table.Name}, {table.Place(line)}: {Wording.Quote(field)} has {Wording.Count(length, "value")}, but " +
            $"the first vector has {expected}. Give every row the same length, or leave the field out with " +
            $"{ReadSettings.Ignore}.");
}
