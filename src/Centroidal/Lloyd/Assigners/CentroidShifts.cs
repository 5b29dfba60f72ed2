using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Remembers the centres, to tell each one's shift: the distance that it has moved since the pass before.
/// </summary>
internal sealed class CentroidShifts
{
    /// <summary>
    /// The shift of a centre that was added or removed. It exceeds any bound, yet sums of it stay finite.
    /// </summary>
    public const float Unknown = 1e25f;

    /// <summary>Multiplies an upper bound, so that it stays one after a float addition has rounded it.</summary>
    public const float Up = 1.0000003f;

    /// <summary>The same for a lower bound.</summary>
    public const float Down = 0.9999997f;

    private MetricView? previous;

    /// <summary>
    /// Returns an upper bound on each centre's shift times <paramref name="scale"/>, which is 0 only if it did not
    /// move, and remembers these centres. Centres that were just removed have entries too.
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
