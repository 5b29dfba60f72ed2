namespace Centroidal.Tests;

public class ScoreTests
{
    [Fact]
    public void The_table_gives_counts_and_majorities()
    {
        var table = Contingency.Of([5, 5, 8, 8, 8, 5, 8], [0, 0, 0, 2, 2, -1, -1]);
        Assert.Equal([-1, 0, 2], table.Clusters);
        Assert.Equal([5, 8], table.Classes);
        Assert.Equal(
            [2, 1, 0, 0], new[] { table.Count(0, 5), table.Count(0, 8), table.Count(2, 5), table.Count(1, 5) });
        Assert.Equal([new(-1, 5, 1, 2), new(0, 5, 2, 3), new ClusterMajority(2, 8, 2, 2)], table.Majorities);
        Assert.Equal(5.0 / 7, table.Purity);

        var clean = Contingency.Of([5, 5, 8, 8, 8, 5, 8], [0, 0, 0, 2, 2, -1, -1], noise: NoiseRule.Exclude);
        Assert.Equal((0.8, 2, NoiseRule.Exclude), (clean.Purity, clean.NoiseCount, clean.Noise));
    }

    [Theory]
    [InlineData(new[] { 0, 0, 1, 1 }, new[] { 1, 1, 0, 0 }, 1, 1)]
    [InlineData(new[] { 0, 0, 0 }, new[] { 4, 4, 4 }, 1, 1)]
    [InlineData(new[] { 0, 1, 2 }, new[] { 2, 1, 0 }, 1, 1)]
    [InlineData(new[] { 0 }, new[] { 0 }, 1, 1)]
    [InlineData(new[] { 0, 0, 0, 0 }, new[] { 0, 1, 2, 3 }, 0, 0)]
    [InlineData(new[] { 0, 0, 1, 1 }, new[] { 0, 1, 0, 1 }, -0.5, 0)]
    [InlineData(new[] { 0, 0, 1, 2 }, new[] { 0, 0, 1, 1 }, 4.0 / 7, 0.8)]
    public void Agreement_has_its_known_values(int[] truth, int[] labels, double rand, double information)
    {
        var table = Contingency.Of(truth, labels);
        Assert.Equal(rand, table.AdjustedRandIndex, 1e-14);
        Assert.Equal(information, table.NormalizedMutualInformation, 1e-14);
    }

    [Fact]
    public void The_scores_of_pairs_match_a_count_of_pairs()
    {
        var random = new Random(1);
        int[] truth = [.. Enumerable.Range(0, 200).Select(_ => random.Next(5))];
        int[] labels = [.. truth.Select(label => random.Next(3) == 0 ? random.Next(7) : label)];
        var pairs = new double[2, 2];
        for (var i = 0; i < 200; i++)
        {
            for (var j = 0; j < i; j++)
                pairs[truth[i] == truth[j] ? 1 : 0, labels[i] == labels[j] ? 1 : 0]++;
        }
        double tn = pairs[0, 0], fp = pairs[0, 1], fn = pairs[1, 0], tp = pairs[1, 1];
        var expected = 2 * ((tp * tn) - (fn * fp)) / (((tp + fn) * (fn + tn)) + ((tp + fp) * (fp + tn)));
        var table = Contingency.Of(truth, labels);
        Assert.Equal(expected, table.AdjustedRandIndex, 1e-14);
        Assert.Equal((tp + tn) / (tp + tn + fp + fn), table.RandIndex, 1e-14);
        Assert.Equal(tp / Math.Sqrt((tp + fp) * (tp + fn)), table.FowlkesMallowsIndex, 1e-14);
    }

    [Theory]
    [InlineData(new[] { 0, 0, 1, 2 }, new[] { 0, 0, 1, 1 }, 2.0 / 3, 1, 4.0 / 7, 0.7071067811865476)]
    [InlineData(new[] { 0, 0, 1, 1 }, new[] { 0, 1, 0, 1 }, 0, 0, -0.5, 0)]
    [InlineData(new[] { 0, 0, 0, 0 }, new[] { 0, 1, 2, 3 }, 1, 0, 0, 0)]
    [InlineData(new[] { 0, 1, 2 }, new[] { 2, 1, 0 }, 1, 1, 1, 0)]
    [InlineData(new[] { 0, 0, 0 }, new[] { 4, 4, 4 }, 1, 1, 1, 1)]
    public void The_further_scores_have_their_known_values(
        int[] truth, int[] labels, double homogeneity, double completeness, double adjusted, double fowlkesMallows)
    {
        var table = Contingency.Of(truth, labels);
        Assert.Equal(homogeneity, table.Homogeneity, 1e-14);
        Assert.Equal(completeness, table.Completeness, 1e-14);
        Assert.Equal(2 / ((1 / homogeneity) + (1 / completeness)), table.VMeasure, 1e-14);
        Assert.Equal(adjusted, table.AdjustedMutualInformation, 1e-14);
        Assert.Equal(fowlkesMallows, table.FowlkesMallowsIndex, 1e-14);
    }

    [Fact]
    public void Adjusted_mutual_information_is_zero_on_average_over_all_shuffles()
    {
        // Every way to deal 8 rows into clusters of 5, 2 and 1.
        var scores = Enumerable.Range(0, 6561)
            .Select(code => Enumerable.Range(0, 8).Select(row => code / (int)Math.Pow(3, row) % 3).ToArray())
            .Where(labels => Numbering.Sizes(labels, 3) is [5, 2, 1])
            .Select(labels => Contingency.Of([0, 0, 0, 0, 0, 1, 1, 2], labels).AdjustedMutualInformation).ToArray();
        Assert.Equal((168, 1), (scores.Length, scores.Max()));
        Assert.Equal(0, scores.Average(), 1e-14);
    }

    [Theory, InlineData(1e5), InlineData(1e8), InlineData(1e300)]
    public void Chance_information_tends_to_half_the_degrees_of_freedom(double rows) => Assert.Equal(
        1,
        rows * ExpectedInformation.Of([0.2 * rows, 0.3 * rows, 0.5 * rows], [0.4 * rows, 0.6 * rows], rows, 1),
        1e-4);

    [Fact]
    public void Many_rows_and_many_labels_neither_overflow_nor_fill_memory()
    {
        int[] rows = [.. Enumerable.Range(0, 200_000)];
        var halves = Contingency.Of([.. rows.Select(row => row % 2)], [.. rows.Select(row => row % 4)]);
        Assert.Equal(0.5, halves.AdjustedRandIndex, 1e-4);
        var pairs = Contingency.Of(rows, [.. rows.Select(row => row / 2)]);
        Assert.Equal(0, pairs.AdjustedRandIndex, 1e-9);
        Assert.Equal(0, pairs.AdjustedMutualInformation, 1e-9);
    }

    [Fact]
    public void Dispersion_gives_the_values_worked_out_by_hand()
    {
        var points = Sample.Column(0, 2, 10, 14, 30, 30);
        var scores = Dispersion.Of(points, [0, 0, 1, 1, -1, -1]);
        Assert.Equal([30, 1, 12], scores.Centroids.ToValues());
        Assert.Equal(10, scores.Inertia);
        Assert.Equal(((2 * (900 + 1 + 144)) - (86.0 * 86 / 6)) / 2 / (10.0 / 3), scores.CalinskiHarabasz!.Value, 1e-10);
        Assert.Equal(((3.0 / 11) + (3.0 / 11) + (2.0 / 18)) / 3, scores.DaviesBouldin!.Value, 1e-14);
        Assert.Equal(
            3.0 / 11, Dispersion.Of(points, [0, 0, 1, 1, -1, -1], NoiseRule.Exclude).DaviesBouldin!.Value, 1e-14);

        var one = Dispersion.Of(Sample.Column(0, 1).WithWeights([2, 2]), [3, 3]);
        Assert.Equal((1, null, null), (one.Inertia, one.CalinskiHarabasz, one.DaviesBouldin));
        Assert.Null(Dispersion.Of(Sample.Column(0, 1), [0, 1]).CalinskiHarabasz);
    }

    [Fact]
    public void Weights_are_repeats_in_every_score()
    {
        var (points, weights) = (Sample.Blobs(100, 9, 4), Repeated.Weights(100));
        int[] labels = [.. Enumerable.Range(0, 100).Select(row => row == 0 ? 9 : row % 4)];
        int[] truth = [.. Enumerable.Range(0, 100).Select(row => row < 70 ? row % 4 : row % 3)];
        Near.Equal(
            Agreement(Contingency.Of(Repeated.Labels(truth), Repeated.Labels(labels))),
            Agreement(Contingency.Of(truth, labels, weights)));
        Near.Equal(
            Agreement(Contingency.Of(truth, labels)),
            Agreement(Contingency.Of(truth, labels, [.. weights.Select(_ => 0.01)])));
        Near.Equal(
            Spread(Dispersion.Of(points.Take(Repeated.Rows(100)), Repeated.Labels(labels))),
            Spread(Dispersion.Of(points.WithWeights(weights), labels)), 1e-13);

        static double[] Agreement(Contingency x) =>
        [
            x.Purity, x.AdjustedRandIndex, x.NormalizedMutualInformation, x.AdjustedMutualInformation, x.Homogeneity,
            x.Completeness, x.RandIndex, x.FowlkesMallowsIndex,
        ];
        static double[] Spread(Dispersion x) => [x.Inertia, x.CalinskiHarabasz!.Value, x.DaviesBouldin!.Value];
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        Assert.Throws<ClusteringException>(() => Contingency.Of([0, 1], [0]));
        Assert.Throws<ClusteringException>(() => Contingency.Of([], []));
        Assert.Throws<ClusteringException>(() => Contingency.Of([0], [-1], noise: NoiseRule.Exclude));
        Assert.Throws<ClusteringException>(() => Dispersion.Of(Sample.Column(1), [-1], NoiseRule.Exclude));
        var bad = Sample.Rows([0, 0], [1, double.NaN]);
        var error = Assert.Throws<ClusteringException>(() => Dispersion.Of(bad, [0, 1]));
        Assert.StartsWith("Row 2 holds NaN in column 2", error.Message);
    }

    [Fact]
    public void Kneedle_finds_a_bend_and_nothing_else()
    {
        double[] x = [1, 2, 3, 4, 5, 6, 7, 8];
        Assert.Equal(2, Kneedle.Elbow(x, [100, 50, 10, 9, 8, 7, 6, 5]));
        Assert.Null(Kneedle.Elbow(x, [100, 50, 10, 9, 8, 7, 6, 5], sensitivity: 6));
        Assert.Null(Kneedle.Elbow(x, [8, 7, 6, 5, 4, 3, 2, 1]));
        Assert.Null(Kneedle.Elbow(x, [3, 3, 3, 3, 3, 3, 3, 3]));
        Assert.Equal(1, Kneedle.Elbow([1, 2, 50, 100], [90, 10, 5, 0]));
        Assert.Throws<ClusteringException>(() => Kneedle.Elbow([1, 1, 2], [3, 2, 1]));
    }

    [Fact]
    public void Generated_rows_have_the_promised_shapes()
    {
        var blobs = Generate.Blobs(3002, 4, 3, deviation: 0.5, seed: 3);
        Assert.Equal([1001, 1001, 1000], Numbering.Sizes(blobs.Labels.AsSpan(), 3));
        Assert.Equal(0.25, Dispersion.Of(blobs.Points, blobs.Labels).Inertia / (3002 * 4), 0.01);
        Assert.Equal(blobs.Points.ToValues(), Generate.Blobs(3002, 4, 3, 0.5, seed: 3).Points.ToValues());
        Assert.NotEqual(blobs.Points.GetRow(0), Generate.Blobs(3002, 4, 3, 0.5, seed: 4).Points.GetRow(0));

        var moons = Generate.Moons(5);
        var sorted = moons.Points.ToRows().Select((row, i) => (Row: row, Label: moons.Labels[i]))
            .OrderBy(x => x.Label).ThenBy(x => x.Row[0]);
        Near.Equal([-1, 0, 1, 0, 0, 0.5, 1, -0.5, 2, 0.5], sorted.SelectMany(x => x.Row));
    }
}
