using System.Text;

namespace Centroidal.Tests;

/// <summary>Holds fits of sparse rows to those of the same rows held dense.</summary>
public class SparseFitTests
{
    public static MatrixTheoryData<string, bool, bool> Kinds =>
        new(["euclidean", "cosine"], [true, false], [true, false]);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_pass_has_the_labels_and_centres_of_dense_rows(string metric, bool single, bool unit)
    {
        var points = Documents.Make(single: single, unit: unit);
        points = single == unit ? points : points.WithWeights(Documents.Weights(points.Count));
        // Two centres repeat others, so they are empty and are relocated among rows that are all about equally far.
        var options = new KMeansOptions(12)
        {
            Metric = Metric.Parse(metric),
            InitialCentroids = points.Take([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 4]),
        };
        List<KMeansSnapshot> dense = [], sparse = [];

        var expected = KMeans.Fit(points.ToDense(), options with { Observer = dense.Add });
        var actual = KMeans.Fit(points, options with { Observer = sparse.Add });

        Assert.True(actual.Centroids.IsSparse && dense.Count > 2);
        Assert.Equal(dense.Select(pass => pass.Labels.ToArray()), sparse.Select(pass => pass.Labels.ToArray()));
        Assert.Equal(expected.Centroids.ToValues(), actual.Centroids.ToValues());
        Assert.Equal(1, actual.Inertia / expected.Inertia, 1e-12);
    }

    [Theory]
    [InlineData("euclidean", Initialization.KMeansPlusPlus)]
    [InlineData("cosine", Initialization.KMeansPlusPlus)]
    [InlineData("euclidean", Initialization.Random)]
    [InlineData("euclidean", Initialization.Parallel)]
    public void One_seed_gives_the_start_of_dense_rows(string metric, Initialization start)
    {
        var points = Documents.Make(unit: false).WithWeights(Documents.Weights(500));
        var options = new KMeansOptions(9)
        {
            Metric = Metric.Parse(metric),
            Initialization = start,
            Refinement = Refinement.None,
            Seed = 3,
        };
        Assert.Equal(KMeans.Fit(points.ToDense(), options).Labels, KMeans.Fit(points, options).Labels.AsEnumerable());
    }

    [Theory]
    [InlineData("euclidean", 7)]
    [InlineData("cosine", 150)]
    public void Gaps_skip_rows_and_change_no_label(string metric, int k)
    {
        var (points, context) = (Documents.Make(6000), new FitContext());
        var signed = points.ToVectors();
        Array.ForEach(signed, row => row.Values[0] *= -1);
        points = Points.OfVectors(signed, points.Dimensions, single: false);
        var rows = MetricView.AsStored(points, Metric.Parse(metric), context);
        var (assigner, labels, passes) = (new SparseAssigner(rows, context), new int[rows.Count], 0);
        KMeans.Fit(points, new KMeansOptions(k)
        {
            Metric = rows.Metric,
            Refinement = Refinement.None,
            Observer = pass =>
            {
                assigner.Assign(rows.Beside(pass.Centroids), labels);
                Assert.Equal(MemoryPass.Label(rows, rows.Beside(pass.Centroids), context), labels);
                passes++;
            },
        });
        Assert.InRange(passes, 4, 300);
        Assert.InRange(assigner.Searched, 0, rows.Count / 4);
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    public void Any_mix_of_sparse_and_dense_rows_and_centres_predicts_alike(string metric)
    {
        Points points = Documents.Make(single: false), rows = points.Slice(100, 60), dense = rows.ToDense();
        var plain = KMeansModel.FromCentroids(points.Slice(90, 20).ToDense(), Metric.Parse(metric));
        var model = KMeansModel.FromCentroids(points.Slice(90, 20), plain.Metric);
        var (labels, distances) = (plain.Predict(dense), plain.Distances(dense).ToValues());
        foreach (var (each, batch) in new[] { (model, rows), (model, dense), (plain, rows) })
        {
            Assert.Equal(labels, each.Predict(batch));
            Assert.Equal(labels[..3], each.Predict(batch.Slice(0, 3)));
            Assert.Equal(distances, each.Distances(batch).ToValues(), (x, y) => Math.Abs(x - y) <= 1e-12 * x);
            Assert.Equal(1, each.Assign(batch).Inertia / plain.Assign(dense).Inertia, 1e-12);
        }
        int[] expected = new int[4], actual = new int[4];
        for (var row = 0; row < rows.Count; row++)
        {
            Assert.Equal(labels[row], model.PredictOne(rows.GetRow(row), out var distance));
            Assert.Equal(distances[(row * 20) + labels[row]], distance, 1e-12);
            plain.Nearest(rows.GetRow(row), expected);
            model.Nearest(rows.GetRow(row), actual);
            Assert.Equal(expected, actual);
        }
    }

    [Fact]
    public void A_column_with_a_huge_offset_costs_no_exactness()
    {
        var rows = Documents.Make(300, single: false).ToVectors().Select(row =>
            SparseVector.Combine(row.Row, new SparseVector([5], [1e9]).Row, (x, y) => x + y));
        var points = Points.OfVectors([.. rows], 9_003, single: false);
        var result = KMeans.Fit(points, 4);
        Assert.Equal(Plain.Labels(points, result.Centroids), result.Labels);
        Assert.Equal(1, result.Inertia / Plain.TotalCost(points, result.Centroids, result.Labels), 1e-12);
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    public void The_default_finds_the_topics_that_plain_iteration_misses(string metric)
    {
        var points = Documents.Make(1500, topics: 40, words: 30);
        int[] topics = [.. Enumerable.Range(0, points.Count).Select(row => row % 40)];
        var options = new KMeansOptions(40) { Metric = Metric.Parse(metric) };
        var plain = KMeans.Fit(points, options with { Refinement = Refinement.None });
        var refined = KMeans.Fit(points, options);
        Assert.InRange(Contingency.Of(topics, plain.Labels).AdjustedRandIndex, 0, 0.97);
        Assert.InRange(Contingency.Of(topics, refined.Labels).AdjustedRandIndex, 0.99, 1);
    }

    [Fact]
    public void Refinement_keeps_the_numbers_of_the_supplied_centres_that_stay()
    {
        // Topic 0 starts with two centres, and topic 5 with none.
        var points = Documents.Make(900, topics: 6, words: 30);
        var options = new KMeansOptions(6) { InitialCentroids = points.Take([0, 6, 1, 2, 3, 4]) };
        var labels = KMeans.Fit(points, options with { Refinement = Refinement.Standard }).Labels;
        Assert.Equal([2, 3, 4, 5], labels[1..5]);
        Assert.NotEqual(labels[0], labels[5]);
    }

    [Fact]
    public void The_default_on_short_rows_is_as_good_as_the_dense_one()
    {
        var points = Documents.Make(1500, topics: 8);
        var dense = KMeans.Fit(points.WithoutEmptyColumns().ToDense(), 20).Inertia;
        Assert.InRange(KMeans.Fit(points, 20).Inertia / dense, 0.95, 1.002);
    }

    [Fact]
    public void Mini_batches_move_the_means_as_dense_ones_do_also_after_saving()
    {
        var points = Documents.Make(1500, single: false, words: 24).WithWeights(Documents.Weights(1500));
        var options = new MiniBatchOptions(6) { InitialCentroids = points.Take([0, 1, 2, 4, 5, 5]) };
        var sparse = MiniBatchKMeans.Start(points.Slice(0, 500), options);
        var dense = MiniBatchKMeans.Start(points.Slice(0, 500).ToDense(), options);
        sparse = ModelFile.Load<MiniBatchModel>(new MemoryStream(Saved(sparse)));
        sparse = sparse.Update(points.Slice(500, 990)).Update(points.Slice(1490, 10).ToDense());
        dense = dense.Update(points.Slice(500, 990).ToDense()).Update(points.Slice(1490, 10));
        Assert.True(sparse.Centroids.IsSparse && !dense.Centroids.IsSparse);
        Assert.Equal(dense.Weights, sparse.Weights);
        Assert.Equal(dense.Centroids.ToValues(), sparse.Centroids.ToValues(), (x, y) => Math.Abs(x - y) < 1e-13);
    }

    [Fact]
    public void A_model_of_a_million_columns_is_small_and_loads_whole()
    {
        var points = Documents.Make().Widened(1_000_000);
        var result = KMeans.Fit(points, 100);
        var saved = Saved(result.Model);
        Assert.InRange(saved.Length, 1, 100_000);
        var loaded = ModelFile.Load<KMeansModel>(new MemoryStream(saved));
        Assert.Equal(result.Labels, loaded.Predict(points));
        Assert.Equal(saved, Saved(loaded));
    }

    [Theory]
    [InlineData("[1,0]", "[1,2]", "rising columns")]
    [InlineData("[0,3]", "[1,2]", "rising columns")]
    [InlineData("[0,1]", "[1]", "a value for each")]
    public void A_damaged_sparse_centre_is_named(string columns, string values, string expected)
    {
        var json = $$$"""
            {"format":"centroidal-model","version":1,"model":{"kind":"kmeans","metric":"euclidean","names":["a"],
            "centroids":{"precision":"float64","dimensions":3,
            "sparseRows":[{"columns":{{{columns}}},"values":{{{values}}}}] }} }
            """;
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(json));
        var error = Assert.Throws<InvalidDataException>(() => ModelFile.Load<KMeansModel>(stream));
        Assert.Contains(expected, error.Message);
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    public void Scores_are_those_of_dense_rows(string metric)
    {
        var narrow = Documents.Make(1300).WithWeights(Documents.Weights(1300)).WithoutEmptyColumns();
        Points dense = narrow.ToDense(), points = narrow.Widened(1_000_000);
        int[] labels = [.. Enumerable.Range(0, 1300).Select(row => row % 50 == 0 ? -1 : Math.Min(row % 5, 2))];
        var options = new SilhouetteOptions { Metric = Metric.Parse(metric) };
        Assert.Equal(
            Silhouette.Of(dense, labels, options).Values.ToArray(),
            Silhouette.Of(points, labels, options).Values.ToArray(), (x, y) => Math.Abs(x - y) < 1e-12);
        Dispersion expected = Dispersion.Of(dense, labels), actual = Dispersion.Of(points, labels);
        Assert.Equal(expected.Inertia, actual.Inertia, 1e-9);
        Assert.Equal(expected.CalinskiHarabasz!.Value, actual.CalinskiHarabasz!.Value, 1e-9);
        Assert.Equal(expected.DaviesBouldin!.Value, actual.DaviesBouldin!.Value, 1e-9);
    }

    [Theory]
    [InlineData(600)]
    [InlineData(10_500)]
    public void The_search_for_k_finds_the_topics_of_rows_too_wide_to_copy(int count)
    {
        var points = Documents.Make(count, topics: 4, words: 24).Widened(300_000_000 / count);
        var method = new KMeansOptions(2) { Metric = Metric.Cosine, Refinement = Refinement.None, Restarts = 2 };
        var choice = ChooseK.Run(points, new PipelineOptions(method), new() { MinClusters = 3, MaxClusters = 5 });
        Assert.Equal(4, choice.Best);
    }

    private static byte[] Saved(ClusteringModel model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }
}
