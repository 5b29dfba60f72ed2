namespace Centroidal.Gpu;

/// <summary>Puts centres on a device.</summary>
internal static class DeviceCentres
{
    /// <summary>The float copy is shifted by the centres' column medians, and scaled to about unit size.</summary>
    public static CentreViews Upload(DeviceMemory memory, MetricView centres, in RowViews rows)
    {
        var (count, dimensions) = (centres.Count, centres.Dimensions);
        var values = new double[checked(count * dimensions)];
        for (var centre = 0; centre < count; centre++)
            centres[centre].CopyTo(values.AsSpan(centre * dimensions, dimensions));
        var (origin, scale) = (Medians(values, count, dimensions), new FloatScaling(centres).Scale);
        var singleOrigin = Array.ConvertAll(origin, value => (float)value);
        var inSingles = rows.Singles.Length > 0 && rows.Scales.Length == 0 && scale is > 1e-10 and < 1e10
            && Array.TrueForAll(singleOrigin, float.IsFinite);
        if (inSingles)
            origin = Array.ConvertAll(singleOrigin, value => (double)value);

        var (placed, squares) = (new float[values.Length], new double[count]);
        for (var i = 0; i < values.Length; i++)
        {
            placed[i] = (float)((values[i] - origin[i % dimensions]) * scale);
            squares[i / dimensions] += (double)placed[i] * placed[i];
        }
        return new CentreViews
        {
            Values = memory.Upload<double>(values),
            Placed = memory.Upload<float>(placed),
            Lengths = memory.Upload<double>(Array.ConvertAll(squares, Math.Sqrt)),
            Origin = memory.Upload<double>(origin),
            Scale = scale,
            SingleOrigin = memory.Upload<float>(inSingles ? singleOrigin : []),
            SingleScale = (float)scale,
            Count = count,
        };
    }

    private static double[] Medians(double[] values, int count, int dimensions)
    {
        var (medians, sample) = (new double[dimensions], new double[Math.Min(count, 9)]);
        for (var column = 0; column < dimensions; column++)
        {
            for (var i = 0; i < sample.Length; i++)
                sample[i] = values[((long)i * count / sample.Length * dimensions) + column];
            Array.Sort(sample);
            medians[column] = sample[sample.Length / 2];
        }
        return medians;
    }
}
