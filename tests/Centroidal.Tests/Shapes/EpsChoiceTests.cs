namespace Centroidal.Tests;

public class EpsChoiceTests
{
    [Theory]
    [InlineData("moons", 250, 0), InlineData("moons", 2000, 0), InlineData("moons", 600, 30)]
    [InlineData("circles", 400, 0), InlineData("circles", 1000, 50)]
    [InlineData("blobs", 300, 0), InlineData("blobs", 1500, 100), InlineData("wide blobs", 400, 40)]
    public void Shapes_come_out_whole_and_apart_without_an_eps(string shape, int count, int noise)
    {
        var scores = Enumerable.Range(0, 10).Select(seed =>
        {
            var (rows, truth) = Make(shape, count, seed);
            var labels = Dbscan.Fit(WithNoise(rows, noise, seed), new DbscanOptions()).Labels;
            return Contingency.Of(truth, labels[..count]).AdjustedRandIndex;
        }).ToArray();
        Assert.True(scores.Count(score => score > 0.95) >= 9, string.Join(' ', scores));
    }

    [Fact]
    public void A_raised_eps_is_announced_and_gives_the_same_clusters_on_any_threads_or_when_supplied()
    {
        var points = Generate.Moons(3000, 0.02).Points;

        var result = Dbscan.Fit(points, new DbscanOptions { Threads = 1 });

        Assert.Equal(2, result.ClusterCount);
        Assert.Contains("raised from", Assert.Single(result.Warnings));
        Assert.Equal(points.Count - result.KDistances.EpsIndex, result.CoreRows.Length);
        Assert.Equal(result.Eps, Dbscan.Fit(points, new DbscanOptions { Threads = 4 }).Eps);
        Assert.Equal(result.Labels, Dbscan.Fit(points, new DbscanOptions { Eps = result.Eps }).Labels);
    }

    [Theory]
    [InlineData(2), InlineData(4), InlineData(5), InlineData(40)]
    public void Repeats_do_not_set_eps(int copies)
    {
        var rows = Sample.Rows(Make("blobs", 120, seed: 1).Rows);
        var once = Dbscan.Fit(rows, new DbscanOptions());

        var repeated = Dbscan.Fit(rows.Take([.. Enumerable.Range(0, 120 * copies).Select(i => i / copies)]), new());
        var weighted = Dbscan.Fit(rows.WithWeights([.. Enumerable.Repeat((double)copies, 120)]), new());

        Assert.Equal((once.Eps, once.Eps), (repeated.Eps, weighted.Eps));
        Assert.Equal(once.ClusterCount, repeated.Sizes.Count(size => size > 3 * copies));
        Assert.Contains("Repeated rows counted once", Assert.Single(repeated.Warnings));
    }

    [Theory]
    [InlineData(4, 7, 2), InlineData(2, 9, 5), InlineData(20, 20, 5), InlineData(2, 3, 1), InlineData(1, 1, 5)]
    public void The_middle_of_the_longest_lasting_split_is_taken(double firstGap, double secondGap, double expected)
    {
        // Three runs of close rows, and rungs at 1, 2, ... 9. Three clusters count for more than two.
        double[] starts = [0, 1 + firstGap - 0.1, 2 + firstGap + secondGap - 0.2];
        var points = Sample.Make(15, 1, false, (row, _) => starts[row / 5] + (row % 5 / 4.0));
        var context = new FitContext();
        var search = new NeighborSearch(MetricView.Of(points, default, context), context);

        Assert.Equal(expected,
            EpsStabilitySearch.Steadiest(search, Density.CoreCosts(search, 2, context), 1, 9, context));
    }

    private static (double[][] Rows, int[] Truth) Make(string shape, int count, int seed)
    {
        if (shape == "moons")
        {
            var moons = Generate.Moons(count, 0.05, seed);
            return (moons.Points.ToRows(), [.. moons.Labels]);
        }
        var random = new Random(seed);
        // Every other row is in the first group, so the groups differ in size.
        int[] truth = [.. Enumerable.Range(0, count).Select(row => row % 2 * (shape == "circles" ? 1 : 1 + (row % 3)))];
        return ([.. truth.Select((group, row) => shape switch
        {
            "circles" => OnCircle(1.0 / (1 + group), 2 * Math.PI * row / count),
            "blobs" => [(10 * (group % 2)) + Normal(), (10 * (group / 2)) + Normal()],
            _ => [.. Enumerable.Range(0, 20).Select(column => (column == group ? 8 : 0) + Normal())],
        })], truth);

        double[] OnCircle(double radius, double angle) =>
            [(radius * Math.Cos(angle)) + (0.03 * Normal()), (radius * Math.Sin(angle)) + (0.03 * Normal())];

        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
    }

    /// <summary>The rows, and then some spread evenly over their box.</summary>
    private static Points WithNoise(double[][] rows, int noise, int seed)
    {
        var random = new Random(~seed);
        var box = rows[0].Select((_, column) => (Low: rows.Min(row => row[column]), High: rows.Max(row => row[column])))
            .ToArray();
        return Sample.Make(rows.Length + noise, box.Length, false, (row, column) => row < rows.Length
            ? rows[row][column]
            : double.Lerp(box[column].Low, box[column].High, random.NextDouble()));
    }
}
