namespace Centroidal;

/// <summary>
/// Coordinates for rows of which only the distances are known: classical scaling (Torgerson 1952) of some landmark rows
/// (de Silva and Tenenbaum 2004). A row's <i>profile</i> is -1/2 x its squared distances to the landmarks, less their
/// mean. The landmarks' profiles, once centred, are their matrix of inner products. So its eigenvectors are the
/// profiles' principal components, and a coordinate is the score on one, over the root of its eigenvalue.
/// </summary>
internal sealed class ClassicalScaling
{
    private const int MostLandmarks = 300;

    /// <summary>An eigenvalue below this share of the largest is rounding, and its coordinate is 0.</summary>
    private const double Negligible = 1e-6;

    private readonly Points landmarks;
    private readonly Pca pca;
    private readonly double[] scales;

    // Distances are divided by this, so that their fourth powers fit in a double.
    private readonly double unit;

    /// <param name="rows">At least one row.</param>
    /// <param name="dimensions">The most coordinates to give.</param>
    /// <param name="context">The threads.</param>
    public ClassicalScaling(MetricView rows, int dimensions, FitContext context)
    {
        var order = Numbering.Identity(rows.Count);
        new SeededRandom(0).Shuffle(order);
        landmarks = rows.Points.Reweighted(null).Take(order.AsSpan(0, Math.Min(order.Length, MostLandmarks)));
        var own = rows.Beside(landmarks);
        unit = Math.Max(Enumerable.Range(0, own.Count).Max(row => own.Distance(0, own, row)), 1e-140);
        pca = PcaFit.Run(Profiles(own), new PcaOptions(Math.Min(dimensions, own.Count)), context);
        double[] eigenvalues = [.. pca.ExplainedVariance.Select(variance => Math.Sqrt(variance * (own.Count - 1)))];
        scales = Array.ConvertAll(
            eigenvalues, value => value > Negligible * eigenvalues[0] ? unit / Math.Sqrt(value) : 0);
    }

    /// <summary>The coordinates of rows in the same metric, with their weights.</summary>
    public Points Place(MetricView rows, FitContext context)
    {
        var places = pca.Transform(Profiles(rows), context);
        for (var row = 0; row < places.Count; row++)
        {
            for (var axis = 0; axis < scales.Length; axis++)
                places.Doubles(row)[axis] *= scales[axis];
        }
        return places.Reweighted(rows.Points.RowWeights);
    }

    private Points Profiles(MetricView rows)
    {
        var (targets, profiles) = (rows.Beside(landmarks), Points.Allocate(rows.Count, landmarks.Count, single: false));
        for (var row = 0; row < rows.Count; row++)
        {
            var profile = profiles.Doubles(row);
            for (var i = 0; i < profile.Length; i++)
                profile[i] = -0.5 * Math.Pow(Math.Min(rows.Distance(row, targets, i) / unit, 1e30), 2);
            var mean = Total.Of(profile) / profile.Length;
            foreach (ref var value in profile)
                value -= mean;
        }
        return profiles;
    }
}
