using ILGPU;

namespace Centroidal.Gpu;

/// <summary>Centres as kernels see them: exactly, and as floats in a <see cref="FloatScaling"/>.</summary>
internal struct CentreViews
{
    /// <summary>Count x Dimensions, as the metric sees them.</summary>
    public ArrayView<double> Values;

    /// <summary>The same shifted and scaled as floats, and the length of each such centre.</summary>
    public ArrayView<float> Placed;
    public ArrayView<double> Lengths;

    /// <summary>A scaled value is (value - origin) x scale, where the scale is a power of two.</summary>
    public ArrayView<double> Origin;
    public double Scale;

    /// <summary>The origin as floats, if rows can be scaled in float with one rounding; otherwise empty.</summary>
    public ArrayView<float> SingleOrigin;
    public float SingleScale;

    public int Count;

    /// <summary>A row's scaled value. Most devices are many times slower in double, so that is avoided.</summary>
    public readonly float Place(in RowViews rows, int row, int column) => SingleOrigin.Length > 0
        ? (rows.Singles[((long)row * rows.Dimensions) + column] - SingleOrigin[column]) * SingleScale
        : (float)((rows.Value(row, column) - Origin[column]) * Scale);
}
