namespace Centroidal.Data;

/// <summary>
/// The points of a file, and how they relate to it. An <em>input row</em> is any row of the table but its header,
/// titles, comments and empty rows; a <em>row</em> is one that was kept. Both are indexed from 0. Names and labels
/// are the user's text as it stands, so escape them for wherever they are shown.
/// </summary>
public sealed partial class Dataset
{
    private readonly ColumnPlan plan;
    private readonly TableScan scan;
    private readonly int[] dropped;

    internal Dataset(
        Table table, ColumnPlan plan, TableScan scan, int[] dropped, long filledCells, List<Diagnostic> warnings)
    {
        Table = table;
        this.plan = plan;
        this.scan = scan;
        this.dropped = dropped;
        FilledCells = filledCells;
        Diagnostics = warnings;
    }

    /// <summary>The features of the kept rows: double from text, and in a binary file's own precision.</summary>
    /// <remarks>They are sparse if the file is SciPy's .npz, Matrix Market or libsvm.</remarks>
    public Points Points => scan.Points!;

    /// <summary>The path, or the name given to the stream.</summary>
    public string Name => Table.Name;

    /// <summary>The kind of file.</summary>
    public DataFormat Format => Table.Format;

    /// <summary>What was detected, as phrases for a person, such as "CSV", "semicolons" and "decimal commas".</summary>
    public IReadOnlyList<string> Detected => Table.Detected;

    /// <summary>Sentences about guesses that the user should check.</summary>
    public IReadOnlyList<string> Warnings => field ??= Diagnostic.Messages(Diagnostics);

    /// <summary>The <see cref="Warnings"/>, each with a code that a program can test.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>One distinct name per feature; <c>column3</c> for a third column that has none.</summary>
    public IReadOnlyList<string> ColumnNames => (Table as SparseTable)?.FeatureNames ?? plan.FeatureNames;

    /// <summary>Whether the file names its features, so that another file's can be matched to them.</summary>
    /// <remarks>libsvm names them by their indices, which start from 0 in some files and from 1 in others.</remarks>
    public bool HasColumnNames => Table is SparseTable ? Format == DataFormat.Libsvm : plan.HasNames;

    /// <summary>The columns that are not features, in the file's order.</summary>
    public IReadOnlyList<SetAsideColumn> SetAside => plan.SetAside;

    /// <summary>The number of input rows, kept or dropped.</summary>
    public int InputRowCount => Points.Count + dropped.Length;

    /// <summary>The input rows that were left out, in order: incomplete ones, and closing rows of totals.</summary>
    public IReadOnlyList<int> DroppedRows => dropped;

    /// <summary>The number of cells that <see cref="MissingCells.Mean"/> filled.</summary>
    public long FilledCells { get; }

    internal Table Table { get; }

    /// <summary>The input row that a row of <see cref="Points"/> came from.</summary>
    public int InputRow(int row)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, Points.Count);
        // dropped[i] - i rows were kept before the i-th dropped one.
        int low = 0, high = dropped.Length;
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = dropped[middle] - middle <= row ? (middle + 1, high) : (low, middle);
        }
        return row + low;
    }

    /// <summary>Where a row of <see cref="Points"/> is in the file, counted from 1: "line 12" or "row 12".</summary>
    public string Place(int row) => Table.Place(scan.Lines[InputRow(row)]);

    /// <summary>One of <see cref="ReadOptions.TextColumns"/>, with an entry per row of <see cref="Points"/>.</summary>
    public string[] GetText(string column) => ArraySets.SizeIn(Table) is { } size && ArraySets.IsColumn(column)
        ? [.. Enumerable.Range(0, Points.Count).Select(row => $"{InputRow(row) / size}")]
        : Kept(scan.Texts, column, nameof(ReadOptions.TextColumns));

    /// <summary>
    /// One of <see cref="ReadOptions.NumberColumns"/>, with an entry per row of <see cref="Points"/>.
    /// </summary>
    public double[] GetNumbers(string column) => Kept(scan.Numbers, column, nameof(ReadOptions.NumberColumns));

    /// <summary>
    /// Reads a file of labels for these rows: an array, one value a line, or an id column plus a value. Ids that are
    /// a column of this table are matched to it; otherwise the file has one value per input row, or per kept row.
    /// </summary>
    /// <returns>An entry per row of <see cref="Points"/>. Whole numbers are spelled plainly: 1.0 is "1".</returns>
    public string[] ReadLabels(string path) => new RowValueFile(path, this).Labels();

    /// <summary>Reads a file of numbers, such as weights, laid out as for <see cref="ReadLabels"/>.</summary>
    public double[] ReadNumbers(string path) => new RowValueFile(path, this).Numbers();

    /// <summary>
    /// The unweighted mean of each feature, to give as <see cref="ReadOptions.FillValues"/> for later files.
    /// </summary>
    public double[] ComputeMeans()
    {
        if (Points.IsSparse)
            return KMeansSteps.Mean(Points);
        var means = new ColumnMeans(Points.Dimensions);
        means.Add(Points);
        return means.ToArray();
    }

    /// <summary>Spreads one label per row of <see cref="Points"/> over the input rows; dropped rows get -1.</summary>
    public int[] AlignLabels(ReadOnlySpan<int> labels)
    {
        Require.OnePerRow(labels.Length, Points.Count, "labels");
        var aligned = new int[InputRowCount];
        for (int input = 0, gaps = 0; input < aligned.Length; input++)
        {
            var isDropped = gaps < dropped.Length && dropped[gaps] == input;
            aligned[input] = isDropped ? -1 : labels[input - gaps];
            gaps += isDropped ? 1 : 0;
        }
        return aligned;
    }

    internal bool HoldsText(SetAsideColumn column) =>
        scan.ColumnProfile.Words(column.Number - 1) > scan.ColumnProfile.Numbers(column.Number - 1);

    /// <summary>Whether a column may hold ids, be it set aside by its content or by the user.</summary>
    internal bool MayIdentifyRows(SetAsideColumn column) => column.Reason is SetAsideReason.Id or SetAsideReason.Text
        || (column.Reason is SetAsideReason.Ignored or SetAsideReason.Unused
            && (column.Number == 1 || Table.Columns.IsIdLike(column.Number - 1) || HoldsText(column)));

    private T[] Kept<T>(T[]?[] columns, string column, string option) =>
        columns[Table.Columns.Find(column)]?[..Points.Count]
        ?? throw new ClusteringException(DiagnosticCode.UnknownColumn,
            $"Column {Wording.Quote(column)} was not kept. List it in ReadOptions.{option}.");
}
