namespace Centroidal;

/// <summary>
/// k-means of places, as cosine k-means of their <see cref="Globe"/> vectors. A centre is the place above the mean of
/// its rows, which minimises their squared chords.
/// </summary>
internal static class HaversineKMeans
{
    public static KMeansResult Run(Points points, KMeansOptions options, FitContext context)
    {
        Require.Rows(points);
        var rows = MetricView.Of(points, Metric.Haversine, context);
        options.RequireValid(points.Dimensions);
        var fit = KMeansFit.Run(rows.Points, options with
        {
            Metric = Metric.Cosine,
            InitialCentroids = options.SuppliedCentres(single: false) is { } start ? rows.Beside(start).Points : null,
            Observer = options.Observer is { } observer ? pass => observer(pass.Converted(ToPlaces)) : null,
        }, context.Part(0, 1, hasInertia: false));

        // Degrees round the centres, so the labels are found again from what the caller gets.
        var (centres, names) = (ToPlaces(fit.Centroids), options.InitialCentroids is null ? null : fit.Model.Names);
        var (model, labels) = Label(Numbering.Identity(centres.Count));
        if (names is null)
        {
            Numbering.Settle(
                () => Numbering.BySize(labels, centres.Count, points.RowWeights),
                order => (model, labels) = Label(order));
        }
        var assignment = Assignment.Measure(rows, model.Centroids, labels, context);
        return KMeansResult.Create(model, assignment, fit.Iterations, fit.StopReason, fit.Diagnostics);

        Points ToPlaces(Points vectors) => Globe.ToPlaces(vectors, points.IsSingle);

        (KMeansModel Model, int[] Labels) Label(int[] order)
        {
            var ordered = new KMeansModel(centres.Take(order), Metric.Haversine, names);
            return (ordered, new NearestCentroids(rows.Beside(ordered.Centroids)).Label(rows, context));
        }
    }
}
