using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Each row's silhouette. A batch of rows meets one cluster after another, so only two sums a row are kept.</summary>
internal sealed class SilhouetteValues
{
    private const int MaxBatch = 512, BatchValues = 1 << 16, BatchesPerReport = 16;

    private readonly Space rows;
    private readonly Work work;
    private readonly Membership members;
    private readonly int[] groups;
    private readonly double[] weights, values;

    private SilhouetteValues(Space rows, int[] groups, int groupCount, Work work)
    {
        (this.rows, this.groups, this.work) = (rows, groups, work);
        var weighted = (int[])groups.Clone();
        weights = new double[groupCount];
        for (var row = 0; row < groups.Length; row++)
        {
            if (groups[row] >= 0 && rows.Points.Weight(row) > 0)
                weights[groups[row]] += rows.Points.Weight(row);
            else
                weighted[row] = -1;
        }
        members = new Membership(weighted, groupCount);
        values = new double[groups.Length];
        Array.Fill(values, double.NaN);
    }

    /// <summary>NaN for the rows in group -1, which take no part. At least two groups must have weight.</summary>
    public static double[] Of(Space rows, int[] groups, int groupCount, Work work)
    {
        var silhouette = new SilhouetteValues(rows, groups, groupCount, work);
        var scored = Array.FindAll(Numbering.Identity(groups.Length), row => groups[row] >= 0);
        // No score depends on the batch that its row is in, so the size may suit the cache and the threads.
        var fitting = Math.Min(Math.Min(MaxBatch, Math.Max(BatchValues / rows.Dimensions, 96)), scored.Length / (4 * work.Threads));
        var size = Math.Max(1, fitting / DistanceSums.Width) * DistanceSums.Width;
        var batches = Work.RangeCount(scored.Length, size);
        var kernels = new DistanceSums?[work.Threads];
        for (var done = 0; done < batches; done += BatchesPerReport * work.Threads)
        {
            work.Report("silhouette", done, batches);
            work.For(Math.Min(BatchesPerReport * work.Threads, batches - done), (index, worker) =>
            {
                var first = (done + index) * size;
                silhouette.Score(scored.AsSpan(first, Math.Min(size, scored.Length - first)), kernels[worker] ??= new DistanceSums(rows, size));
            });
        }
        return silhouette.values;
    }

    [MethodImpl(Compile.Hot)]
    private void Score(ReadOnlySpan<int> batch, DistanceSums kernel)
    {
        Span<double> own = stackalloc double[MaxBatch], nearest = stackalloc double[MaxBatch];
        nearest.Fill(double.PositiveInfinity);
        kernel.Load(batch);
        for (var group = 0; group < weights.Length; group++)
        {
            if (weights[group] == 0)
                continue;
            var sums = kernel.To(members[group], work.Cancellation);
            for (var i = 0; i < batch.Length; i++)
            {
                if (groups[batch[i]] == group)
                    own[i] = sums[i];
                else
                    nearest[i] = Math.Min(nearest[i], sums[i] / weights[group]);
            }
        }
        for (var i = 0; i < batch.Length; i++)
        {
            var others = weights[groups[batch[i]]] - Repeats.Own(rows.Points.Weight(batch[i]));
            double a = others > 0 ? own[i] / others : nearest[i], b = nearest[i];
            values[batch[i]] = a == b ? 0 : (b - a) / Math.Max(a, b);
        }
    }
}
