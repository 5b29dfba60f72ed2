using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Hartigan's method (Hartigan and Wong, 1979) over shortlists: an item moves to another cluster on its list if that
/// lowers the cost, counting its own pull on both means. Lloyd's iteration ignores that pull, so with long rows and
/// small clusters it stops long before this method does.
/// </summary>
/// <remarks>
/// A block of items is judged in parallel against means that stand still. The moves found are then checked against the
/// current means and made one by one, in order. So every move lowers the cost, and threads do not affect the result.
/// </remarks>
internal sealed unsafe class HartiganSweeps(Partition partition, FitContext context)
{
    private const int BlockSize = 2048, RangeSize = 128, Length = Partition.ListLength;

    private readonly SearchRows rows = partition.Rows;
    private readonly OnlineMeans means = partition.Means, earlier = new(partition.Rows, partition.Means.Capacity);
    private readonly Terms[] terms = new Terms[partition.Means.Capacity];
    private readonly float[] shifts = new float[partition.Means.Capacity];
    private readonly int[] due = new int[BlockSize];
    private readonly bool[] wouldMove = new bool[BlockSize];

    // Weights are divided by this on their way into floats.
    private readonly double unitWeight = Total.Of(partition.Rows.Weights) / partition.Rows.Count;

    /// <summary>The visits so far, by which the search counts its work.</summary>
    public long VisitCount { get; private set; }

    /// <summary>Visits every active item.</summary>
    /// <param name="children">
    /// After splits: for each cluster, the one that was split off it, or -1. A list that holds the parent considers the
    /// child too, which saves drawing it up afresh.
    /// </param>
    public void SweepAll(int[]? children = null) => Sweep(isWhole: true, children);

    /// <summary>Visits only the items whose gap the means' recent shifts have probably used up.</summary>
    public void SweepBorders() => Sweep(isWhole: false, null);

    private void Sweep(bool isWhole, int[]? children)
    {
        MeasureShifts();
        for (var next = 0; next < partition.Active.Length;)
        {
            var count = ListDue(ref next, isWhole);
            context.ForRanges(count, RangeSize, (first, end, worker) =>
                Judge(due.AsSpan(0, count), first, end, children, rows.Scratch(worker)));
            Move(count);
            VisitCount += count;
        }
    }

    /// <summary>
    /// A shift of length s changes a distance by at most s, but in d dimensions typically by only s / sqrt(d). Four
    /// times that is assumed. An item that this misjudges waits for the next whole sweep.
    /// </summary>
    private void MeasureShifts()
    {
        var share = Math.Min(1, 4 / MathF.Sqrt(rows.View.Dimensions));
        context.ForRanges(shifts.Length, FitContext.RangeSize(rows.Stride), (first, end, _) =>
        {
            for (var cluster = first; cluster < end; cluster++)
            {
                UpdateTerms(cluster);
                if (terms[cluster].Size == 0)
                    continue;
                shifts[cluster] = share * MathF.Sqrt(FloatRows.Distance(means[cluster], earlier[cluster], rows.Stride));
                means.CopyTo(cluster, earlier, cluster);
            }
        });
    }

    [MethodImpl(Compile.Inline)]
    private void UpdateTerms(int cluster)
    {
        var (byScatter, byWeight) = means.Slopes(cluster);
        var size =
            means.Weights[cluster] > 0 ? Branchless.Max((float)(means.Weights[cluster] / unitWeight), 1e-20f) : 0;
        terms[cluster] = new Terms(byScatter * size, size, byWeight);
    }

    /// <summary>Fills the next block with the items that are due a visit, and returns their number.</summary>
    [MethodImpl(Compile.Hot)]
    private int ListDue(ref int next, bool isWhole)
    {
        var (active, visits, labels, count, i) = (partition.Active, partition.Visits, partition.Labels, 0, next);
        for (; i < active.Length && count < BlockSize; i++)
        {
            ref var visit = ref visits[due[count] = active[i]];
            visit.Gap -= shifts[labels[active[i]]] + shifts[visit.Rival];
            count += visit.Gap > 0 & !isWhole ? 0 : 1;
        }
        next = i;
        return count;
    }

    /// <summary>Finds each item's rival and whether it would move there, and changes no label or mean.</summary>
    [MethodImpl(Compile.Hot)]
    private void Judge(ReadOnlySpan<int> items, int first, int end, int[]? children, float* x)
    {
        var clusters = stackalloc int[(2 * Length) + 4];
        var distances = stackalloc float[2 * Length];
        var valueBytes = rows.View.Points.IsSingle ? sizeof(float) : sizeof(double);
        for (var i = first; i < end; i++)
        {
            var (item, own) = (items[i], partition.Labels[items[i]]);
            rows.Scaling.Place(rows[item], x);
            var count = Candidates(partition.List(item), own, children, clusters);
            FloatRows.Distances(
                x, means[0], rows.Stride, clusters, (count + 3) & -4, distances, rows.Ahead(items, i), valueBytes);

            // The item's own cluster gets the lowest key, so that it stays on the list, and never counts as the rival.
            // To avoid branches, isOwn is a mask of all bits or none, and adding a negative excess takes a minimum.
            var weight = Branchless.Max((float)(rows.Weights[item] / unitWeight), 1e-20f);
            var (cheapest, rival, distance) = (new CheapestClusters(), CheapestClusters.Key(float.MaxValue, own), 0);
            for (var j = 0; j < count; j++)
            {
                var key = CheapestClusters.Key(terms[clusters[j]].Cost(distances[j], weight), clusters[j]);
                var isOwn = ((long)(clusters[j] ^ own) - 1) >> 63;
                var excess = (key | (isOwn & long.MaxValue)) - rival;
                rival += excess & (excess >> 63);
                distance |= ((int*)distances)[j] & (int)isOwn;
                if (count > Length)
                    cheapest.Offer(key & ~(isOwn << 32));
            }
            if (count > Length)
                cheapest.Store(partition.List(item));

            var toOwn = BitConverter.Int32BitsToSingle(distance);
            var join = BitConverter.Int32BitsToSingle((int)(rival >> 32));
            var leave = terms[own].Size > weight ? terms[own].Cost(toOwn, -weight) : 0;
            partition.Visits[item] = new(toOwn, (int)rival, join, MathF.Sqrt(join) - MathF.Sqrt(leave));
            wouldMove[i] = join < leave;
        }
    }

    /// <summary>Copies a shortlist, adds any children that it lacks, and pads it to a multiple of four.</summary>
    [MethodImpl(Compile.Inline)]
    private static int Candidates(int* list, int own, int[]? children, int* clusters)
    {
        var (listed, count) = (Vector256.Load(list), Length);
        listed.Store(clusters);
        for (var j = 0; children is not null && j < Length; j++)
        {
            // A list of fewer than eight clusters repeats its first.
            var child = clusters[count] = children[list[j]];
            var isKnown = Vector256.EqualsAny(listed, Vector256.Create(child)) | (j > 0 & list[j] == list[0]);
            count += child >= 0 & !isKnown ? 1 : 0;
        }
        Vector128.Create(own).Store(clusters + count);
        return count;
    }

    /// <summary>Makes those of the block's moves that still lower the cost when their turn comes.</summary>
    [MethodImpl(Compile.Hot)]
    private void Move(int judged)
    {
        var count = 0;
        for (var i = 0; i < judged; i++)
        {
            due[count] = due[i];
            count += wouldMove[i] ? 1 : 0;
        }
        var x = rows.Scratch(0);
        for (var i = 0; i < count; i++)
        {
            ref var visit = ref partition.Visits[due[i]];
            var (from, to) = (partition.Labels[due[i]], visit.Rival);
            rows.Read(due.AsSpan(0, count), i, x);
            if (!means.TryMove(x, rows.Weights[due[i]], from, to))
                continue;
            (partition.Labels[due[i]], visit.Rival, visit.Gap) = (to, from, -visit.Gap);
            UpdateTerms(from);
            UpdateTerms(to);
        }
    }

    /// <summary>What a cluster's cost depends on, in floats. See <see cref="OnlineMeans.Slopes"/>.</summary>
    private readonly record struct Terms(float Factor, float Size, float Offset)
    {
        /// <summary>
        /// For each unit of weight: what joining costs or, if the weight is negative, what leaving saves.
        /// </summary>
        [MethodImpl(Compile.Inline)]
        public float Cost(float distance, float weight)
        {
            var offset = Offset < 0 && weight > Size ? Offset * (Size / (Size + weight)) : Offset;
            return Branchless.Max((distance * Factor / (Size + weight)) + offset, 0);
        }
    }
}
