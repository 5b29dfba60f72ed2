using System.Globalization;

namespace Centroidal.Data;

/// <summary>
/// A file of sparse rows. Its features go straight into sparse points, and never through cells. As a table it has the
/// one column that stands beside them: the rows' labels in libsvm, and otherwise their numbers from 1.
/// </summary>
internal sealed class SparseTable : Table
{
    private SparseMatrix? matrix;

    public SparseTable(Source source, DataFormat format) : base(source, format, format switch
    {
        DataFormat.Libsvm => "libsvm",
        DataFormat.Mtx => "Matrix Market",
        _ => "SciPy",
    })
    {
        (Width, Header) = (1, [format == DataFormat.Libsvm ? "label" : "row"]);
    }

    public override bool HasLines => Format == DataFormat.Libsvm;

    /// <summary>The features' names, once they are loaded.</summary>
    public IReadOnlyList<string> FeatureNames =>
        field ??= new ColumnNames(Name, null, matrix!.Points.Dimensions) { FirstNumber = matrix.FirstIndex };

    /// <summary>The error for any use of the file but as rows in memory.</summary>
    public ClusteringException Refusal => new(DiagnosticCode.Unsupported,
        $"{Name} holds sparse rows, which can only be read whole, as the data or as centres. Read them without " +
        $"streaming, since they take little memory; and give labels and weights in a CSV or .npy file.");

    public Dataset Load(ReadOptions options, FitContext context)
    {
        RefuseUnused(options);
        var plan = new ColumnPlan(this, options with { ModelColumns = null });
        var warnings = new List<Diagnostic>();
        matrix = Format switch
        {
            DataFormat.Libsvm => LibsvmReader.Read(Source, options, warnings, context.Cancellation),
            DataFormat.Mtx => MatrixMarketReader.Read(Source, context.Cancellation),
            _ => ScipyArchive.Read(Source, context.Cancellation),
        };
        if (matrix.Points.Count == 0)
            throw new ClusteringException(DiagnosticCode.NoRows, $"{Name} has no rows. Check that it is whole.");
        Detected.Add($"{Wording.Count(matrix.Points.ValueCount, "stored value")}");
        var scan = TableScan.Whole(this, Split(context), [], plan.NumberColumns, plan.TextColumns, context);
        if (plan.NumberColumns.Length > 0 && scan.ColumnProfile[0, CellKind.Text] is { } cell)
        {
            throw CellError(cell.Line, 0, new(DiagnosticCode.NotANumber,
                $"{Wording.Quote(cell.Text)} is not a number. Correct it."));
        }
        scan.Points = matrix.Points;
        return new Dataset(this, plan, scan, [], 0, warnings);
    }

    public override RowReader OpenRows() => new Reader(this, matrix ?? throw Refusal);

    public override IReadOnlyList<TablePart> Split(FitContext context) =>
        [new((matrix ?? throw Refusal).Points.Count, OpenRows)];

    private void RefuseUnused(ReadOptions options)
    {
        var idle = options switch
        {
            { Columns: not null } => ReadSettings.Columns,
            { Ignore.Count: > 0 } => ReadSettings.Ignore,
            { Field: not null } => ReadSettings.Field,
            { MissingValues.Count: > 0 } => ReadSettings.MissingValues,
            { Missing: not MissingCells.Error, FillValues: null } => ReadSettings.Missing,
            { FindCategories: true } or { CategoryColumns.Count: > 0 } => new Setting("ReadOptions.CategoryColumns"),
            _ => null,
        };
        if (idle is not null)
        {
            throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                $"{idle} does not apply to {Name}, whose rows are sparse: every column is a feature, and a value " +
                $"that is not there is 0. Leave it out.");
        }
    }

    private sealed class Reader(Table table, SparseMatrix matrix) : RowReader(table)
    {
        private int row = -1;

        public override string Text(int column) => matrix.Labels?[row] ?? Wording.Whole(row + 1);

        public override object? Cell(int column) => matrix.Labels is null ? row + 1 : Text(column);

        public override void Dispose()
        {
        }

        protected override bool ReadRow()
        {
            if (row + 1 == matrix.Points.Count)
                return false;
            Line = matrix.Lines?[++row] ?? (++row + 1);
            if (matrix.Labels is null)
                Set(0, row + 1);
            else if (double.TryParse(Text(0), NumberStyles.Float, CultureInfo.InvariantCulture, out var label))
                Set(0, label);
            else
                Set(0, CellKind.Text);
            return true;
        }
    }
}
