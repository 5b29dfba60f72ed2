namespace Centroidal.Gpu;

/// <summary>Puts centres on a device, as <see cref="CentreViews"/> describes them.</summary>
internal static class DeviceCentres
{
    /// <summary>Both forms, for labelling these rows.</summary>
    public static CentreViews Upload(DeviceMemory memory, MetricView centres, in RowViews rows) =>
        Floats(memory, centres, rows, Panel.Strips) with { Values = Exactly(memory, centres).Values };

    /// <summary>Only the exact values.</summary>
    public static CentreViews Exactly(DeviceMemory memory, MetricView centres)
    {
        var values = new double[checked(centres.Count * centres.Dimensions)];
        for (var centre = 0; centre < centres.Count; centre++)
            centres[centre].CopyTo(values.AsSpan(centre * centres.Dimensions, centres.Dimensions));
        return new CentreViews { Values = memory.Upload<double>(values), Count = centres.Count };
    }

    /// <summary>Only what the float search needs, in the centres' own <see cref="FloatScaling"/>.</summary>
    public static CentreViews Floats(DeviceMemory memory, MetricView centres, in RowViews rows, int lanes)
    {
        var (dimensions, scaling) = (centres.Dimensions, new FloatScaling(centres));
        var views = new CentreViews { Count = centres.Count, Lanes = lanes, Error = (dimensions + 16) * 1.2e-7f };
        var slots = FitContext.RangeCount(centres.Count, lanes * Eight.Count) * lanes * Eight.Count;
        float[] panels = new float[checked(slots * dimensions)], offsets = new float[slots];
        float[] squares = new float[centres.Count], placed = new float[dimensions];
        Array.Fill(offsets, float.MaxValue); // A spare slot never wins.
        for (var centre = 0; centre < centres.Count; centre++)
        {
            var (slot, square) = (views.Slot(centre), 0.0);
            var row = centres[centre];
            for (var column = 0; column < dimensions; column++)
            {
                placed[column] = scaling.Place(row[column], column);
                square += (double)placed[column] * placed[column];
            }
            // A centre whose products could overflow gets a fixed score, below its true one for any row in the horizon.
            var isFar = square > 100.0 * CentreViews.Horizon;
            offsets[slot] = isFar ? 50 * CentreViews.Horizon : (float)((1.0 - views.Error) * square);
            // With nearly a million columns the bound fails, and every row is left to double.
            squares[centre] = isFar || views.Error > 0.1 ? CentreViews.Horizon : (float)square;
            for (var column = 0; column < dimensions && !isFar; column++)
                panels[Panel.Index(slot, column, dimensions)] = -2 * placed[column];
        }
        var inSingles = rows.Singles.Length > 0 && rows.Scales.Length == 0
            && scaling is { SuitsSingles: true, Scale: > 1e-10 and < 1e10 };
        return views with
        {
            Panels = memory.Upload<float>(panels),
            Offsets = memory.Upload<float>(offsets),
            Squares = memory.Upload<float>(squares),
            Origin = memory.Upload<double>([.. Enumerable.Range(0, dimensions).Select(scaling.Origin)]),
            Scale = scaling.Scale,
            SingleOrigin = memory.Upload<float>(inSingles ? scaling.SingleOrigin : []),
            SingleScale = (float)scaling.Scale,
        };
    }
}
