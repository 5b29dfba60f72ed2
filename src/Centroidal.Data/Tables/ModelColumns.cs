namespace Centroidal.Data;

/// <summary>Matches the columns of a table that has a header to the names that a model was fitted with.</summary>
internal static class ModelColumns
{
    /// <summary>The column of each name. Of several with one heading, it is the first that is not ignored.</summary>
    public static int[] Find(Table table, ReadOptions options, Predicate<int> isIgnored)
    {
        var names = options.ModelColumns!;
        var (columns, taken, absent) = (new int[names.Count], new bool[table.Width], new List<string>());
        for (var i = 0; i < columns.Length; i++)
        {
            var column = table.Columns.FindName(names[i]);
            if (column >= 0 && isIgnored(column))
                column = Twins(table, column, names).FirstOrDefault(twin => !isIgnored(twin), -1);
            if (column < 0 || taken[column])
                absent.Add(names[i]);
            else
                (columns[i], taken[column]) = (column, true);
        }
        if (absent.Count == 0)
            return columns;
        var ignored = options.Ignore.Count > 0 ? (Sentence)$", less those in {ReadSettings.Ignore}" : $"";
        throw new ClusteringException(DiagnosticCode.UnknownColumn,
            $"{table.Name} needs {Wording.QuoteList(absent)} to match the original data, but its columns are " +
            $"{Wording.QuoteList(table.Columns)}{ignored}. Add or rename them. For a model, {ReadSettings.Columns} " +
            $"can list them in its order instead.");
    }

    /// <summary>
    /// Puts listed columns in the model's order. One that has a name of the model's takes that place, and the others
    /// fill the remaining places in turn.
    /// </summary>
    public static int[] Arrange(Table table, List<int> listed, IReadOnlyList<string> names)
    {
        if (listed.Count != names.Count)
            return [.. listed];
        var (open, places) = (listed.ToHashSet(), new int[names.Count]);
        for (var i = 0; i < places.Length; i++)
        {
            var column = table.Columns.FindName(names[i]);
            if (column >= 0 && !open.Contains(column))
                column = Twins(table, column, names).FirstOrDefault(open.Contains, -1);
            places[i] = open.Remove(column) ? column : -1;
        }
        var others = new Queue<int>(listed.Where(open.Contains));
        return Array.ConvertAll(places, column => column < 0 ? others.Dequeue() : column);
    }

    /// <summary>A note for each feature that was chosen by a heading which an unused column has too.</summary>
    public static IEnumerable<Diagnostic> Doubts(
        Table table, ReadOptions options, int[] features, Predicate<int> isFree)
    {
        var headings = table.Header!.CountBy(heading => heading.Trim()).ToDictionary();
        foreach (var column in features)
        {
            var name = table.Columns[column];
            if (headings.GetValueOrDefault(name) < 2 || options.Columns?.Contains(Wording.Whole(column + 1)) == true)
                continue;
            var twin = Twins(table, column, options.ModelColumns!)
                .FirstOrDefault(other => isFree(other) && !features.Contains(other), -1);
            if (twin < 0)
                continue;
            var remedy = options.Columns is null
                ? (Sentence)$"add {ReadSettings.Ignore.To(column + 1)}"
                : $"give its number in {ReadSettings.Columns}";
            yield return new(DiagnosticCode.Doubtful,
                $"{table.Name}: columns {column + 1} and {twin + 1} are both called {Wording.Quote(name)}, and the " +
                $"first was used. If the second is the one that was fitted, {remedy}.");
        }
    }

    /// <summary>The later columns with this one's heading, less those that the model names too.</summary>
    private static IEnumerable<int> Twins(Table table, int column, IReadOnlyList<string> names) =>
        Enumerable.Range(column + 1, table.Width - column - 1).Where(other =>
            table.Header![other].Trim() == table.Header[column].Trim() && table.Header[other].Trim().Length > 0
            && !names.Contains(table.Columns[other]));
}
