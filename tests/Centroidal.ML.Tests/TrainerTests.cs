using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Centroidal.ML.Tests;

public sealed class TrainerTests
{
    private readonly MLContext ml = new(seed: 3);
    private readonly List<string> log = [];
    private readonly Points blobs = Sample.Blobs(300, 3, blobs: 4, single: true);

    public TrainerTests() => ml.Log += (_, entry) => log.Add(entry.Message);

    private ClusteringCatalog.ClusteringTrainers Trainers => ml.Clustering.Trainers;

    [Fact]
    public void The_centres_are_those_of_a_direct_fit_with_the_contexts_seed_and_the_weights()
    {
        var rows = Sample.Uniform(500, 3, single: true);
        double[] weights = [.. Enumerable.Range(0, 500).Select(row => (double)(row % 4))];
        var model = Trainers.CentroidalKMeans("Features", "Weight", 30).Fit(View(rows, weights)).Model;
        var (weighted, options) = (rows.WithWeights(weights), StandIn(30));
        Assert.Equal(Centres(weighted, options), Centres(model));
        Assert.NotEqual(Centres(weighted, options with { Seed = 0 }), Centres(model));
        Assert.NotEqual(Centres(rows, options), Centres(model));
    }

    [Fact]
    public void Hashed_words_stay_sparse_from_the_view_to_the_saved_model()
    {
        // Held dense, these rows would take 2.5 GB.
        var random = new Random(1);
        var data = ml.Data.LoadFromEnumerable([.. Enumerable.Range(0, 600).Select(row => new Note
        {
            Text = string.Join(' ', Enumerable.Range(0, 12).Select(_ => $"t{row % 3}w{random.Next(20)}")),
        })]);
        var words = ml.Transforms.Text.ProduceHashedWordBags("Features", "Text", numberOfBits: 20);
        var model = words.Append(Trainers.CentroidalKMeans(numberOfClusters: 3)).Fit(data);
        using var saved = new MemoryStream();
        ml.Model.Save(model, data.Schema, saved);
        var scored = ml.Model.Load(saved, out _).Transform(data);

        var (points, exact) = (scored.ToPoints(), model.LastTransformer.Model.ToKMeansModel());
        Assert.True(points.IsSparse && exact.Centroids.IsSparse);
        int[] topics = [.. Enumerable.Range(0, 600).Select(row => row % 3)];
        Assert.Equal(topics, scored.GetColumn<uint>("PredictedLabel").Select(label => (int)label - 1));
        Assert.Equal(topics, exact.Predict(points));
    }

    [Fact]
    public void The_options_of_the_trainer_that_is_replaced_take_effect()
    {
        var rows = Sample.Uniform(500, 3, single: true);
        var model = Trainers.CentroidalKMeans(new KMeansTrainer.Options
        {
            NumberOfClusters = 7,
            InitializationAlgorithm = KMeansTrainer.InitializationAlgorithm.Random,
            MaximumNumberOfIterations = 2,
            NumberOfThreads = 1,
        }).Fit(View(rows)).Model;
        var own = StandIn(7) with { Initialization = Initialization.Random, MaxIterations = 2 };
        Assert.Equal(Centres(rows, own), Centres(model));
        Assert.Contains(log, line => line.Contains(Assert.Single(KMeans.Fit(rows, own).Warnings)));
    }

    [Fact]
    public void Very_many_rows_start_from_a_sample_and_the_log_says_so()
    {
        var rows = Sample.Blobs(140_000, 3, 3, single: true);
        var model = Trainers.CentroidalKMeans(numberOfClusters: 3).Fit(View(rows)).Model.ToKMeansModel();
        Assert.Contains(log, line => line.Contains("came from a sample"));
        Assert.InRange(model.Assign(rows).Inertia / KMeans.Fit(rows, StandIn(3)).Inertia, 0.999, 1.001);
    }

    [Fact]
    public void The_columns_and_the_metrics_are_those_of_the_trainer_that_is_replaced()
    {
        var data = View(blobs);
        var ours = Trainers.CentroidalKMeans(numberOfClusters: 4).Fit(data).Transform(data);
        var theirs = Trainers.KMeans(numberOfClusters: 4).Fit(data).Transform(data);
        Assert.Equal(Describe(theirs), Describe(ours));

        var direct = KMeans.Fit(blobs, StandIn(4));
        var metrics = ml.Clustering.Evaluate(ours, featureColumnName: "Features");
        Assert.Equal(direct.Inertia / blobs.Count, metrics.AverageDistance, 1e-3);
        Assert.Equal(direct.Labels.Select(label => (uint)label + 1), ours.GetColumn<uint>("PredictedLabel"));
        Assert.Equal(3, ml.Clustering.CrossValidate(data, Trainers.CentroidalKMeans(), numberOfFolds: 3).Count);

        static IEnumerable<string> Describe(IDataView view) => view.Schema.Select(column =>
            $"{column.Name} {column.Type} {string.Join(' ', column.Annotations.Schema.Select(each => each.Name))}");
    }

    [Fact]
    public void A_saved_pipeline_predicts_in_a_context_that_knows_nothing_of_Centroidal()
    {
        var data = View(blobs);
        var model = ml.Transforms.NormalizeMeanVariance("Features")
            .Append(Trainers.CentroidalKMeans(numberOfClusters: 4))
            .Append(ml.Transforms.CopyColumns("Cluster", "PredictedLabel")).Fit(data);
        using var file = new MemoryStream();
        ml.Model.Save(model, data.Schema, file);

        var other = new MLContext();
        using var engine = other.Model.CreatePredictionEngine<Row, Prediction>(other.Model.Load(file, out _));
        var expected = ml.Data.CreateEnumerable<Prediction>(model.Transform(data), reuseRowObject: false).ToArray();
        var actual = Rows(blobs).Select(engine.Predict).ToArray();
        Assert.Equal(expected.Select(row => row.PredictedLabel), actual.Select(row => row.PredictedLabel));
        Assert.Equal(expected.Select(row => row.Score), actual.Select(row => row.Score));
        Assert.Equal(4, actual.DistinctBy(row => row.PredictedLabel).Count());
    }

    [Theory]
    [InlineData("cosine")]
    [InlineData("dot")]
    public void Rows_are_labelled_by_direction(string metric)
    {
        var options = new KMeansOptions(4) { Metric = Metric.Parse(metric) };
        var model = Trainers.CentroidalKMeans(options).Fit(View(blobs));
        var expected = KMeans.Fit(blobs, options).Labels.ToArray();
        Assert.Equal(expected, model.Transform(View(blobs)).GetColumn<uint>("PredictedLabel").Select(x => (int)x - 1));
        Assert.Equal(expected, model.Model.ToKMeansModel(options.Metric).Predict(blobs));
    }

    [Fact]
    public void Rows_with_missing_values_are_left_out_with_a_warning()
    {
        Row[] bad =
        [
            new() { Features = [float.NaN, 0, 0], Weight = 1 }, new() { Features = [9, 9, 9], Weight = float.NaN },
            new() { Features = [0, 0, float.PositiveInfinity], Weight = 1 },
        ];
        var data = ml.Data.LoadFromEnumerable([bad[0], .. Rows(blobs), .. bad[1..]]);
        var model = Trainers.CentroidalKMeans("Features", "Weight", 4).Fit(data).Model;
        Assert.Equal(Centres(blobs, StandIn(4)), Centres(model));
        Assert.Contains(log, line => line.Contains("left out of the fit: 3"));
        var unusable = ml.Data.LoadFromEnumerable(bad[..1]);
        Refused(DiagnosticCode.MissingCell, () => Trainers.CentroidalKMeans().Fit(unusable));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(1e5, true)]
    public void A_warning_tells_when_float32_scores_lose_the_labels(double offset, bool lost)
    {
        var rows = blobs.Map(value => value + offset);
        var model = Trainers.CentroidalKMeans(numberOfClusters: 4).Fit(View(rows));
        var scored = model.Transform(View(rows)).GetColumn<uint>("PredictedLabel").Select(label => (int)label - 1);
        Assert.Equal(lost, !model.Model.ToKMeansModel().Predict(rows).SequenceEqual(scored));
        Assert.Equal(lost, log.Exists(line => line.Contains("float32")));
    }

    [Fact]
    public void What_cannot_be_fitted_is_refused()
    {
        var data = View(blobs, [.. Enumerable.Range(0, blobs.Count).Select(row => 5.0 - row)]);
        var negative = Refused(
            DiagnosticCode.InvalidWeight, () => Trainers.CentroidalKMeans("Features", "Weight").Fit(data));
        Assert.StartsWith("Row 7 ", negative.Message);
        Refused(DiagnosticCode.InvalidWeight, () => Trainers.CentroidalKMeans("Features", "Features").Fit(data));
        Refused(DiagnosticCode.UnknownColumn, () => Trainers.CentroidalKMeans("features").Fit(data));
        Refused(DiagnosticCode.Unsupported, () => Trainers.CentroidalKMeans("Weight").Fit(data));
        Refused(DiagnosticCode.NoRows, () => Trainers.CentroidalKMeans().Fit(ml.Data.LoadFromEnumerable<Row>([])));
        Refused(DiagnosticCode.Unsupported,
            () => Trainers.CentroidalKMeans(new KMeansOptions(2) { Metric = Metric.Manhattan }));
    }

    private static KMeansOptions StandIn(int k) => new(k) { Seed = 3 };

    private static ClusteringException Refused(DiagnosticCode code, Action action)
    {
        var error = Assert.Throws<ClusteringException>(action);
        Assert.Equal(code, error.Code);
        return error;
    }

    private static double[] Centres(Points rows, KMeansOptions options) =>
        KMeans.Fit(rows, options).Centroids.ToValues();

    private static double[] Centres(KMeansModelParameters model) => model.ToKMeansModel().Centroids.ToValues();

    private static IEnumerable<Row> Rows(Points rows, double[] weights = null) => rows.ToRows().Select((row, i) =>
        new Row { Features = Array.ConvertAll(row, value => (float)value), Weight = (float)(weights?[i] ?? 1) });

    private IDataView View(Points rows, double[] weights = null) => ml.Data.LoadFromEnumerable(Rows(rows, weights));

    public sealed class Row
    {
        [VectorType(3)]
        public float[] Features { get; set; }

        public float Weight { get; set; }
    }

    public sealed class Note
    {
        public string Text { get; set; }
    }

    public sealed class Prediction
    {
        public uint PredictedLabel { get; set; }

        public float[] Score { get; set; }
    }
}
