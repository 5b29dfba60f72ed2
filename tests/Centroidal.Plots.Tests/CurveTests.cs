using Centroidal.Tests;

namespace Centroidal.Plots.Tests;

public class CurveTests
{
    private static readonly Points Blobs = Sample.Blobs(240, 3, 4, side: 60);

    [Fact]
    public void The_elbow_and_the_best_k_are_marked_only_when_there_are_any()
    {
        var (pipeline, range) = (new PipelineOptions(new KMeansOptions(2)), new ChooseKOptions { MaxClusters = 8 });
        var choice = ChooseK.Run(Blobs, pipeline, range);
        Assert.Superset(new HashSet<string> { $"elbow: {choice.Elbow}", $"best: {choice.Best}" },
            Picture.Curves(choice).Texts().ToHashSet());
        var unclear = Picture.Curves(ChooseK.Run(Sample.Uniform(300, 5), pipeline, range));
        Assert.Equal("No number of clusters stands out", unclear.Title);
        Assert.DoesNotContain(unclear.Texts(), text => text.Contains(':'));
    }

    [Fact]
    public void A_sweep_shows_the_scores_that_are_defined()
    {
        var options = new SweepOptions { Truth = [.. Enumerable.Range(0, Blobs.Count).Select(row => row % 4)] };
        var sweep = Sweep.Run(
            Blobs, [1000, 0.001, 3], eps => new PipelineOptions(new DbscanOptions { Eps = eps }), options);
        var texts = Picture.Curves(sweep, "eps").Texts();
        Assert.Superset(new HashSet<string> { "eps", "Clusters found", "Silhouette", "ARI" }, texts.ToHashSet());
        Assert.Contains(texts, text => text.StartsWith("A gap", StringComparison.Ordinal));
        var undefined = Sweep.Run(Blobs, [1], k => new PipelineOptions(new KMeansOptions((int)k)));
        Assert.Contains("Inertia", Picture.Curves(undefined, "k").Texts());
    }

    [Fact]
    public void Silhouettes_cover_an_area_in_proportion_to_their_sum()
    {
        var points = Sample.Column(0, 1, 2, 3, 4, 5, 100, 101, 102);
        int[] labels = [0, 0, 0, 0, 0, 0, 1, 1, 1];
        var silhouette = Silhouette.Of(points, labels);
        var pixels = Picture.Silhouettes(silhouette, labels).Pixels();
        Assert.Equal(silhouette.Values.Take(6).Sum() / silhouette.Values.Skip(6).Sum(), Area(0) / Area(1), 0.1);

        double Area(int cluster) => pixels.Count(pixel => pixel == Palette.Of(cluster).ToSKColor());
    }

    [Fact]
    public void The_k_distance_curve_names_the_eps_that_was_chosen()
    {
        var result = Dbscan.Fit(Blobs, new DbscanOptions());
        Assert.Superset(new HashSet<string> { "chosen", $"eps {Numerals.Number(result.Eps)}" },
            Picture.OfMethod(result).Texts().ToHashSet());
        Assert.Null(Picture.OfMethod(Dbscan.Fit(Blobs, new DbscanOptions { Eps = 1 })));
    }

    [Theory]
    [InlineData(200)]
    [InlineData(3000)]
    public void The_reachability_plot_has_a_valley_in_each_clusters_colour(int rows)
    {
        var result = Optics.Fit(Sample.Blobs(rows, 2, 3, side: 100), new OpticsOptions { Eps = 3 });
        var pixels = Picture.OfMethod(result).Pixels();
        Assert.All(Enumerable.Range(0, 3), cluster =>
            Assert.True(pixels.Count(pixel => pixel == Palette.Of(cluster).ToSKColor()) > 400));
        Assert.DoesNotContain(Palette.Of(3).ToSKColor(), pixels);
    }

    [Fact]
    public void A_reachability_plot_of_nothing_but_noise_is_drawn() =>
        Assert.Contains("Noise", Picture.OfMethod(Optics.Fit(Blobs, new OpticsOptions { MaxEps = 1e-9 })).Texts());

    [Fact]
    public void A_small_dendrogram_names_its_rows_with_merged_ones_side_by_side()
    {
        string[] names = ["zero", "ten", "one", "twelve"];
        var result = Agglomerative.Fit(
            Sample.Column(0, 10, 1, 12), new AgglomerativeOptions(2) { Linkage = Linkage.Single });
        var texts = Picture.OfMethod(result, row => names[row]).Texts();
        Assert.Equal(["zero", "one", "ten", "twelve"], texts.Where(names.Contains));
        Assert.Contains("cut at 5.5", texts);
    }

    [Fact]
    public void A_large_dendrogram_shows_fifty_branches_that_hold_every_row()
    {
        // A chain, in which each row merges with all before it.
        var points = Sample.Make(3000, 1, single: false, (row, _) => (double)row * row);
        var svg = Picture.OfMethod(Agglomerative.Fit(points, new AgglomerativeOptions(3) { Linkage = Linkage.Single }))
            .Svg();
        int[] sizes = [.. svg.All("text").Where(text => (string)text.Attribute("font-size") == "11")
            .Select(text => int.Parse(text.Value.Replace(",", ""), null))];
        Assert.Equal((50, 3000), (sizes.Length, sizes.Sum()));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void The_dendrogram_of_bisecting_k_means_ends_in_its_clusters(int count)
    {
        var result = BisectingKMeans.Fit(Blobs, new BisectingOptions(count));
        Assert.Superset(result.Sizes.Select((size, cluster) => $"{cluster} ({size})").ToHashSet(),
            Picture.OfMethod(result).Texts().ToHashSet());
    }
}
