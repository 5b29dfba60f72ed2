using System.Globalization;

namespace Centroidal.Data;

/// <summary>A binary array, such as a .npy, IDX or .fvecs file.</summary>
internal sealed class ArrayTable : Table
{
    private const int PartBytes = 4 << 20;

    public ArrayTable(Source source, ArrayLayout layout, FitContext context)
        : base(layout.IsColumnMajor ? source.Seekable(context.Cancellation) : source, layout.Format, layout.Description)
    {
        Layout = layout;
        Width = layout.Width;
    }

    public ArrayLayout Layout { get; }

    /// <summary>IDX gets no note on its axes, since it is a format for images.</summary>
    public override IEnumerable<Diagnostic> Warnings => Layout.Shape.Length < 3 || Format == DataFormat.Idx ? [] :
    [
        new(DiagnosticCode.Guessed,
            $"{Name} holds a {string.Join(" x ", Layout.Shape)} array. The axes after the first were flattened, " +
            $"which gives {Wording.Count(Layout.Rows, "row")} of {Width}. {OtherReading}"),
    ];

    private Sentence OtherReading => Layout.Shape is [var sets, var rows, _]
        ? (Sentence)$"To fit {Wording.Count(sets, "set")} of {rows} rows, use {ReadSettings.Sets}, or else reshape it."
        : $"Reshape it if another axis counts the rows.";

    private long PartRows => Source.CanSeek ? Math.Max(PartBytes / (4L * Width), 1) : Layout.Rows;

    public override bool IsSingle(int column) => Layout.Type.IsSingle;

    public ArrayReader OpenAt(long row) => new(Source, Layout, row);

    public override RowReader OpenRows() => OpenRows(0);

    public RowReader OpenRows(long first) => new Rows(this, first, Layout.Rows);

    public override IReadOnlyList<TablePart> Split(FitContext context)
    {
        var parts = new List<TablePart>();
        for (long row = 0; row < Layout.Rows; row += PartRows)
        {
            var (first, end) = (row, Math.Min(row + PartRows, Layout.Rows));
            parts.Add(new TablePart(end - first, () => new Rows(this, first, end)));
        }
        return parts;
    }

    /// <summary>
    /// Reads the whole array in blocks, without looking at single cells. Returns null if any value is not a finite
    /// number, and the caller then reads row by row to find it.
    /// </summary>
    public Points? TryReadAll(FitContext context)
    {
        if (Layout.Type.IsText)
            return null;
        var count = Limits.CheckRows(Layout.Rows, Name);
        Limits.CheckMemory((double)count * Width * (Layout.Type.IsSingle ? 4 : 8), Name);
        var points = Points.Allocate(count, Width, Layout.Type.IsSingle);
        var finite = true;
        context.ForRanges(count, (int)PartRows, (first, end, _) =>
        {
            using var reader = OpenAt(first);
            if (finite && !reader.Read(points.Slice(first, end - first), context.Cancellation))
                finite = false;
        });
        return finite ? points : null;
    }

    private sealed class Rows(ArrayTable table, long first, long end) : RowReader(table)
    {
        private readonly ElementType type = table.Layout.Type;
        private readonly ArrayReader reader = table.OpenAt(first);
        private Points? numbers;
        private byte[] texts = [];
        private int row, count;
        private bool finite;

        public override string Text(int column)
        {
            if (type.IsText)
                return type.Text(texts.AsSpan(((row * table.Width) + column) * type.Size, type.Size));
            var value = numbers![row, column];
            return type.IsSingle
                ? ((float)value).ToString(CultureInfo.InvariantCulture)
                : value.ToString(type.Kind == 'f' ? "R" : "F0", CultureInfo.InvariantCulture);
        }

        public override object? Cell(int column) => type.Kind switch
        {
            'f' => type.IsSingle ? (float)numbers![row, column] : (object)numbers![row, column],
            'b' => Values[column] != 0,
            _ => type.IsText ? Text(column) : TypedCell.OfNumber(Text(column), Values[column]),
        };

        public override void Dispose() => reader.Dispose();

        protected override bool ReadRow()
        {
            if (++row >= count && !ReadBlock())
                return false;
            Line = reader.NextRow - count + row + 1;
            numbers?.ReadRow(row, Values);
            for (var column = 0; !finite && column < Values.Length; column++)
            {
                if (type.IsText)
                    Set(column, CellKind.Text);
                else
                    Set(column, Values[column]);
            }
            return true;
        }

        private bool ReadBlock()
        {
            (row, count) = (0, (int)Math.Min(reader.BlockRows, end - reader.NextRow));
            if (count == 0)
                return false;
            if (type.IsText)
            {
                texts = reader.ReadRaw(count).ToArray();
                return true;
            }
            numbers ??= Points.Allocate(count, table.Width, type.IsSingle);
            finite = reader.Read(numbers.Slice(0, count), default);
            return true;
        }
    }
}
