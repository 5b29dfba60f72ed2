using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

// Scores for long rows and few targets, straight from the rows. See RowProduct.
internal sealed unsafe partial class Tile
{
    /// <summary>Whether <see cref="ScoreUnpacked"/> is quicker than packing and scoring.</summary>
    public static bool SuitsUnpacked(int dimensions, int targets) =>
        dimensions >= 64 && targets <= Math.Clamp(dimensions / 12, 6, 24);

    /// <summary>
    /// Gives the same scores, offsets and slack, within their error, as packing the list's first 64 rows and scoring
    /// the first so many targets. Later rows in the list are prefetched.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void ScoreUnpacked<V>(
        MetricView view, ReadOnlySpan<int> rows, PackedCentroids packed, int targets, float* scores)
        where V : struct, ILanes<V, float>
    {
        Debug.Assert(!rows.IsEmpty && targets <= packed.Count && view.Dimensions == dimensions);
        Count = Math.Min(Width, rows.Length);
        var reader = view.Reader;
        nint stride = packed.Stride, size = view.Points.IsSingle ? sizeof(float) : sizeof(double);
        var lead = RowProduct.Rows * (1 + (256 / dimensions));
        var ahead = stackalloc byte*[RowProduct.Rows];
        var sources = stackalloc float*[RowProduct.Rows];
        // Plain floats are scaled as they are read. Other rows are scaled into scratch first, and read from there.
        var inPlace = view.IsPlainSingle && FloatScaling.SuitsSingles;
        var scale = inPlace ? (float)FloatScaling.Scale : 1;
        fixed (byte* data = &view.Points.Start(0, view.Points.IsSingle))
        fixed (float* origin = inPlace ? FloatScaling.SingleOrigin : noOrigin)
        {
            for (var lane = 0; lane < Count; lane += RowProduct.Rows)
            {
                for (var i = 0; i < RowProduct.Rows; i++)
                {
                    var row = rows[Math.Min(lane + i, Count - 1)];
                    sources[i] = inPlace ? (float*)data + ((nint)row * dimensions) : unpacked + (i * stride);
                    if (!inPlace)
                        FloatScaling.Place(reader[row], sources[i]);
                    ahead[i] = reader.Address(rows[Math.Min(lane + i + lead, rows.Length - 1)]);
                }
                RowProduct.Place<V>(sources, dimensions, origin, scale, unpacked, ahead, size).Store(offsets + lane);
                for (var i = 0; i < RowProduct.Rows; i++)
                {
                    // As in a packed tile, a row beyond the horizon is cleared and has infinite slack.
                    slack[lane + i] = (offsets[lane + i] * absolute) + Underflow;
                    if (offsets[lane + i] < Horizon)
                        continue;
                    (offsets[lane + i], slack[lane + i]) = (0, float.PositiveInfinity);
                    new Span<float>(unpacked + (i * stride), dimensions).Clear();
                }
                RowProduct.Score<V>(unpacked, packed, targets, scores + lane, ahead, size);
            }
        }
        GC.KeepAlive(packed);
    }
}
