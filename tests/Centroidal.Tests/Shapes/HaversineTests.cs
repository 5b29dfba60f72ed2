namespace Centroidal.Tests;

public class HaversineTests
{
    private static readonly Metric Haversine = Metric.Haversine;

    /// <summary>The textbook formula.</summary>
    internal static double Kilometres(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double Half(double degrees) => Math.Pow(Math.Sin(double.DegreesToRadians(degrees) / 2), 2);
        var across = Math.Cos(double.DegreesToRadians(x[0])) * Math.Cos(double.DegreesToRadians(y[0]));
        return 2 * 6371.0088 * Math.Asin(Math.Sqrt(Half(x[0] - y[0]) + (across * Half(x[1] - y[1]))));
    }

    /// <summary>Half the rows lie across 180°, a third about the North Pole, and the rest near Paris.</summary>
    internal static Points Towns(int count, int seed = 1, double spread = 1, bool single = false)
    {
        var noise = Sample.Blobs(count, 2, 1, seed, side: 0).Map(x => 0.3 * spread * x);
        return Sample.Make(count, 2, single, (row, column) => (row % 6, column) switch
        {
            ( < 3, 0) => -17 + noise[row, 0],
            ( < 3, 1) => Globe.Wrapped(180 + noise[row, 1]),
            ( < 5, 0) => 90 - double.Hypot(noise[row, 0], noise[row, 1]),
            ( < 5, 1) => 180 * double.Atan2Pi(noise[row, 0], noise[row, 1]),
            _ => (column == 0 ? 48.9 : 2.4) + noise[row, column],
        });
    }

    [Theory]
    [InlineData(0, 0, 0, 1, 111.19508), InlineData(0, 179.5, 0, -179.5, 111.19508), InlineData(0, 359, 0, 0, 111.19508)]
    [InlineData(90, 10, -90, 77, 20015.11444), InlineData(89, 0, 89, 180, 222.39016)]
    [InlineData(0, 0, 0, 1e-7, 1.1119508e-5)]
    [InlineData(90, 10, 90, -135, 0), InlineData(33, 180, 33, -180, 0), InlineData(33, 190, 33, -170, 0)]
    public void Distances_are_right_at_the_poles_and_at_180_degrees(
        double latitude, double longitude, double otherLatitude, double otherLongitude, double expected)
    {
        var model = KMeansModel.FromCentroids(Sample.Rows([latitude, longitude]), Haversine);

        model.PredictOne([otherLatitude, otherLongitude], out var distance);

        Assert.Equal(expected, distance, 1e-7 * expected);
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void Centres_come_back_in_degrees(bool single)
    {
        var (places, passes) = (Towns(600, single: single), new List<KMeansSnapshot>());

        var fit = KMeans.Fit(places, new KMeansOptions(3) { Metric = Haversine, Observer = passes.Add });

        double[][] towns = [[-17, 180], [90, 0], [48.9, 2.4]];
        var means = Pipeline.Fit(places, new(new AgglomerativeOptions(3) { Metric = Haversine })).Centroids;
        Assert.Equal([300, 200, 100], fit.Sizes.AsEnumerable());
        Assert.Equal(single, fit.Centroids is Points<float>);
        for (var town = 0; town < 3; town++)
        {
            Assert.InRange(Kilometres(towns[town], fit.Centroids.GetRow(town)), 0, 8);
            Assert.InRange(Kilometres(means.GetRow(town), fit.Centroids.GetRow(town)), 0, 0.01);
            Assert.Contains(passes[^1].Centroids.ToRows(), centre => Kilometres(centre, towns[town]) < 8);
        }
        var squares = fit.Labels.Select((label, row) =>
            Math.Pow(Kilometres(places.GetRow(row), fit.Centroids.GetRow(label)), 2));
        Assert.Equal(1, fit.Inertia / squares.Sum(), 1e-10);
    }

    [Fact]
    public void Supplied_centres_keep_their_order_and_names()
    {
        var options = new KMeansOptions(3)
        {
            Metric = Haversine,
            InitialCentroids = Sample.Rows([50, 0], [-20, -170], [85, 100]),
            CentroidNames = ["Paris", "Taveuni", "Pole"],
        };

        var fit = KMeans.Fit(Towns(60), options);

        Assert.Equal([10, 30, 20], fit.Sizes.AsEnumerable());
        Assert.Equal(options.CentroidNames, fit.Model.Names);
    }

    [Fact]
    public void Places_metres_apart_and_half_the_world_apart_are_both_told_apart()
    {
        var doors = Sample.Make(40, 2, false, (row, column) => 51.5 + (row % 2 * 1e-4) + (column * row * 1e-7));
        var antipodes = Sample.Rows([10, 20], [-10, -160], [-10, -160.000001]);

        Assert.Equal([20, 20], KMeans.Fit(doors, new KMeansOptions(2) { Metric = Haversine }).Sizes.AsEnumerable());
        Assert.Equal(2, Dbscan.Fit(doors, new DbscanOptions { Metric = Haversine, Eps = 0.001 }).ClusterCount);
        Assert.Equal(0, Dbscan.Fit(antipodes, new() { Metric = Haversine, Eps = 30_000, MinSamples = 3 }).NoiseCount);
        Assert.Equal(20_015.1, Dbscan.Fit(antipodes, new() { Metric = Haversine, MinSamples = 3 }).Eps, 0.1);
    }

    [Fact]
    public void The_silhouettes_series_is_right_for_arcs_of_every_length()
    {
        var spread = Sample.Uniform(200, 2);
        var places = Sample.Make(200, 2, false, (row, column) => 180 * (1 + column) * (spread[row, column] - 0.5));
        int[] labels = [.. places.ToRows().Select(place => place[0] > 20 ? 0 : place[1] > 0 ? 1 : 2)];

        var values = Silhouette.Of(places, labels, new() { Metric = Haversine }).Values;

        var plain = Silhouette.Of(places, labels, new() { Metric = Metric.Custom(Kilometres) }).Values;
        Assert.All(values.Zip(plain), pair => Assert.Equal(pair.Second, pair.First, 1e-12));
    }

    [Fact]
    public void One_place_is_labelled_without_allocating()
    {
        ClusteringOptions[] methods = [new KMeansOptions(3), new DbscanOptions { Eps = 50 }, new HdbscanOptions()];
        double[] place = [-17, -180];
        foreach (var method in methods)
        {
            var model = (method with { Metric = Haversine }).Fit(Towns(120), new FitContext()).Model;
            model.PredictOne(place);

            var before = GC.GetAllocatedBytesForCurrentThread();
            var label = model.PredictOne(place);

            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
            Assert.Equal(0, label);
            Assert.Contains("no latitude", Assert.Throws<ClusteringException>(() =>
                model.PredictOne([91.0, 0])).Message);
        }
    }

    [Fact]
    public void Rows_that_are_no_places_are_refused()
    {
        var options = new KMeansOptions(1) { Metric = Haversine };
        ClusteringException Refusal(params double[][] rows) =>
            Assert.Throws<ClusteringException>(() => KMeans.Fit(Sample.Rows(rows), options));

        Assert.Equal((1, 0), (Refusal([0, 0], [120, 30]).Row, Refusal([0, 0], [120, 30]).Diagnostic.Column));
        Assert.Contains("no longitude", Refusal([0, 400]).Message);
        Assert.Contains("NaN", Refusal([0, double.NaN]).Message);
        Assert.Contains("two columns", Refusal([1, 2, 3]).Message);
        Assert.Contains("latitude first", Assert.Throws<ClusteringException>(() =>
            Pipeline.Fit(Sample.Rows([2, 48]), new(options) { ColumnNames = ["lon", "lat"] })).Message);
    }

    [Theory]
    [InlineData("latitude", "longitude", true), InlineData("pickup_lat", "pickup_lng", true)]
    [InlineData("StartLat", "StartLong", true), InlineData("LAT", "LON", true)]
    [InlineData("flat", "along", false), InlineData("latency", "longest", false), InlineData("x", "y", false)]
    public void Coordinates_under_another_metric_get_a_note_in_place_of_advice_to_scale(
        string first, string second, bool areCoordinates)
    {
        var places = Sample.Make(30, 2, false, (row, column) => column == 0 ? row / 10.0 : row % 2 == 0 ? 179 : -179);
        var pipeline = new PipelineOptions(new KMeansOptions(2)) { ColumnNames = [first, second] };

        var note = Assert.Single(Pipeline.Fit(places, pipeline).Warnings);

        Assert.Contains(areCoordinates ? "Metric = Haversine" : "standard scaling", note);
        Assert.Empty(
            Pipeline.Fit(places, pipeline with { Method = new KMeansOptions(2) { Metric = Haversine } }).Warnings);
    }
}
