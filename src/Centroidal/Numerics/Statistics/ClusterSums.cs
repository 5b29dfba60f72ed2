using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>Each cluster's weighted sum of rows, weight, and number of rows with weight.</summary>
/// <remarks>
/// Every sum is a pair of doubles that together keep about 106 bits. So a row can be taken out again without leaving
/// a trace, and the order of the rows changes a mean only when a column spans more than that many bits.
/// Threads may change different clusters at once.
/// </remarks>
internal sealed unsafe class ClusterSums
{
    /// <summary>Keeps the counts off the cache lines of the next sums, which another thread may be changing.</summary>
    private const int SpareCounts = 32;

    // Per cluster: the leading parts of the sums and of the weight, padded to whole vectors; then their remainders.
    private readonly int half, stride;
    private AlignedBuffer<double> values;
    private long[] rows = [];

    public ClusterSums(int clusters, int dimensions)
    {
        Dimensions = dimensions;
        half = dimensions < 4 ? 4 : (dimensions + 8) & -8;
        stride = 2 * half;
        Resize(clusters);
    }

    public int Count { get; private set; }

    public int Dimensions { get; }

    /// <summary>With <see cref="RowCounts"/>, the whole state, for sending elsewhere.</summary>
    public Span<double> Values => values.Span[..(Count * stride)];

    public Span<long> RowCounts => rows.AsSpan(0, Count);

    public double Weight(int cluster) =>
        Values[(cluster * stride) + Dimensions] + Values[(cluster * stride) + half + Dimensions];

    /// <summary>The number of rows whose weight is above 0.</summary>
    public long Rows(int cluster) => rows[cluster];

    public void Clear()
    {
        Values.Clear();
        RowCounts.Clear();
    }

    /// <summary>Forgets the last clusters, or adds empty ones.</summary>
    public void Resize(int clusters)
    {
        if ((long)clusters * stride > Array.MaxLength - 64)
        {
            throw new ClusteringException(
                $"{clusters} centres of {Dimensions} dimensions are too many. Ask for fewer.");
        }
        if (clusters < Count)
        {
            Values[(clusters * stride)..].Clear();
            RowCounts[clusters..].Clear();
        }
        else if (clusters * stride > values.Length)
        {
            var larger = new AlignedBuffer<double>(clusters * stride);
            Values.CopyTo(larger.Span);
            values = larger;
            Array.Resize(ref rows, clusters + SpareCounts);
        }
        Count = clusters;
    }

    /// <summary>Adds a row; a negative weight takes out a row that was added with the opposite one.</summary>
    [MethodImpl(Compile.Inline)]
    public void Add(int cluster, in Row row, double weight)
    {
        if (weight == 0)
            return;
        rows[cluster] += weight > 0 ? 1 : -1;
        Add(values.First + (cluster * stride), half, row, weight, (byte*)values.First);
    }

    /// <summary>Moves rows, which must have weight, between clusters.</summary>
    [MethodImpl(Compile.Hot)]
    public void Move(MetricView view, ReadOnlySpan<Transfer> transfers)
    {
        if (view.IsPlainSingle && view.Points.RowWeights is null)
            MovePlain(view, transfers);
        else
            MoveAny(view, transfers);
        foreach (var (_, from, to) in transfers)
        {
            if (from >= 0)
                rows[from]--;
            if (to >= 0)
                rows[to]++;
        }
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private void MovePlain(MetricView view, ReadOnlySpan<Transfer> transfers) =>
        Move(view.Reader.PlainSingles, null, transfers);

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private void MoveAny(MetricView view, ReadOnlySpan<Transfer> transfers) =>
        Move(view.Reader, view.Points.RowWeights, transfers);

    [MethodImpl(Compile.Inline)]
    private void Move(RowAccessor reader, double[]? weights, ReadOnlySpan<Transfer> transfers)
    {
        var first = values.First;
        nint pitch = stride, offset = half;
        // The rows are scattered, so each is fetched while those before it are added.
        var lookAhead = Math.Clamp(1024 / Dimensions, 1, 24);
        for (var i = 0; i < Math.Min(lookAhead, transfers.Length); i++)
            reader.Prefetch(transfers[i].Row);
        for (var i = 0; i < transfers.Length; i++)
        {
            var (row, from, to) = transfers[i];
            var ahead = reader.Address(transfers[Math.Min(i + lookAhead, transfers.Length - 1)].Row);
            var weight = weights is null ? 1 : weights[row];
            if (from >= 0)
                Add(first + (from * pitch), offset, reader[row], -weight, ahead);
            if (to >= 0)
                Add(first + (to * pitch), offset, reader[row], weight, ahead);
        }
    }

    /// <summary>Adds other sums of the same shape.</summary>
    [MethodImpl(Compile.Hot)]
    public void Add(ClusterSums other)
    {
        if (other.Count != Count || other.Dimensions != Dimensions)
            throw new ArgumentException("The sums have different shapes.", nameof(other));
        for (var cluster = 0; cluster < Count; cluster++)
        {
            double* high = values.First + (cluster * stride), low = high + half;
            var addend = other.values.First + (cluster * stride);
            for (var i = 0; i < half; i += 4)
            {
                Add(high + i, low + i, Vector256.Load(addend + i));
                (Vector256.Load(low + i) + Vector256.Load(addend + half + i)).Store(low + i);
            }
            rows[cluster] += other.rows[cluster];
        }
        GC.KeepAlive(other);
    }

    /// <summary>The mean of a cluster that has rows. Equal unweighted rows give that row, to the last bit.</summary>
    [MethodImpl(Compile.Hot)]
    public void Mean(int cluster, Span<double> mean)
    {
        // The inverse of a subnormal weight would overflow, so such a cluster is scaled by a power of two.
        var weight = Weight(cluster);
        var scale = weight < 1e-290 ? (double)(1L << 62) : 1;
        weight *= scale;
        var inverse = 1 / weight;
        double* high = values.First + (cluster * stride), pair = stackalloc double[8];
        for (var i = 0; i < Dimensions; i += 4)
        {
            // Each pair of doubles is normalised first, so that the mean depends only on their total.
            (Vector256.Load(high + i) * scale).Store(pair);
            Vector256<double>.Zero.Store(pair + 4);
            Add(pair, pair + 4, Vector256.Load(high + half + i) * scale);
            var estimate = Vector256.Load(pair) * inverse;
            var rest = Remainder(Vector256.Load(pair), estimate, weight) + Vector256.Load(pair + 4);
            var four = estimate + (rest * inverse);
            if (i + 4 <= Dimensions)
            {
                four.CopyTo(mean[i..]);
                continue;
            }
            // Through memory, since reading a variable lane cannot be precompiled.
            four.Store(pair);
            for (var j = i; j < Dimensions; j++)
                mean[j] = pair[j - i];
        }
        GC.KeepAlive(this);
    }

    /// <summary>sum - quotient x divisor, rounded once.</summary>
    [MethodImpl(Compile.Inline)]
    private static Vector256<double> Remainder(Vector256<double> sum, Vector256<double> quotient, double divisor) =>
        Fma.IsSupported
            ? Fma.MultiplyAddNegated(quotient, Vector256.Create(divisor), sum)
            : Vector256.FusedMultiplyAdd(quotient, Vector256.Create(-divisor), sum);

    /// <summary>Adds a row, and fetches the row ahead meanwhile.</summary>
    [MethodImpl(Compile.Inline)]
    private static void Add(double* high, nint half, Row row, double weight, byte* ahead)
    {
        var (column, end) = (0, row.Length);
        var size = row.IsSingle ? sizeof(float) : sizeof(double);
        for (; Avx512F.IsSupported && column + 8 <= end; column += 8)
        {
            RowAccessor.Prefetch(ahead + ((nint)column * size));
            Add(high + column, high + half + column, Exact.LoadEight(row, column) * weight);
        }
        for (; column + 4 <= end; column += 4)
        {
            RowAccessor.Prefetch(ahead + ((nint)column * size));
            Add(high + column, high + half + column, Exact.LoadFour(row, column) * weight);
        }
        RowAccessor.Prefetch(ahead + ((nint)end * size) - 1);
        Add(high + column, high + half + column, Exact.LoadRest(row, 1) * weight);
    }

    // Knuth's two-sum: what rounding drops from the leading part goes to the remainder.
    [MethodImpl(Compile.Inline)]
    private static void Add(double* high, double* low, Vector256<double> value)
    {
        Vector256<double> old = Vector256.Load(high), sum = old + value, taken = sum - old;
        (Vector256.Load(low) + (old - (sum - taken) + (value - taken))).Store(low);
        sum.Store(high);
    }

    [MethodImpl(Compile.Inline)]
    private static void Add(double* high, double* low, Vector512<double> value)
    {
        Vector512<double> old = Vector512.Load(high), sum = old + value, taken = sum - old;
        (Vector512.Load(low) + (old - (sum - taken) + (value - taken))).Store(low);
        sum.Store(high);
    }
}

/// <summary>A row that leaves one cluster and joins another. -1 stands for none.</summary>
internal readonly record struct Transfer(int Row, int From, int To);
