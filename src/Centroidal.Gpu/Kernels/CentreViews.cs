using ILGPU;

namespace Centroidal.Gpu;

/// <summary>Centres as kernels see them: exactly, and as floats in a <see cref="FloatScaling"/>.</summary>
internal struct CentreViews
{
    /// <summary>Count x Dimensions, as the metric sees them.</summary>
    public ArrayView<double> Values;

    /// <summary>The same in the frame, and the length of each there.</summary>
    public ArrayView<float> Placed;
    public ArrayView<double> Lengths;

    /// <summary>A value in the frame is (value - origin) x scale, where the scale is a power of two.</summary>
    public ArrayView<double> Origin;
    public double Scale;

    /// <summary>The origin again if float arithmetic places the rows with one rounding; otherwise empty.</summary>
    public ArrayView<float> SingleOrigin;
    public float SingleScale;

    public int Count;

    /// <summary>A row's value in the frame. Most devices are many times slower in double, so that is avoided.</summary>
    public readonly float Place(in RowViews rows, int row, int column) => SingleOrigin.Length > 0
        ? (rows.Singles[((long)row * rows.Dimensions) + column] - SingleOrigin[column]) * SingleScale
        : (float)((rows.Value(row, column) - Origin[column]) * Scale);
}
