using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Remembers the centres, to tell how far each has moved since the pass before.</summary>
internal sealed class CentroidShifts
{
    /// <summary>Stands for a centre that is new or gone: beyond any bound, yet safe to add up.</summary>
    public const float Unknown = 1e25f;

    /// <summary>Covers the rounding of a float sum, when it multiplies an upper bound.</summary>
    public const float Up = 1.0000003f;

    /// <summary>The same for a lower bound.</summary>
    public const float Down = 0.9999997f;

    private MetricView? previous;

    /// <summary>
    /// For each centre, present or just gone, at least its shift times the scale; 0 only if it stayed.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public float[] Next(MetricView centres, double scale)
    {
        var known = previous?.Count ?? 0;
        var shifts = new float[Math.Max(known, centres.Count)];
        for (var centre = 0; centre < shifts.Length; centre++)
        {
            var shift = centre < known && centre < centres.Count
                ? Math.Sqrt(centres.Cost(centre, previous!, centre)) * scale
                : Unknown;
            shifts[centre] = shift == 0 ? 0 : (float)Math.Clamp(shift * Up, 1e-30, Unknown);
        }
        var copy = known == centres.Count
            ? previous!.Points
            : Points.Allocate(centres.Count, centres.Dimensions, centres.Points.IsSingle);
        centres.Points.CopyTo(copy);
        previous = centres.Beside(copy);
        return shifts;
    }
}
