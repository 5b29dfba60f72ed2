using ILGPU;
using ILGPU.Runtime;

namespace Centroidal.Gpu;

/// <summary>Adds up labelled batches on a device, by cluster. Only the final totals come back.</summary>
/// <remarks>The totals lie in the device's <see cref="Scratch"/>, so only one of these is in use at a time.</remarks>
internal sealed class DeviceTotals
{
    /// <summary>Stripes only serve to keep threads busy, and together hold at most this many totals: 16 MB.</summary>
    private const int MaxStripedTotals = 1 << 20;

    private readonly KernelSet kernels;
    private readonly ArrayView<DoubleDouble> totals;
    private readonly int clusters, dimensions, width, stripes;

    public DeviceTotals(GpuDevice device, int clusters, int dimensions)
    {
        kernels = device.Kernels;
        (this.clusters, this.dimensions, width) = (clusters, dimensions, dimensions + SumKernels.Extras);
        var length = (long)clusters * width;
        stripes = (int)Math.Clamp(MaxStripedTotals / length, 1, kernels.Stripes(length));
        totals = kernels.Scratch.Take<DoubleDouble>(nameof(totals), stripes * length);
        totals.MemSetToZero();
    }

    public void Add(RowViews rows) => kernels.Accumulate(rows, totals, stripes, clusters);

    /// <summary>Ends the adding.</summary>
    public (ClusterSums Sums, long[] Sizes, double Cost) Collect()
    {
        kernels.Fold(totals, (long)clusters * width);
        var all = DeviceMemory.Download(totals.SubView(0, (long)clusters * width));
        var (sums, sizes, cost) = (new ClusterSums(clusters, dimensions), new long[clusters], 0.0);
        // A cluster's values are the leading parts of its sums and weight, and then their remainders.
        var half = sums.Values.Length / clusters / 2;
        for (var cluster = 0; cluster < clusters; cluster++)
        {
            var own = all.AsSpan(cluster * width, width);
            var values = sums.Values[(2 * half * cluster)..];
            for (var column = 0; column <= dimensions + SumKernels.Weight; column++)
                (values[column], values[half + column]) = (own[column].High, own[column].Low);
            sums.RowCounts[cluster] = (long)own[dimensions + SumKernels.RowsWithWeight].High;
            sizes[cluster] = (long)own[dimensions + SumKernels.Rows].High;
            cost += own[dimensions + SumKernels.Cost].High + own[dimensions + SumKernels.Cost].Low;
        }
        return (sums, sizes, cost);
    }
}
