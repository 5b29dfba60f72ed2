namespace Centroidal.Data;

/// <summary>Which columns are features, and why the others are not.</summary>
internal sealed class ColumnPlan
{
    private readonly Table table;
    private readonly ReadOptions options;
    private readonly SetAsideReason?[] excluded;
    private readonly int[]? requested;

    /// <summary>
    /// For a file without a header, the columns that a model's names (column3, column1, ...) refer to, if they are not
    /// in the file's order.
    /// </summary>
    private readonly int[]? reordered;

    /// <summary>The columns that were listed as features, but have another role.</summary>
    private List<int>? listedRoles;

    /// <summary>
    /// Finds the columns that the options name. <see cref="Decide"/> settles the others from their contents.
    /// </summary>
    public ColumnPlan(Table table, ReadOptions options)
    {
        (this.table, this.options) = (table, options);
        excluded = new SetAsideReason?[table.Width];
        CategoryColumns = options.CategoryColumns.Count == 0 ? [] : CategoryCells.Named(table, options);
        var texts = FindEach(options.TextColumns);
        texts.AddRange(Array.FindAll(CategoryColumns, column => !texts.Contains(column)));
        TextColumns = Exclude(texts, SetAsideReason.Role);
        NumberColumns = Exclude(FindEach(options.NumberColumns), SetAsideReason.Role);
        Exclude(table.Columns.FindAll(options.Ignore), SetAsideReason.Ignored);
        requested = Requested();
        if (requested is null && options.ModelColumns?.Select(table.Columns.FindName).ToArray() is { } positions
            && !positions.Order().SequenceEqual(positions))
        {
            reordered = positions;
        }

        var kept = new List<int>(NumberColumns);
        for (var column = 0; requested is null && table.Header is not null && column < table.Width; column++)
        {
            if (excluded[column] is null && ColumnTypeInference.NeedsValues(table, column))
                kept.Add(column);
        }
        ColumnsToKeep = kept.ToArray();
    }

    /// <summary>The columns to keep as text, with the <see cref="CategoryColumns"/> among them.</summary>
    public int[] TextColumns { get; }

    public int[] CategoryColumns { get; }

    public int[] NumberColumns { get; }

    /// <summary><see cref="NumberColumns"/>, and those whose values <see cref="Decide"/> needs to see.</summary>
    public int[] ColumnsToKeep { get; }

    public int[] Features { get; private set; } = [];

    public List<SetAsideColumn> SetAside { get; private set; } = [];

    public List<Diagnostic> Warnings { get; private set; } = [];

    public string[] FeatureNames => field ??= Array.ConvertAll(Features, column => table.Columns[column]);

    /// <summary>Whether the features have names in the file. The entries of a vector do not.</summary>
    public bool HasNames => table.Header is not null && (table.Vector is null || options.Columns is not null);

    /// <summary>Whether the options leave every column of a table of numbers as a feature, in order.</summary>
    public bool TakesEverything =>
        requested is null && reordered is null && Array.TrueForAll(excluded, reason => reason is null);

    /// <summary>Whether a model needs every feature, so that leaving one out is no remedy for its cells.</summary>
    public bool NeedsEveryFeature => options.ModelColumns is not null || options.ModelWidth == Features.Length;

    /// <summary>The end of a remedy for a feature's cells, such as "Correct it".</summary>
    public Sentence OrIgnore =>
        NeedsEveryFeature ? (Sentence)$"" : $", or leave the column out with {ReadSettings.Ignore}";

    private bool MatchesByName => options.ModelColumns is not null && HasNames;

    /// <param name="profile">The kinds of cell in each column.</param>
    /// <param name="values">A reading of <see cref="ColumnsToKeep"/>.</param>
    public void Decide(ColumnProfile profile, TableScan values)
    {
        (SetAside, Warnings) = ([], []);
        listedRoles?.ForEach(column => Warnings.Add(new(DiagnosticCode.Skipped,
            $"{ReadSettings.Columns} has {table.Columns.Describe(column)}, which was not clustered, since it gives " +
            $"the rows' truth, labels, weights, demands or groups. To cluster it too, give those from a file or a " +
            $"copy of it.")));
        if (MatchesByName)
            Warnings.AddRange(ModelColumns.Doubts(table, options, requested!, column => excluded[column] is null));
        var wanted = new bool[table.Width];
        foreach (var column in requested ?? [])
            wanted[column] = true;
        var features = new List<int>();
        for (var column = 0; column < table.Width; column++)
        {
            var reason = wanted[column] ? null : excluded[column] ?? (requested is null
                ? ColumnTypeInference.ReasonToSetAside(table, column, profile, values, Warnings)
                : SetAsideReason.Unused);
            if (reason is null)
                features.Add(column);
            else if (Array.IndexOf(CategoryColumns, column) < 0)
                SetAside.Add(new SetAsideColumn(column + 1, table.Columns[column], reason.Value));
        }
        Features = requested ?? (reordered?.Order().SequenceEqual(features) == true ? reordered : features.ToArray());
    }

    /// <summary>Refuses a decision that leaves nothing to cluster, or that does not suit the model.</summary>
    public void Check(ColumnProfile profile)
    {
        if (Features.Length + CategoryColumns.Length == 0)
            throw NoFeature(profile);
        if ((options.ModelColumns?.Count ?? options.FillValues?.Count) is { } expected && expected != Features.Length)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{table.Name} has {Wording.Count(Features.Length, "feature column")}, but the model has {expected}. " +
                $"Choose the model's with {ReadSettings.Columns} or {ReadSettings.Ignore}.");
        }
    }

    private ClusteringException NoFeature(ColumnProfile profile)
    {
        if (SetAside.Find(column => ColumnTypeInference.HoldsVectors(table, column.Number - 1, profile)) is { } vectors)
            return new(ColumnTypeInference.VectorsAsText(table, vectors.Number - 1));
        var sample = SetAside.Select(column => profile[column.Number - 1, CellKind.Text])
            .FirstOrDefault(cells => cells is not null);
        Sentence check = $"Check {ReadSettings.Separator}, {ReadSettings.DecimalMark} and {ReadSettings.Encoding}";
        var layout = table.Format == DataFormat.Csv ? (Sentence)$"{check}, or name" : $"Name";
        var remedy = sample is null
            ? (Sentence)$". Name the features with {ReadSettings.Columns}."
            : $": {table.Place(sample.Line)} holds text such as {Wording.Quote(sample.Text)}. {layout} the features " +
                $"with {ReadSettings.Columns}. To cluster on categories, use {CategoryCells.Find}.";
        return new(DiagnosticCode.NotANumber, $"{table.Name} has no numeric column left to cluster{remedy}");
    }

    private List<int> FindEach(IReadOnlyList<string> references)
    {
        var columns = new List<int>();
        foreach (var reference in references)
        {
            if (table.Columns.Find(reference) is var column && !columns.Contains(column))
                columns.Add(column);
        }
        return columns;
    }

    private int[] Exclude(List<int> columns, SetAsideReason reason)
    {
        foreach (var column in columns)
            excluded[column] ??= reason;
        return columns.ToArray();
    }

    private int[]? Requested()
    {
        List<int> columns;
        if (options.Columns is not null)
            columns = table.Columns.FindAll(options.Columns);
        else if (table.Vector is { } vector && options.ModelColumns?.All(table.Columns.Has) != true)
            columns = [.. Numbering.Identity(table.Width)[vector]];
        else if (options.ModelColumns is not null && table.Header is not null)
            return ModelColumns.Find(table, options, column => excluded[column] == SetAsideReason.Ignored);
        else
            return null;

        var seen = new bool[table.Width];
        foreach (var column in columns)
        {
            if (seen[column])
            {
                throw new ClusteringException(DiagnosticCode.InvalidOption,
                    $"{ReadSettings.Columns} has {table.Columns.Describe(column)} twice. List it once.");
            }
            seen[column] = true;
        }
        if (options.Columns is not null)
        {
            listedRoles = columns.FindAll(column =>
                excluded[column] == SetAsideReason.Role && Array.IndexOf(CategoryColumns, column) < 0);
        }
        columns.RemoveAll(column => excluded[column] is not null);
        return MatchesByName ? ModelColumns.Arrange(table, columns, options.ModelColumns!) : columns.ToArray();
    }
}
