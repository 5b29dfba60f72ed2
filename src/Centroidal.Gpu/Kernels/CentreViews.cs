using ILGPU;

namespace Centroidal.Gpu;

/// <summary>Centres as kernels see them: exactly, and as the second operand of a float matrix product.</summary>
/// <remarks>
/// With x a row and c a centre in the units of a <see cref="FloatScaling"/>, and e the <see cref="Error"/>,
///     score(x, c) = (1 - e) |c|² - 2 x . c.
/// Scaling both to floats and summing d products in any order, fused or not, errs by less than
/// (d + 12) 2^-24 (|x|² + |c|²), and e is over twice that factor. So
///     score - e |x|² ≤ |x - c|² - |x|² ≤ score + e |x|² + 2 e |c|².
/// </remarks>
internal struct CentreViews
{
    /// <summary>The bound holds while a row's and a centre's squared lengths add up to less than this.</summary>
    public const float Horizon = 1e28f;

    /// <summary>Count x Dimensions, as the metric sees them.</summary>
    public ArrayView<double> Values;

    /// <summary>By <see cref="Slot"/>: each centre's -2 c, in <see cref="Panel"/>s, and its (1 - e) |c|².</summary>
    public ArrayView<float> Panels, Offsets;

    /// <summary>Each centre's |c|².</summary>
    public ArrayView<float> Squares;

    /// <summary>A scaled value is (value - origin) x scale, where the scale is a power of two.</summary>
    public ArrayView<double> Origin;
    public double Scale;

    /// <summary>The origin as floats, if rows can be scaled in float with one rounding; otherwise empty.</summary>
    public ArrayView<float> SingleOrigin;
    public float SingleScale;

    public float Error;

    public int Count;

    /// <summary>
    /// How many threads share a row's centres, a multiple of 8. Lane l has the centres l, l + Lanes, l + 2 Lanes, ...
    /// </summary>
    public int Lanes;

    /// <summary>A centre's place among the panels, where each lane's next eight centres lie side by side.</summary>
    public readonly int Slot(int centre)
    {
        int lane = centre % Lanes, turn = centre / Lanes;
        return (((turn / Eight.Count * Lanes) + lane) * Eight.Count) + (turn % Eight.Count);
    }

    /// <summary>
    /// The highest score that a centre can have and yet be as near to the row as one with this score. The constant
    /// allows for what underflows.
    /// </summary>
    /// <param name="score">The score of a row and a centre.</param>
    /// <param name="squares">The sum of their squared lengths.</param>
    public readonly float Reach(float score, float squares) =>
        squares < Horizon ? score + ((2 * Error * squares) + 1e-30f) : float.MaxValue;

    /// <summary>A row's scaled value. Most devices are many times slower in double, so that is avoided.</summary>
    public readonly float Place(in RowViews rows, int row, int column) => SingleOrigin.Length > 0
        ? (rows.Singles[((long)row * rows.Dimensions) + column] - SingleOrigin[column]) * SingleScale
        : (float)((rows.Value(row, column) - Origin[column]) * Scale);
}
