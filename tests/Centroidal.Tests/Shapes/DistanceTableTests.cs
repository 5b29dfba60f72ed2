using System.Text;

namespace Centroidal.Tests;

/// <summary>Distances that the caller supplies, as a table or as a function.</summary>
public class DistanceTableTests
{
    private static readonly KMedoidsOptions Medoids = new(2) { Metric = Metric.Precomputed };

    [Theory]
    [InlineData(70, 3, 99, 70, "other way round"), InlineData(3, 70, 0, 70, "other way round")]
    [InlineData(5, 5, 1, 5, "from itself"), InlineData(8, 2, -1, 8, "negative")]
    [InlineData(9, 1, double.NaN, 9, "NaN"), InlineData(9, 1, double.PositiveInfinity, 9, "finite")]
    public void A_bad_entry_is_named(int row, int column, double value, int blamed, string phrase)
    {
        var table = Naive.Distances(Sample.Blobs(80, 2, 2));
        table[row][column] = value;

        var error = Assert.Throws<ClusteringException>(() => KMedoids.Fit(Sample.Rows(table), Medoids));

        Assert.Equal(blamed, error.Row);
        Assert.Contains(phrase, error.Message);
    }

    [Fact]
    public void A_table_must_be_square_and_a_new_row_as_long_as_it()
    {
        var table = Sample.Rows(Naive.Distances(Sample.Column(0, 1, 8, 9)));
        var model = KMedoids.Fit(table, Medoids).Model;

        Assert.Contains("3 rows and 4 columns",
            Assert.Throws<ClusteringException>(() => KMedoids.Fit(table.Take([0, 1, 2]), Medoids)).Message);
        Assert.Contains("dense table",
            Assert.Throws<ClusteringException>(() => KMedoids.Fit(table.ToSparse(), Medoids)).Message);
        Assert.Throws<ClusteringException>(() => model.PredictOne([1.0, 2, 3]));
        Assert.Contains("negative", Assert.Throws<ClusteringException>(() =>
            model.PredictOne([1.0, 2, 3, -4])).Message);
        Assert.Throws<ClusteringException>(() => model.Distances(Sample.Rows([1, 2, 3, -4])));
        Assert.Throws<ClusteringException>(() => KMeansModel.FromCentroids(table, Metric.Precomputed));
    }

    [Fact]
    public void Rounding_in_a_table_is_forgiven()
    {
        var (exact, random) = (Naive.Distances(Sample.Blobs(100, 2, 3)), new Random(1));
        var rough = Sample.Make(100, 100, single: true, (row, column) =>
            (exact[row][column] * (1 + (1e-7 * random.NextDouble()))) + (1e-7 * (random.NextDouble() - 0.5)));
        var options = new DbscanOptions { Metric = Metric.Precomputed, Eps = 1 };

        Assert.True(DistanceTable.OfPairs(rough, new FitContext()).Lookup.IsRough);
        Assert.Equal(Dbscan.Fit(Sample.Rows(exact), options).Labels, Dbscan.Fit(rough, options).Labels.AsEnumerable());
    }

    [Fact]
    public void Rows_that_are_no_distance_apart_cannot_fill_more_clusters()
    {
        var table = Sample.Rows(Naive.Distances(Sample.Column(4, 4, 4, 9, 9)));
        var bySign = Metric.Custom((x, y) => Math.Sign(x[0]) == Math.Sign(y[0]) ? 0 : 1);

        Assert.Contains("2 distinct rows",
            Assert.Throws<ClusteringException>(() => KMedoids.Fit(table, Medoids with { ClusterCount = 3 })).Message);
        Assert.Contains("2 distinct rows", Assert.Throws<ClusteringException>(() =>
            KMedoids.Fit(Sample.Column(-2, -1, 1, 2), new KMedoidsOptions(3) { Metric = bySign })).Message);
    }

    [Fact]
    public void A_distance_needs_no_triangle_inequality_and_no_likeness_to_the_columns()
    {
        // Hours about a clock, squared. A search that trusted boxes about the values would part 23 from 0.
        var clock = Metric.Custom((x, y) => Math.Pow(Math.Abs(Math.IEEERemainder(x[0] - y[0], 24)), 2));
        var hours = Sample.Make(300, 1, false, (row, _) => ((row % 3 == 0 ? 11 : 23) + (row / 150.0)) % 24);

        Assert.Equal([200, 100], Dbscan.Fit(hours, new() { Metric = clock, Eps = 0.01 }).Sizes.AsEnumerable());
        Assert.Equal([200, 100], Hdbscan.Fit(hours, new() { Metric = clock, MinSize = 50 }).Sizes.AsEnumerable());
        Assert.Equal([200, 100], KMedoids.Fit(hours, new(2) { Metric = clock }).Sizes.AsEnumerable());
    }

    [Fact]
    public void A_function_that_is_no_distance_is_refused()
    {
        var points = Sample.Make(100, 1, false, (row, _) => row);
        string Refusal(Func<ReadOnlySpan<double>, ReadOnlySpan<double>, double> distance) =>
            Assert.Throws<ClusteringException>(() =>
                Hdbscan.Fit(points, new() { Metric = Metric.Custom(distance) })).Message;

        Assert.Contains("symmetric", Refusal((x, y) => Math.Max(x[0] - y[0], 0)));
        Assert.Contains("similarity", Refusal((x, y) => 1 / (1 + Math.Abs(x[0] - y[0]))));
        Assert.Contains("gave -1", Refusal((x, y) => x[0] - y[0]));
        Assert.Contains("NaN for the rows (3) and (5)",
            Refusal((x, y) => x[0] == 3 && y[0] == 5 ? double.NaN : Math.Abs(x[0] - y[0])));
    }

    [Fact]
    public void A_table_that_is_taken_for_features_gets_a_note()
    {
        var table = Naive.Distances(Sample.Blobs(20, 2, 2));
        var pipeline = new PipelineOptions(new AgglomerativeOptions(2) { Linkage = Linkage.Average });

        Assert.Contains("Metric = Precomputed", Assert.Single(Pipeline.Fit(Sample.Rows(table), pipeline).Warnings));
        table[4][9] += 1;
        Assert.Empty(Pipeline.Fit(Sample.Rows(table), pipeline).Warnings);
    }

    [Fact]
    public void Classical_scaling_recovers_a_planes_distances()
    {
        var (points, context) = (Sample.Blobs(330, 2, 4), new FitContext());
        var table = Naive.Distances(points);
        var rows = MetricView.Of(Sample.Rows(table), Metric.Precomputed, context);

        var placed = Naive.Distances(new ClassicalScaling(rows, 3, context).Place(rows, context));

        Assert.All(Enumerable.Range(0, points.Count), row => Assert.Equal(table[7][row], placed[7][row], 1e-6));
    }

    [Theory]
    [InlineData(0, "\"tableRows\":[", "\"tableRows\":[1,"), InlineData(0, "\"tableRows\":[", "\"tableRows\":[-1")]
    [InlineData(1, "\"dimensions\":4", "\"dimensions\":3"), InlineData(2, "[[0],", "[[0.5],")]
    public void A_model_with_an_index_outside_its_table_is_refused(int kind, string from, string to)
    {
        ClusteringOptions[] methods =
            [Medoids, new DbscanOptions { Eps = 2, MinSamples = 2 }, new HdbscanOptions { MinSize = 2 }];
        var table = Sample.Rows(Naive.Distances(Sample.Column(0, 1, 8, 9)));
        using var stream = new MemoryStream();
        (methods[kind] with { Metric = Metric.Precomputed }).Fit(table, new FitContext()).Model.Save(stream);
        var damaged = Encoding.UTF8.GetString(stream.ToArray()).Replace(from, to, StringComparison.Ordinal);

        Assert.Throws<InvalidDataException>(() =>
            ModelFile.Load<ClusteringModel>(new MemoryStream(Encoding.UTF8.GetBytes(damaged))));
    }
}
