using ILGPU;

namespace Centroidal.Gpu;

/// <summary>A batch of rows as kernels see it. A view that does not apply is empty.</summary>
internal struct RowViews
{
    /// <summary>Count x Dimensions, in one of the two precisions.</summary>
    public ArrayView<float> Singles;
    public ArrayView<double> Doubles;

    public ArrayView<double> Weights;

    /// <summary>Under cosine, one over each row's length.</summary>
    public ArrayView<double> Scales;

    public ArrayView<int> Labels;

    /// <summary>Each row's squared distance to its centre.</summary>
    public ArrayView<double> Costs;

    /// <summary>
    /// The rows that one kernel leaves for the next or the host to check, in no order, and their number.
    /// </summary>
    public ArrayView<int> Rechecks;
    public ArrayView<int> RecheckCount;

    public int Count, Dimensions;

    /// <summary>Always 1, which the device's compiler cannot know. See <see cref="Product"/>.</summary>
    public double One;

    /// <summary>
    /// x times y, rounded before anything is added to it, as on the CPU. Device compilers fuse a multiplication with
    /// the addition after it. Here they can fuse only the multiplication by 1, which changes nothing.
    /// </summary>
    public readonly double Product(double x, double y) => x * y * One;

    public readonly double Stored(int row, int column)
    {
        var index = ((long)row * Dimensions) + column;
        return Singles.Length > 0 ? Singles[index] : Doubles[index];
    }

    /// <summary>A value as the metric sees it.</summary>
    public readonly double Value(int row, int column) =>
        Scales.Length > 0 ? Product(Stored(row, column), Scales[row]) : Stored(row, column);

    public readonly double Weight(int row) => Weights.Length > 0 ? Weights[row] : 1;

    public readonly void Recheck(int row) => Rechecks[Atomic.Add(ref RecheckCount[0], 1)] = row;

    /// <summary>Some consecutive rows, for the host to launch a kernel on.</summary>
    public readonly RowViews Slice(int first, int count)
    {
        return this with
        {
            Singles = Part(Singles, Dimensions),
            Doubles = Part(Doubles, Dimensions),
            Weights = Part(Weights, 1),
            Scales = Part(Scales, 1),
            Labels = Part(Labels, 1),
            Costs = Part(Costs, 1),
            Count = count,
        };

        ArrayView<T> Part<T>(ArrayView<T> view, long width) where T : unmanaged =>
            view.Length == 0 ? view : view.SubView(first * width, count * width);
    }
}
