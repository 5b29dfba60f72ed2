using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>
/// Rows of numbers, all of one length, with optional row weights. Every method reads them and none changes them.
/// Each instance is a <see cref="Points{T}"/> of <see cref="float"/> or <see cref="double"/>.
/// </summary>
/// <remarks>Rows x dimensions may exceed 2^31; the number of rows may not.</remarks>
[JsonConverter(typeof(PointsJsonConverter))]
public abstract partial class Points
{
    /// <summary>A little below 2^31, so that a loop can step a whole tile or block past the last row.</summary>
    private const int MaxCount = int.MaxValue - ushort.MaxValue;

    /// <summary>The rows that can be read as dense ones: all, or none of sparse points.</summary>
    private readonly int denseCount;

    private protected Points(
        Storage storage, int count, int dimensions, bool isSingle, double[]? weights, SparseLayout? layout)
    {
        (Layout, denseCount) = (layout, layout is null ? count : 0);
        Storage = storage;
        Count = count;
        Dimensions = dimensions;
        IsSingle = isSingle;
        RowWeights = weights;
    }

    /// <summary>The number of rows.</summary>
    public int Count { get; }

    /// <summary>The number of values in each row.</summary>
    public int Dimensions { get; }

    /// <summary>One weight per row, or empty when every row counts once.</summary>
    public ReadOnlySpan<double> Weights => RowWeights;

    /// <summary>Whether the values are <see cref="float"/> rather than <see cref="double"/>.</summary>
    internal bool IsSingle { get; }

    internal double[]? RowWeights { get; }

    internal long ByteCount => IsSparse ? (ValueCount * (IsSingle ? 8 : 12)) + (4L * Count) : Count * RowBytes;

    /// <summary>The size of a dense row.</summary>
    internal long RowBytes => (long)Dimensions * (IsSingle ? sizeof(float) : sizeof(double));

    private protected Storage Storage { get; }

    private SparseLayout? Layout { get; }

    /// <summary>One value.</summary>
    public double this[int row, int column] =>
        IsSparse ? SparseValue(row, column) : IsSingle ? Singles(row)[column] : Doubles(row)[column];

    /// <summary>A copy of one row.</summary>
    public double[] GetRow(int row)
    {
        var values = new double[Dimensions];
        ReadRow(row, values);
        return values;
    }

    /// <summary>The same rows, not copied, with a weight each. A weight acts as that many repeats of its row.</summary>
    /// <exception cref="ClusteringException">
    /// A weight is negative or not finite, all are zero, or their count is wrong.
    /// </exception>
    public virtual Points WithWeights(ReadOnlySpan<double> weights) =>
        View(Storage, Count, Require.Weights(weights, Count));

    /// <summary>A copy of the given rows, in the given order, with their weights.</summary>
    public Points Take(ReadOnlySpan<int> rows)
    {
        var weights = RowWeights is null ? null : new double[rows.Length];
        var taken = IsSparse
            ? TakeSparse(rows).Reweighted(weights)
            : View(Storage.Allocate(rows.Length * RowBytes), rows.Length, weights);
        for (var i = 0; i < rows.Length; i++)
        {
            if (!IsSparse)
                CopyRow(rows[i], taken, i);
            weights?[i] = RowWeights![rows[i]];
        }
        return taken;
    }

    /// <summary>Zeroed rows, to be filled with <see cref="WriteRow"/> before anyone else sees them.</summary>
    internal static Points Allocate(int count, int dimensions, bool single) => Create(
        Storage.Allocate((long)count * dimensions * (single ? sizeof(float) : sizeof(double))),
        RowCount(count), dimensions, single, null);

    /// <summary>Consecutive rows and their weights; the values are not copied.</summary>
    internal Points Slice(int first, int count)
    {
        if (first < 0 || count < 0 || count > Count - first)
            throw new ArgumentOutOfRangeException(nameof(count));
        return Create(
            IsSparse ? Storage : Storage.Skip(first * RowBytes), count, Dimensions, IsSingle,
            RowWeights?.AsSpan(first, count).ToArray(), Layout?.Skip(first));
    }

    /// <summary>The same rows with weights that are known to be valid, or with none.</summary>
    internal Points Reweighted(double[]? weights) => View(Storage, Count, weights);

    /// <summary>An unweighted dense copy in the given precision.</summary>
    internal Points Copy(bool single)
    {
        var source = Densified();
        var copy = Allocate(Count, Dimensions, single);
        source.CopyTo(copy);
        return copy;
    }

    /// <summary>Rows that stay as these are now: a copy, unless they are sparse and so never overwritten.</summary>
    internal Points Snapshot() => IsSparse ? this : Copy(IsSingle);

    /// <summary>The first row of each part, in the given precision, and sparse if the first part is.</summary>
    internal static Points Stack(Points[] parts, bool single)
    {
        var dimensions = parts[0].Dimensions;
        if (parts[0].IsSparse)
            return OfVectors(Array.ConvertAll(parts, part => SparseVector.Of(part.Sparse(0))), dimensions, single);
        var stacked = Allocate(parts.Length, dimensions, single);
        for (var row = 0; row < parts.Length; row++)
            parts[row].CopyRow(0, stacked, row);
        return stacked;
    }

    /// <summary>Overwrites rows of the same shape that the library allocated.</summary>
    internal void CopyTo(Points target)
    {
        for (var row = 0; row < Count; row++)
            CopyRow(row, target, row);
    }

    /// <summary>Overwrites one row that the library allocated, in either precision.</summary>
    internal void CopyRow(int row, Points target, int targetRow)
    {
        if (IsSparse)
            target.WriteRow(targetRow, GetRow(row));
        else if (!IsSingle)
            target.WriteRow(targetRow, Doubles(row));
        else if (target.IsSingle)
            Singles(row).CopyTo(target.Singles(targetRow));
        else
            ReadRow(row, target.Doubles(targetRow));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Weight(int row) => RowWeights is null ? 1 : RowWeights[row];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void ReadRow(int row, Span<double> values)
    {
        if (IsSparse)
        {
            Sparse(row).CopyTo(values[..Dimensions]);
            return;
        }
        if (!IsSingle)
        {
            Doubles(row).CopyTo(values);
            return;
        }
        var source = Singles(row);
        for (var i = 0; i < source.Length; i++)
            values[i] = source[i];
    }

    /// <summary>Stores a row, rounded to this precision. Only for rows that the library allocated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void WriteRow(int row, ReadOnlySpan<double> values)
    {
        if (!IsSingle)
        {
            values[..Dimensions].CopyTo(Doubles(row));
            return;
        }
        var target = Singles(row);
        for (var i = 0; i < target.Length; i++)
            target[i] = (float)values[i];
    }

    private Points View(Storage storage, int count, double[]? weights) =>
        Create(storage, count, Dimensions, IsSingle, weights, Layout);

    private static Points Create(
        Storage storage, int count, int dimensions, bool single, double[]? weights, SparseLayout? layout = null) =>
        single
            ? new Points<float>(storage, count, dimensions, weights, layout)
            : new Points<double>(storage, count, dimensions, weights, layout);
}
