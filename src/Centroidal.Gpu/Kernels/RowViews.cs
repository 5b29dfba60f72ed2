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

    /// <summary>Rows that one kernel leaves for a closer look, in no order, and how many there are.</summary>
    public ArrayView<int> Doubts;
    public ArrayView<int> DoubtCount;

    public int Count, Dimensions;

    /// <summary>1, but no compiler can know that.</summary>
    public double One;

    /// <summary>
    /// A product that is rounded before it is added to, as on the CPU. Device compilers fuse a multiplication with
    /// the addition that follows it, and here they can fuse only the harmless one.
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

    public readonly void Doubt(int row) => Doubts[Atomic.Add(ref DoubtCount[0], 1)] = row;
}
