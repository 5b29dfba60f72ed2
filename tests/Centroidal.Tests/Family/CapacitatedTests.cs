using System.Globalization;

namespace Centroidal.Tests;

public class CapacitatedTests
{
    [Fact]
    public void The_priority_rule_serves_demand_over_distance_first()
    {
        // Priorities 3, 2, infinity and 0.1: the last row of the first three to be served finds cluster 0 full.
        Assert.Equal([0, 1, 0, 1], Rule([1, 2, 0, 20], [3, 4, 2, 1], capacity: 6));
        // Neither of the last two fits its nearest cluster, and the heavier takes the only room left.
        Assert.Equal([0, -1, 1], Rule([0, 1, 4], [5, 3, 4], capacity: 5));

        static int[] Rule(double[] values, double[] demands, double capacity)
        {
            var (rows, labels) =
                (MetricView.Of(Sample.Column(values), default, new FitContext(1)), new int[values.Length]);
            PriorityRule.Assign(rows, rows.Beside(Sample.Column(0, 10)),
                new Demands(rows.Points, demands, capacity, 2, true), labels, new FitContext(1));
            return labels;
        }
    }

    [Theory]
    [InlineData(DemandInitialization.None)]
    [InlineData(DemandInitialization.HeaviestRows)]
    [InlineData(DemandInitialization.KMeansPlusPlus)]
    public void A_row_that_does_not_fit_goes_to_the_other_cluster(DemandInitialization start)
    {
        var result = CapacitatedKMeans.Fit(
            Sample.Column(0, 1, 3, 10, 11),
            new(2, 0.3) { Demands = [0.2, 0.1, 0.1, 0.1, 0.1], DemandInitialization = start });
        Assert.Equal([1, 1, 0, 0, 0], result.Labels.ToArray());
        Assert.Equal([8, 0.5], result.Centroids.ToValues());
        Assert.Equal(25 + 4 + 9 + 0.5, result.Inertia);
        Family.Close([0.3, 0.3], result.Loads);
        Assert.True(result.IsFeasible);
    }

    [Fact]
    public void Infeasible_input_is_an_error_with_the_numbers_or_marks_rows()
    {
        var rows = Sample.Column(0, 1, 10);
        Family.Refused(() => CapacitatedKMeans.Fit(rows, new(2, 10) { Demands = [8, 7, 6] }), "21", "20", "at least 3");
        Family.Refused(() => CapacitatedKMeans.Fit(rows, new(2, 10) { Demands = [1, 11, 1] }), "Row 2", "11", "10");
        Family.Refused(() => CapacitatedKMeans.Fit(rows, new(2, 10) { Demands = [6, 6, 6] }), "1 of the 3 rows", "18");
        var result = CapacitatedKMeans.Fit(rows, new(2, 10) { Demands = [1, 11, 1], AllowUnassigned = true });
        Assert.Equal((-1, false, 0.0), (result.Labels[1], result.IsFeasible, result.Inertia));
        Assert.Equal([0, 10], result.Centroids.ToValues().Order());
        Assert.Contains("labelled -1", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Bad_settings_are_refused()
    {
        var rows = Sample.Column(0, 1, 10);
        Family.Refused(() => CapacitatedKMeans.Fit(rows, new(2, 0)), "capacity");
        Family.Refused(() => CapacitatedKMeans.Fit(rows, new(2, 5) { Demands = [1, 1] }), "2 demands", "3 rows");
        Family.Refused(() => CapacitatedKMeans.Fit(rows, new(2, 5) { Demands = [1, 1, double.NaN] }), "Row 3");
        Family.Refused(() => CapacitatedKMeans.Fit(rows, new(2, 5) { Metric = Metric.Dot }), "dot product");
        Family.Refused(() =>
            CapacitatedKMeans.Fit(rows,
                new(2, 5) { DemandInitialization = DemandInitialization.HeaviestRows, Restarts = 2 }), "restart");
        Family.Refused(() =>
            CapacitatedKMeans.Fit(rows,
                new(2, 5) { DemandInitialization = DemandInitialization.KMeansPlusPlus, InitialCentroids = rows }),
            "Choose one");
    }

    [Fact]
    public void Weights_multiply_demands()
    {
        var result = CapacitatedKMeans.Fit(Sample.Column(0, 1, 10, 0.2).WithWeights([3, 1, 1, 0]), new(2, 3));
        Assert.Equal([0, 1, 1, 0], result.Labels.ToArray());
        Assert.Equal([3, 2], result.Loads.ToArray());
    }

    [Fact]
    public void Packings_without_any_slack_are_found()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            // Each cluster's capacity, cut at random.
            var (random, k) = (new Random(seed), 2 + (seed % 7));
            double[] demands = [.. Enumerable.Range(0, k).SelectMany(_ =>
            {
                int[] cuts = [0, .. Enumerable.Range(0, 2 + (seed % 5)).Select(_ => random.Next(101)).Order(), 100];
                return cuts.Zip(cuts.Skip(1), (low, high) => (double)(high - low));
            })];
            var result =
                CapacitatedKMeans.Fit(Sample.Uniform(demands.Length, 2, seed), new(k, 100) { Demands = demands });
            Assert.All(Enumerable.Range(0, k), cluster =>
                Assert.Equal(100, result.RowsOf(cluster).Sum(row => demands[row])));
        }
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    [InlineData("manhattan")]
    public void No_move_or_swap_improves_the_result(string name)
    {
        var (rows, metric) = (Sample.Blobs(120, 3, 3), Metric.Parse(name));
        double[] demands = [.. Enumerable.Range(0, 120).Select(row => 1.0 + (row * 7 % 5))];
        var options = new CapacitatedOptions(5, 75) { Demands = demands, Metric = metric };
        var result = CapacitatedKMeans.Fit(rows, options);
        Assert.True(result.Cost < CapacitatedKMeans.Fit(rows, options with { LocalSearch = false }).Cost);
        Family.Same(result, CapacitatedKMeans.Fit(rows, options with { Threads = 1 }));
        foreach (var (x, y) in Enumerable.Range(0, 120 * 120).Select(pair => Math.DivRem(pair, 120)))
        {
            var (a, b) = (result.Labels[x], result.Labels[y]);
            if (result.Loads[b] + demands[x] <= 75)
                Assert.True(Change(x, a, b) > -1e-7);
            if (result.Loads[b] + demands[x] - demands[y] <= 75 && result.Loads[a] + demands[y] - demands[x] <= 75)
                Assert.True(Change(x, a, b) + Change(y, b, a) > -1e-7);
        }

        double Change(int row, int from, int to) =>
            Plain.Cost(rows.GetRow(row), result.Centroids.GetRow(to), metric) - Plain.Cost(
                rows.GetRow(row), result.Centroids.GetRow(from), metric);
    }

    [Fact]
    public void A_saved_model_places_new_rows_in_empty_clusters()
    {
        var fitted = CapacitatedKMeans.Fit(Sample.Column(0, 10), new(2, 5) { InitialCentroids = Sample.Column(0, 10) })
            .Model;
        var (model, rows) = (Family.Reload(fitted, CapacitatedModel.Read), Sample.Column(1, 2, 3));
        Assert.Equal([0, 0, 0], model.Predict(rows));
        Assert.Equal([0, 0, 1], model.Predict(rows, [2, 3, 4]));
        Assert.Equal(1 + 4 + 49, model.Assign(rows, [2, 3, 4]).Inertia);
        Assert.Equal(1, model.Predict(rows, [4, 4, 4], allowUnassigned: true).Count(label => label < 0));
        Family.Refused(() => model.Predict(rows, [4, 4, 4]), "12", "10");
        Family.Refused(() => model.Predict(Sample.Column(1, double.NaN), [1, 1]), "Row 2");
        Family.Refused(() => Family.Reload(fitted, CapacitatedModel.Read, json => json["capacity"] = -1), "capacity");
    }

    [Theory]
    [InlineData("SJC1")]
    [InlineData("SJC2")]
    [InlineData("SJC4a")]
    [InlineData("Doni1")]
    [InlineData("P3038_600")]
    public void Public_instances_are_solved_better_than_by_the_priority_rule(string name)
    {
        var lines = File.ReadLines(Repository.PublicData($"capacitated/{name}.dat"))
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .Select(cells => cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())
            .Where(cells => cells.Length > 0).ToArray();
        var rows = Points.From(lines.Skip(1).Select(cells => cells[..2]));
        double[] demands = [.. lines.Skip(1).Select(cells => cells[3])];
        var options = new CapacitatedOptions((int)lines[0][1], lines[1][2]) { Demands = demands };
        var result = CapacitatedKMeans.Fit(rows, options);
        var ruled = CapacitatedKMeans.Fit(rows, options with { LocalSearch = false, AllowUnassigned = true });
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{name}: {result.Inertia:G6}; by the rule {ruled.Inertia:G6}, {ruled.NoiseCount} unplaced");
        Assert.DoesNotContain(-1, result.Labels);
        Assert.All(Enumerable.Range(0, options.ClusterCount), cluster =>
            Assert.InRange(result.RowsOf(cluster).Sum(row => demands[row]), 0, options.Capacity));
        Assert.True(result.Inertia <= ruled.Inertia);
    }
}
