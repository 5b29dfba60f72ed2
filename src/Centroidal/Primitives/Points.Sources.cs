using System.Runtime.CompilerServices;

namespace Centroidal;

public abstract partial class Points
{
    /// <summary>
    /// Views values, row after row, without copying them. They must not change during a call that reads them.
    /// </summary>
    public static Points<T> Wrap<T>(T[] values, int dimensions)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Wrap(new ReadOnlyMemory<T>(values), dimensions);
    }

    /// <inheritdoc cref="Wrap{T}(T[], int)"/>
    public static Points<T> Wrap<T>(ReadOnlyMemory<T> values, int dimensions)
    {
        RequireShape<T>(dimensions);
        return new Points<T>(Storage.Of(values), WholeRows(values.Length, dimensions), dimensions);
    }

    /// <inheritdoc cref="Wrap{T}(T[], int)"/>
    [OverloadResolutionPriority(-1)]
    public static Points<T> Wrap<T>(Memory<T> values, int dimensions) => Wrap((ReadOnlyMemory<T>)values, dimensions);

    /// <summary>
    /// Views a rows x dimensions array without copying it. It must not change during a call that reads it.
    /// </summary>
    public static Points<T> Wrap<T>(T[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        RequireShape<T>(values.GetLength(1));
        return new Points<T>(Storage.Of(values), RowCount(values.GetLength(0)), values.GetLength(1));
    }

    /// <summary>Copies rows of equal length.</summary>
    public static Points<T> From<T>(IEnumerable<T[]> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return From(rows.Select(row => new ReadOnlyMemory<T>(row)));
    }

    /// <inheritdoc cref="From{T}(IEnumerable{ReadOnlyMemory{T}})"/>
    [OverloadResolutionPriority(-1)]
    public static Points<T> From<T>(IEnumerable<Memory<T>> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return From(rows.Select(row => (ReadOnlyMemory<T>)row));
    }

    /// <summary>Copies rows of equal length, such as embeddings.</summary>
    /// <remarks>No rows give points of 0 dimensions, which any model takes as an empty batch.</remarks>
    public static Points<T> From<T>(IEnumerable<ReadOnlyMemory<T>> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireShape<T>(1);
        var list = rows as IReadOnlyList<ReadOnlyMemory<T>> ?? [.. rows];
        if (list.Count == 0)
            return (Points<T>)Allocate(0, 0, typeof(T) == typeof(float));
        var dimensions = list[0].Length;
        RequireShape<T>(dimensions);
        var points = (Points<T>)Allocate(list.Count, dimensions, typeof(T) == typeof(float));
        for (var row = 0; row < list.Count; row++)
        {
            if (list[row].Length != dimensions)
            {
                throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                    $"{new RowIndex(row)} has {list[row].Length} values, but the first has {dimensions}. " +
                    $"Give every row the same length.");
            }
            list[row].Span.CopyTo(points.Row(row));
        }
        return points;
    }

    /// <summary>Maps a file of raw values, row after row in this machine's byte order, without reading it.</summary>
    /// <param name="path">The file, which must not change while it is mapped.</param>
    /// <param name="dimensions">The number of values in each row.</param>
    /// <param name="offset">
    /// The bytes before the first row, such as a header. The rows run to the end of the file.
    /// </param>
    public static MappedPoints<T> Map<T>(string path, int dimensions, long offset = 0)
    {
        RequireShape<T>(dimensions);
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        using var file = File.OpenRead(path);
        var bytes = file.Length - offset;
        if (bytes <= 0 || bytes % Unsafe.SizeOf<T>() != 0)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{path} holds {Math.Max(bytes, 0)} bytes after offset {offset}, which is not one or more values of " +
                $"{Unsafe.SizeOf<T>()} bytes. Check the offset, the type, and that the file is whole.");
        }
        var count = WholeRows(bytes / Unsafe.SizeOf<T>(), dimensions);
        return new MappedPoints<T>(new FileMapping(file, offset, bytes), count, dimensions);
    }

    private static void RequireShape<T>(int dimensions)
    {
        if (typeof(T) != typeof(float) && typeof(T) != typeof(double))
        {
            throw new NotSupportedException($"Points hold float or double, not {typeof(T).Name}. " +
                "Copy other numbers with Points.From(values, dimensions), which converts them.");
        }
        if (dimensions < 1)
        {
            throw new ClusteringException(
                DiagnosticCode.ShapeMismatch, $"Rows need at least one value each, not {dimensions}.");
        }
    }

    private static int WholeRows(long values, int dimensions)
    {
        if (values % dimensions != 0)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{values} values do not make whole rows of {dimensions}. Check the number of dimensions.");
        }
        return RowCount(values / dimensions);
    }

    private static int RowCount(long rows) => rows <= MaxCount
        ? (int)rows
        : throw new ClusteringException(
            DiagnosticCode.TooLarge, $"{rows} rows exceed the limit of {MaxCount}. Stream them in batches.");
}
