namespace Centroidal.Plots;

/// <summary>
/// Cuts the globe open where the places leave the widest gap, so that a region across 180° stays in one piece. Its
/// longitudes then run on past 180.
/// </summary>
internal sealed class Longitudes
{
    // Longitudes below this are a turn further east.
    private readonly double cut = -180;

    /// <param name="places">Latitudes and longitudes; at least one row.</param>
    public Longitudes(Points places)
    {
        double[] sorted = [.. Enumerable.Range(0, places.Count).Select(row => Globe.Wrapped(places[row, 1])).Order()];
        // The usual cut is kept unless another is much better, so that a map of the world looks as it always does.
        var widest = sorted[0] + 360 - sorted[^1] + 90;
        for (var i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] - sorted[i - 1] > widest)
                (widest, cut) = (sorted[i] - sorted[i - 1], (sorted[i] + sorted[i - 1]) / 2);
        }
    }

    /// <summary>A sentence for the reader, if the longitudes are not the usual ones.</summary>
    public string? Note => cut > -180 ? "Longitudes run on past 180, so that 185 is 175 west." : null;

    /// <summary>The same places, with their weights, and with longitudes that do not break.</summary>
    public Points Unbroken(Points places)
    {
        var moved = places.Copy(single: false);
        for (var row = 0; row < moved.Count; row++)
        {
            var longitude = Globe.Wrapped(moved[row, 1]);
            moved.Doubles(row)[1] = longitude < cut ? longitude + 360 : longitude;
        }
        return moved.Reweighted(places.RowWeights);
    }
}
