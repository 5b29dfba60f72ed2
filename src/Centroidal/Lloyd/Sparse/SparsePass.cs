using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The pass over sparse rows. A mean has values only in the columns of its rows, so the centres are sparse too, and
/// all of them together hold no more values than the rows do. Nothing takes k x dimensions of time or memory.
/// </summary>
internal sealed class SparsePass(MetricView rows, FitContext context)
    : MemoryPass(rows, new SparseAssigner(rows, context), context), ISparsePass
{
    private readonly ClusterSums weights = new(1, dimensions: 0);
    private readonly SparseSum?[] scratch = new SparseSum?[context.Threads];
    private readonly int[] summed = new int[rows.Count]; // The label of each row with weight, as the sums have it.
    private SparseSum.Taken?[] sums = [];
    private SparseVector[] means = [];

    /// <summary>The clusters' weights and counts alone; <see cref="Means"/> stands for their sums.</summary>
    public override ClusterSums Sums => weights;

    public SparseVector[] Means() => means;

    public IEnumerable<SparseFarRow> FarRows(Points centres, int count)
    {
        var targets = Rows.Beside(centres);
        var costs = SparseCosts.ToOwn(Rows, targets, Labels, Context);
        for (var row = 0; row < costs.Length; row++)
            costs[row] = Rows.Points.Weight(row) > 0 ? costs[row] : 0;
        // Many rows may be almost equally far, so those near the top are measured again, to the bits of dense rows.
        var sorted = (double[])costs.Clone();
        Array.Sort(sorted);
        var floor = Math.Max(sorted[Math.Max(0, sorted.Length - count)] * (1 - 1e-9), double.Epsilon);
        var far = Array.FindAll(Numbering.Identity(costs.Length), row => costs[row] >= floor);
        var exact = new double[far.Length];
        Context.For(far.Length, (i, _) => exact[i] = Rows.SparseCost(far[i], targets, LabelArray[far[i]]));
        return Numbering.Descending(exact).Take(count).Select(i => far[i]).Select(row =>
            new SparseFarRow(SparseVector.Of(Rows.Sparse(row)), Rows.Points.Weight(row), LabelArray[row]));
    }

    /// <summary>Reads only the rows that moved, and only the sums that they left or joined.</summary>
    protected override long Follow(int clusters)
    {
        if (means.Length != clusters)
        {
            (sums, means) = (new SparseSum.Taken?[clusters], new SparseVector[clusters]);
            Array.Fill(means, SparseVector.Zero);
            Array.Fill(summed, -1);
            weights.Resize(clusters);
            weights.Clear();
        }
        var moved = Moved();
        Membership left = new(moved.ConvertAll(move => move.From).ToArray(), clusters);
        Membership joined = new(moved.ConvertAll(move => move.To).ToArray(), clusters);
        Context.For(clusters, [MethodImpl(Compile.Hot)] (cluster, worker) =>
        {
            if (left[cluster].IsEmpty && joined[cluster].IsEmpty)
                return;
            var sum = scratch[worker] ??= new SparseSum(Rows.Dimensions);
            if (sums[cluster] is { } before)
                sum.Resume(before);
            foreach (var move in left[cluster])
                sum.Add(Rows.Sparse(moved[move].Row), -Rows.Points.Weight(moved[move].Row));
            foreach (var move in joined[cluster])
                sum.Add(Rows.Sparse(moved[move].Row), Rows.Points.Weight(moved[move].Row));
            var after = sum.Take();
            sums[cluster] = weights.Rows(cluster) > 0 ? after : null;
            means[cluster] = sums[cluster]?.Mean() ?? SparseVector.Zero;
        });
        return moved.Count;
    }

    /// <summary>Lists the rows with weight whose label has changed, and moves their weights.</summary>
    [MethodImpl(Compile.Hot)]
    private List<Transfer> Moved()
    {
        var (labels, moved) = (LabelArray, new List<Transfer>());
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] == summed[row] || Rows.Points.Weight(row) is var weight && weight == 0)
                continue;
            if (summed[row] >= 0)
                weights.Add(summed[row], default, -weight);
            weights.Add(labels[row], default, weight);
            moved.Add(new Transfer(row, summed[row], labels[row]));
            summed[row] = labels[row];
        }
        return moved;
    }
}
