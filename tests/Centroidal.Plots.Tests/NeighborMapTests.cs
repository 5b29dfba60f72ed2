using Centroidal.Tests;
using ScottPlot;

namespace Centroidal.Plots.Tests;

public class NeighborMapTests
{
    private const string Note = "Rows that are neighbours";

    private static readonly LabeledPoints Data = Generate.Blobs(800, dimensions: 40, clusterCount: 40, deviation: 3);

    private static readonly PipelineResult Fit = Pipeline.Fit(Data.Points, new(new KMeansOptions(40)));

    [Fact]
    public void It_keeps_neighbours_together_where_two_components_do_not_on_any_number_of_threads()
    {
        var projected = new Projection(Data.Points, [], byDirection: false, null, new FitContext()).Rows;
        var map = Map(Data.Points, [.. Data.Labels], 40, projected, threads: 1);
        Assert.Equal(Enumerable.Range(0, 800), map.Rows);
        Assert.InRange(ShareBesideTheirOwn(projected), 0, 0.7);
        Assert.InRange(ShareBesideTheirOwn(map.Places), 0.97, 1);
        Assert.Equal(map.Places, Map(Data.Points, [.. Data.Labels], 40, projected, threads: 3).Places);

        static double ShareBesideTheirOwn(Coordinates[] places) => places.Index().Average(one =>
            Data.Labels[one.Index] == Data.Labels[places.Index().Where(other => other.Index != one.Index)
                .MinBy(other => other.Item.DistanceSquared(one.Item)).Index] ? 1 : 0);
    }

    [Fact]
    public void A_sample_holds_even_the_smallest_cluster_and_noise()
    {
        var points = Sample.Uniform(40_000, 4);
        int[] labels = [.. Enumerable.Range(0, 40_000).Select(row => row switch { 7 => 6, 9 => -1, _ => row % 6 })];
        var map = Map(points, labels, 7, [.. points.ToRows().Select(row => new Coordinates(row[0], row[1]))], 0);
        Assert.Equal(ScatterLayer.MostMarkers, map.Rows.Length);
        Assert.Equal([7, 9], map.Rows.Intersect([7, 9]));
        Assert.All(map.Places, place => Assert.True(place.AreReal));
    }

    [Fact]
    public void Every_cluster_is_named_on_it_and_the_names_stay_text()
    {
        TextColumn kinds = new("k", [.. Fit.Labels.Select(label => $"<b>{label}")]);
        var texts = Picture.DescribedClusters(Fit, ClusterDescriptions.Of(Fit, [kinds])).Texts();
        Assert.Contains(texts, text => text.StartsWith(Note, StringComparison.Ordinal));
        Assert.All(Enumerable.Range(0, 40), cluster => Assert.Contains($"{cluster} k: <b>{cluster}", texts));
        Assert.Throws<ClusteringException>(() => Picture.DescribedClusters(Fit, []));
    }

    [Fact]
    public void Few_clusters_keep_the_components() => Assert.DoesNotContain(
        Picture.Clusters(Pipeline.Fit(Data.Points, new(new KMeansOptions(5)))).Texts(),
        text => text.StartsWith(Note, StringComparison.Ordinal));

    private static NeighborMap Map(Points points, int[] labels, int count, Coordinates[] projected, int threads)
    {
        var context = new FitContext(threads);
        return new NeighborMap(MetricView.Of(points, Metric.Euclidean, context), labels, count, projected, context);
    }
}
