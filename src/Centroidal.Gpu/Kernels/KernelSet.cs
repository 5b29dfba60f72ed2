using ILGPU;
using ILGPU.Runtime;

namespace Centroidal.Gpu;

/// <summary>The kernels, compiled for one device, and how they are launched on its default stream.</summary>
internal sealed class KernelSet
{
    private const int GroupsPerMultiprocessor = 32;

    private readonly Action<KernelConfig, RowViews> inspect;
    private readonly Action<KernelConfig, RowViews, CentreViews, int> nearest;
    private readonly Action<KernelConfig, RowViews, CentreViews> settle, measure;
    private readonly Action<KernelConfig, RowViews, ArrayView<DoubleDouble>, int, int> accumulate;
    private readonly Action<KernelConfig, ArrayView<DoubleDouble>, long> fold;
    private readonly Action<KernelConfig, RowViews, ArrayView<Moments>, int> summarise;
    private readonly int side, maxGroups;

    public KernelSet(Accelerator accelerator)
    {
        side = Math.Min(NearestKernel.MaxSide, (int)Math.Sqrt(accelerator.MaxNumThreadsPerGroup));
        // The simulator runs groups one after another, and starting each is slow.
        maxGroups = accelerator.NumMultiprocessors
            * (accelerator.AcceleratorType == AcceleratorType.CPU ? 2 : GroupsPerMultiprocessor);
        inspect = accelerator.LoadStreamKernel<RowViews>(ExactKernels.Inspect);
        nearest = accelerator.LoadStreamKernel<RowViews, CentreViews, int>(NearestKernel.Run);
        settle = accelerator.LoadStreamKernel<RowViews, CentreViews>(ExactKernels.Settle);
        measure = accelerator.LoadStreamKernel<RowViews, CentreViews>(ExactKernels.Measure);
        accumulate = accelerator.LoadStreamKernel<RowViews, ArrayView<DoubleDouble>, int, int>(SumKernels.Accumulate);
        fold = accelerator.LoadStreamKernel<ArrayView<DoubleDouble>, long>(SumKernels.Fold);
        summarise = accelerator.LoadStreamKernel<RowViews, ArrayView<Moments>, int>(SumKernels.Summarise);
    }

    /// <summary>How many stripes of this many columns keep the device busy.</summary>
    public int Stripes(int columns) => Math.Max(2, maxGroups * side * side / 4 / columns);

    public void Inspect(RowViews rows)
    {
        rows.RecheckCount.MemSetToZero();
        inspect(Threads(rows.Count), rows);
    }

    /// <summary>Fills the rows' labels and costs.</summary>
    public void Label(RowViews rows, CentreViews centres)
    {
        rows.RecheckCount.MemSetToZero();
        nearest(Groups(FitContext.RangeCount(rows.Count, 4 * side)), rows, centres, side);
        settle(Threads(rows.Count), rows, centres);
        measure(Threads(rows.Count), rows, centres);
    }

    public void Accumulate(RowViews rows, ArrayView<DoubleDouble> totals, int stripes, int clusters) =>
        accumulate(Threads((long)stripes * (rows.Dimensions + SumKernels.Extras)), rows, totals, stripes, clusters);

    public void Fold(ArrayView<DoubleDouble> totals, long stripeLength) =>
        fold(Threads(stripeLength), totals, stripeLength);

    public void Summarise(RowViews rows, ArrayView<Moments> moments, int stripes) =>
        summarise(Threads(moments.Length), rows, moments, stripes);

    private KernelConfig Threads(long count) => Groups(((count - 1) / (side * side)) + 1);

    private KernelConfig Groups(long count) => new((int)Math.Min(count, maxGroups), side * side);
}
