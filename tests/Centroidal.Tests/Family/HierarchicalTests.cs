namespace Centroidal.Tests;

public class HierarchicalTests
{
    private static readonly Points Nested = Sample.Column(0, 0, 0, 0, 10, 10, 10, 100, 100, 120);

    [Fact]
    public void Each_level_clusters_the_centres_before_it()
    {
        var result = HierarchicalKMeans.Fit(Nested, new([4, 2, 1]));
        Assert.Equal([[0, 10, 100, 120], [5, 110], [57.5]], result.Levels.Select(level => level.Centroids.ToValues()));
        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 1, 1, 1], result.Levels[1].Labels.ToArray());
        Assert.Equal([7, 3], result.Levels[1].Sizes.ToArray());
        Assert.Equal((7 * 25) + (3 * 100), result.Levels[1].Inertia);
        var weighted = HierarchicalKMeans.Fit(Nested, new([4, 2, 1]) { WeightBySize = true });
        Family.Close(
            [30.0 / 7, 320.0 / 3, 35], weighted.Levels.Skip(1).SelectMany(level => level.Centroids.ToValues()));
    }

    [Theory]
    [InlineData("euclidean", 0, false)]
    [InlineData("euclidean", 4, false)]
    [InlineData("cosine", 4, true)]
    [InlineData("dot", 3, false)]
    [InlineData("manhattan", 0, false)]
    public void Levels_nest_and_a_saved_model_repeats_them(string metric, int resample, bool atRandom)
    {
        var rows = Sample.Blobs(600, 4, 11).Map(value => value - 10);
        var result = HierarchicalKMeans.Fit(
            rows, new([15, 5, 3])
            {
                Metric = Metric.Parse(metric),
                ResampleSizes = [resample, resample / 2, 0],
                ResampleAtRandom = atRandom
            });
        Family.LabelsAreNearest(rows, result);
        Assert.Equal(result.Levels.Select(level => level.Labels.ToArray()),
            Family.Reload(result.Model, HierarchicalModel.Read).PredictLevels(rows));
        foreach (var (below, level) in result.Levels.Zip(result.Levels.Skip(1)))
        {
            var parents = Plain.Labels(below.Centroids, level.Centroids, result.Model.Metric);
            Assert.Equal(below.Labels.Select(label => parents[label]), level.Labels);
            Assert.Equal(level.Sizes.OrderDescending(), level.Sizes);
        }
    }

    [Fact]
    public void Resampling_refits_on_the_closest_members()
    {
        var rows = Sample.Column(0, 1, 2, 9, 100, 101, 105);
        Assert.Equal([1.5, 100.5], HierarchicalKMeans.Fit(rows, new([2]) { ResampleSizes = [2] }).Centroids.ToValues());
    }

    [Fact]
    public void Bad_levels_and_damaged_models_are_refused()
    {
        Family.Refused(() => HierarchicalKMeans.Fit(Nested, new([])), "no levels");
        Family.Refused(() => HierarchicalKMeans.Fit(Nested, new([3, 3])), "Level 2");
        Family.Refused(() => HierarchicalKMeans.Fit(Nested, new([3, 0])), "level 2");
        Family.Refused(() => HierarchicalKMeans.Fit(Nested, new([5, 2])), "5", "4");
        Family.Refused(() => HierarchicalKMeans.Fit(Nested, new([3, 2]) { ResampleSizes = [2] }), "2 levels");
        var model = HierarchicalKMeans.Fit(Nested, new([4, 2])).Model;
        Assert.Throws<InvalidDataException>(() =>
            Family.Reload(model, HierarchicalModel.Read, json => json["levels"]![0]!["parents"]![1] = 2));
    }

    [Fact]
    public void A_split_keeps_the_label_and_numbers_new_parts_after_the_highest()
    {
        var rows = Sample.Column(0, 1, 2, 50, 10, 11, 20, 99);
        int[] labels = [1, 1, 1, 6, 1, 1, 1, -1];
        var split = ClusterSplit.Fit(rows, labels, 1, new(3));
        Assert.Equal([1, 1, 1, 6, 7, 7, 8, -1], split.Labels.ToArray());
        Assert.Equal([1, 7, 8], split.PartLabels.ToArray());
        Assert.Equal([1, 10.5, 20], split.Parts.Centroids.ToValues());
        Assert.Equal([1, 1, 1, 6, 1, 1, 1, -1], labels);
        Family.Refused(() => ClusterSplit.Fit(rows, labels, 3, new(2)), "label 3");
        Family.Refused(() => ClusterSplit.Fit(rows, labels, 6, new(2)), "Cluster 6", "1 row");
        Family.Refused(() => ClusterSplit.Fit(rows, labels, 1, new(1)), "parts");
        Family.Refused(() =>
            ClusterSplit.Fit(rows.Map(x => x == 20 ? double.NaN : x), labels, 1, new(2)), "Row 7 holds NaN");
    }
}
