namespace Centroidal.Tests;

public class CategoryTests
{
    private static readonly StepOptions Standard = new ScalerOptions(Scaling.Standard);

    public static TheoryData<string> Methods => [.. MethodsByName.Keys];

    private static Dictionary<string, ClusteringOptions> MethodsByName => new()
    {
        ["kmeans"] = new KMeansOptions(3),
        ["cosine"] = new KMeansOptions(3) { Metric = Metric.Cosine },
        ["soft"] = new SoftOptions(3),
        ["medoids"] = new KMedoidsOptions(3) { Metric = Metric.Manhattan },
        ["ward"] = new AgglomerativeOptions(3),
        ["dbscan"] = new DbscanOptions { Eps = 2, MinSamples = 5 },
    };

    [Fact]
    public void Codes_follow_the_numbers_and_keep_their_weights()
    {
        TextColumn[] columns = [new("size", ["s", "l", "", "s"]), new("floor", ["10", "9", "9", null])];
        var categories = Categories.Fit(columns);
        Assert.Equal<IEnumerable<string>>([["l", "s"], ["9", "10"]], categories.Values);
        var rows = categories.Append(Sample.Column(5, 6, 7, 8).WithWeights([1, 2, 3, 4]), columns);
        Assert.Equal([[5, 1, 1], [6, 0, 0], [7, -1, 0], [8, 1, -1]], rows.ToRows());
        Assert.Equal([1, 2, 3, 4], rows.Weights.ToArray());
        Assert.Equal([[1, 1], [0, 0], [-1, 0], [1, -1]], categories.Append(null, columns).ToRows());
    }

    [Fact]
    public void Another_formats_spelling_of_a_value_gets_its_code_unless_two_values_are_spelled_alike()
    {
        var categories = new Categories(["kind"], [["TRUE", "2", "mW", "MW"]]);
        var rows = categories.Append(null, [new TextColumn("kind", ["true", "2.0", "MW", "mw", "2.5"])]);
        Assert.Equal([0, 1, 3, -1, -1], rows.ToValues());
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(150)]
    public void A_column_has_the_variance_of_one_scaled_number_however_many_values_it_has(int values)
    {
        // Squaring makes the values unequally common.
        var numbers = Sample.Uniform(600, 2).WithWeights(Repeated.Weights(600));
        TextColumn[] columns = [Column("kind", 600, row => $"v{(int)(values * Math.Pow(numbers[row, 0], 2))}")];
        var rows = Fit(numbers, columns, new KMeansOptions(1), Standard).Transformed;
        var total = Enumerable.Range(0, 600).Sum(rows.Weight);
        Assert.Equal(3, Dispersion.Of(rows, new int[600]).Inertia / total, 1e-9);
    }

    [Fact]
    public void Unscaled_numbers_lend_it_their_median_variance()
    {
        TextColumn[] columns = [new("kind", ["a", "b", "a", "b"])];
        var numbers = Sample.Rows([-1, -3, 7], [-1, -3, 7], [1, 3, 7], [1, 3, 7]);
        var encoder = Assert.IsType<OneHotEncoder>(Assert.Single(Fit(numbers, columns, new KMeansOptions(1)).Steps));
        // The variances that count are 1 and 9, and two equally common indicators have 1/2 between them.
        Assert.Equal(Math.Sqrt(5 / 0.5), Assert.Single(encoder.Weights), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Any_method_finds_groups_that_lie_only_in_the_answers(string method)
    {
        var fit = Fit(Sample.Uniform(150, 1), Answers(150), MethodsByName[method], Standard);
        var groups = Enumerable.Range(0, 150).Select(row => row % 3).ToArray();
        Assert.Equal(1, Contingency.Of(groups, fit.Labels).AdjustedRandIndex, 1e-12);
    }

    [Fact]
    public void Centres_hold_the_commonest_value_by_weight_and_its_share()
    {
        var numbers = Sample.Column(0, 0, 0, 0, 100, 100).WithWeights([1, 1, 6, 5, 1, 1]);
        TextColumn[] columns = [new("plan", ["a", "a", "b", "", "a", "a"])];
        var start = Sample.Rows([0, 1], [100, 0]);
        var fit = Fit(numbers, columns, new KMeansOptions(2) { InitialCentroids = start, MaxIterations = 1 },
            new ScalerOptions(Scaling.Center));
        var labels = fit.Labels;
        Assert.Equal(labels[2], labels[3]);
        Assert.Equal(1, fit.Centroids[labels[2], 1]);
        Assert.Equal(0, fit.Centroids[labels[4], 1]);
        Assert.Equal(new CategoryShare("plan", "a", 1, 0.4), fit.SharesOf(labels[4], 0)[0]);
        Assert.Throws<ArgumentOutOfRangeException>(() => fit.SharesOf(0, 1));
    }

    [Fact]
    public void A_saved_model_takes_a_value_that_it_never_saw_as_the_average_and_says_so()
    {
        var fit = Fit(null, Answers(30), new KMeansOptions(3));
        using var stream = new MemoryStream();
        fit.Model.Save(stream);
        stream.Position = 0;
        var model = ModelFile.Load<PipelineModel>(stream);

        var notes = new List<Diagnostic>();
        TextColumn[] columns = [.. Answers(3).Select(column => column.Name == "q1"
            ? column with { Values = ["typo", "", column.Values[2]] }
            : column)];
        var rows = model.Categories.Append(null, columns, notes);
        Assert.Equal(fit.Labels.Take(3), model.Predict(rows));
        Assert.StartsWith(
            "Column 'q1' has values that the fit never saw, in 1 row: 'typo'.", Assert.Single(notes).Message);
        var third = ((OneHotEncoder)model.Steps[0]).Weights[0] / 3;
        Near.Equal([third, third, third], model.Transform(rows).GetRow(0)[..3], 1e-12);
    }

    [Fact]
    public void What_cannot_be_categories_is_refused_with_a_reason()
    {
        Assert.Contains("'id' has 1001 different values", Refusal(() =>
            Categories.Fit([Column("id", 1001, row => $"n{row}")])));
        Assert.Contains("has no values", Refusal(() => Categories.Fit([new TextColumn("blank", ["", null])])));
        var (columns, numbers) = (Answers(9), Sample.Uniform(9, 2));
        var categories = Categories.Fit(columns);
        Assert.Contains("in that order", Refusal(() => categories.Append(numbers, columns[1..])));
        Assert.Contains("cells of 'q1'", Refusal(() => categories.Append(Sample.Uniform(8, 2), columns)));
        Assert.Contains("Put OneHotOptions before", Refusal(() =>
            Fit(numbers, columns, new KMeansOptions(2), new PcaOptions(1))));
        Assert.Contains("not the code of a category", Refusal(() =>
            Pipeline.Fit(Sample.Uniform(9, 6), new(new KMeansOptions(2)) { Steps = [new OneHotOptions(categories)] })));

        static string Refusal(Func<object> call) => Assert.Throws<ClusteringException>(call).Message;
    }

    private static TextColumn Column(string name, int count, Func<int, string> cell) =>
        new(name, [.. Enumerable.Range(0, count).Select(cell)]);

    /// <summary>Four questions, which row i answers as group i mod 3 does.</summary>
    private static TextColumn[] Answers(int count) => [.. Enumerable.Range(1, 4)
        .Select(question => Column($"q{question}", count, row => $"a{(row + question) % 3}"))];

    private static PipelineResult Fit(
        Points numbers, TextColumn[] columns, ClusteringOptions method, params StepOptions[] before)
    {
        var categories = Categories.Fit(columns);
        return Pipeline.Fit(
            categories.Append(numbers, columns), new(method) { Steps = [.. before, new OneHotOptions(categories)] });
    }
}
