using System.Buffers.Binary;

namespace Centroidal.Data;

/// <summary>Where the values of a binary array lie. The first axis counts rows; the others make up a row.</summary>
internal sealed class ArrayLayout
{
    /// <summary>Checks the header's claims against the file's length, before anything is allocated for them.</summary>
    /// <remarks>The values run from the offset to the file's end, unless their length in bytes is given.</remarks>
    public ArrayLayout(
        Source source, DataFormat format, ElementType type, long[] shape, long offset, bool columnMajor,
        long? length = null, bool asSets = false)
    {
        if (asSets)
            (shape, SetSize) = (ArraySets.Stack(source, shape, columnMajor), shape[1]);
        (Format, Type, Shape, Offset) = (format, type, shape, offset);
        double width = 1;
        for (var axis = 1; axis < shape.Length; axis++)
            width *= shape[axis];
        if (shape.Length == 0 || shape[0] == 0 || width == 0)
        {
            throw new ClusteringException(DiagnosticCode.NoRows,
                $"{source.Name} holds an array without rows or columns. Save a 2-D array.");
        }

        var held = length ?? source.Length - offset;
        var rowBytes = (width * type.Size) + RowPrefix;
        if (shape[0] * rowBytes != held)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} should hold {string.Join(" x ", shape)} {type.Name} values, which take " +
                $"{shape[0] * rowBytes:F0} bytes, but {held} follow its header. It is " +
                $"{(shape[0] * rowBytes > held ? "truncated" : "too long")} or damaged; save or copy it again.");
        }
        Limits.CheckColumns((long)width, source.Name);
        if (rowBytes > Limits.LineBytes)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{source.Name} has rows above the limit of 64 MB. Check that it is whole.");
        }
        (Rows, Width, RowBytes) = (shape[0], (int)width, (int)rowBytes);
        IsColumnMajor = columnMajor && Width > 1;
    }

    public DataFormat Format { get; }

    public ElementType Type { get; }

    public long[] Shape { get; }

    /// <summary>The rows in each set, if the array is read as <see cref="ArraySets"/>.</summary>
    public long? SetSize { get; }

    public long Offset { get; }

    public long Rows { get; }

    public int Width { get; }

    public int RowBytes { get; }

    public bool IsColumnMajor { get; }

    /// <summary>The bytes before each row's values: an .fvecs row starts with its length.</summary>
    public int RowPrefix => Format == DataFormat.Fvecs ? sizeof(int) : 0;

    public string Description => Format switch
    {
        DataFormat.Npy => "NumPy",
        DataFormat.Idx => "IDX",
        DataFormat.Fbin => "fbin",
        DataFormat.Safetensors => "safetensors",
        _ => Type.Kind switch { 'u' => "bvecs", 'i' => "ivecs", _ => "fvecs" },
    } + " " + Type.Name;

    public static ArrayLayout OfIdx(Source source, ReadOnlySpan<byte> head)
    {
        if (head is not [0, 0, var code and (8 or 9 or (>= 0x0B and <= 0x0E)), var axes, ..]
            || head.Length < 4 + (4 * axes))
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} has no whole IDX header. It is truncated, or not IDX.");
        }
        var shape = new long[axes];
        for (var axis = 0; axis < axes; axis++)
            shape[axis] = BinaryPrimitives.ReadUInt32BigEndian(head[(4 + (4 * axis))..]);
        var type = new ElementType("ui iiff"[code - 8], "11 2448"[code - 8] - '0', BigEndian: true);
        return new ArrayLayout(source, DataFormat.Idx, type, shape, 4 + (4 * axes), columnMajor: false);
    }

    public static ArrayLayout OfFvecs(Source source, ReadOnlySpan<byte> head)
    {
        var width = head.Length < 4 ? 0L : BinaryPrimitives.ReadInt32LittleEndian(head);
        var type = TypeNamedBy(source.Extension);
        var rowBytes = 4 + (type.Size * width);
        if (width < 1 || source.Length % rowBytes != 0)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} has {source.Length} bytes, which are not whole vectors of the length that it starts " +
                $"with. It is truncated, or is not .fvecs, .bvecs or .ivecs.");
        }
        long[] shape = [source.Length / rowBytes, width];
        return new ArrayLayout(source, DataFormat.Fvecs, type, shape, 0, columnMajor: false);
    }

    public static ArrayLayout OfFbin(Source source, ReadOnlySpan<byte> head)
    {
        if (head.Length < 8)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} does not start with its counts of rows and columns. It is truncated, or not .fbin.");
        }
        long[] shape =
            [BinaryPrimitives.ReadUInt32LittleEndian(head), BinaryPrimitives.ReadUInt32LittleEndian(head[4..])];
        return new ArrayLayout(source, DataFormat.Fbin, TypeNamedBy(source.Extension), shape, 8, columnMajor: false);
    }

    /// <summary>
    /// Where a column lies in a column-major (Fortran-order) file, counted in whole columns. It differs from the
    /// column's own index only in an array of three or more axes, whose first axis varies fastest.
    /// </summary>
    public long StoredColumn(long column)
    {
        long stored = 0;
        for (var axis = Shape.Length - 1; axis > 0; axis--)
            (stored, column) = ((stored * Shape[axis]) + (column % Shape[axis]), column / Shape[axis]);
        return stored;
    }

    /// <summary>The files of nearest-neighbour benchmarks give their type only in their name.</summary>
    private static ElementType TypeNamedBy(string extension) => extension switch
    {
        ".bvecs" or ".u8bin" => new('u', 1, BigEndian: false),
        ".i8bin" => new('i', 1, BigEndian: false),
        ".ivecs" or ".ibin" => new('i', 4, BigEndian: false),
        ".f16bin" => new('f', 2, BigEndian: false),
        _ => new('f', 4, BigEndian: false),
    };
}
