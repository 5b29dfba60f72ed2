using System.Text;

namespace Centroidal.Tests;

public class HdbscanTests
{
    [Theory]
    [InlineData("euclidean", 2, 5, 5), InlineData("euclidean", 3, 12, 3), InlineData("euclidean", 20, 4, 1)]
    [InlineData("cosine", 12, 6, 6), InlineData("manhattan", 4, 5, 11), InlineData("minkowski:3", 2, 2, 2)]
    public void The_clusters_are_those_of_the_definition(string name, int dimensions, int minSize, int minSamples)
    {
        var options = new HdbscanOptions { Metric = Metric.Parse(name), MinSize = minSize, MinSamples = minSamples };
        var points = Sample.Blobs(330, dimensions, 6, side: dimensions < 8 ? 14 : 5, single: dimensions > 10);

        var result = AssertDefinition(points, options);

        Assert.True(result.ClusterCount > 2);
    }

    [Theory]
    [InlineData(1, 150, 3), InlineData(2, 25, 4), InlineData(2, 9, 5), InlineData(9, 2, 2)]
    public void Ties_and_copies_are_settled_whatever_the_order_of_the_rows(int dimensions, int side, int minSize)
    {
        var (points, options) = (Sample.Grid(300, dimensions, side), new HdbscanOptions { MinSize = minSize });
        int[] backwards = [.. Enumerable.Range(0, points.Count).Reverse()];

        var result = AssertDefinition(points, options);

        var reversed = Hdbscan.Fit(points.Take(backwards), options);
        Assert.True(result.ClusterCount > 2);
        Assert.Equal(Naive.Partition(result.Labels), Naive.Partition(reversed.Labels.Reverse()));
        var (weighted, repeated, origins) = Naive.Weigh(points, seed: 3);
        var (byWeight, byRepeats) = (Hdbscan.Fit(weighted, options), Hdbscan.Fit(repeated, options));
        Assert.Equal(byRepeats.Labels, origins.Select(row => byWeight.Labels[row]));
        Assert.Equal(byRepeats.Strengths, origins.Select(row => byWeight.Strengths[row]));
    }

    [Theory]
    [InlineData(2, false), InlineData(24, true)]
    public void Boruvka_finds_Prims_tree_with_few_searches(int dimensions, bool isFiltered)
    {
        var context = new FitContext(4);
        var rows = MetricView.Of(Sample.Blobs(5000, dimensions, 9, side: 9), default, context);
        var search = new NeighborSearch(rows, context);

        var forest = new BoruvkaForest(search, 1, context);

        var prim = new ReachabilityWalk(search.Tree, forest.CoreCosts, double.PositiveInfinity, "", context);
        Assert.Equal(isFiltered, search.IsFiltered);
        Assert.Equal(prim.Reachabilities.Order().SkipLast(1), forest.Edges.Select(edge =>
            Math.Sqrt(edge.Height)).Order());
        Assert.InRange(new BoruvkaForest(search, 5, context).Searches, 1, 3 * rows.Count);
    }

    [Fact]
    public void A_far_row_is_noise_and_strengths_fall_towards_a_clusters_edge()
    {
        var points = Sample.Column(0, 1, 2, 3, 4, 5, 100, 101, 102, 103, 104, 105, 1e6);

        var result = Hdbscan.Fit(points, new HdbscanOptions());

        Assert.Equal([0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, -1], result.Labels.AsEnumerable());
        Assert.Equal([0, 0.25, 0.5, 0.5, 0.25, 0, 0, 0.25, 0.5, 0.5, 0.25, 0, 0], result.Strengths.AsEnumerable());
        Assert.Equal([new Merge(0, 1, 95, 12)], result.Merges);
        Assert.Empty(result.Warnings);
        // The clusters part at 95, so a new row needs five rows within that distance.
        var others = Sample.Column(2.5, 99, -91, -92, 9e5);
        Assert.Equal([0, 1, 0, -1, -1], result.Model.Predict(others));
        Assert.Equal([0.375, 0, 0, 0, 0], result.Model.Strengths(others));
    }

    [Fact]
    public void Moons_and_groups_of_different_density_need_no_setting()
    {
        var moons = Generate.Moons(400, 0.05);
        var blobs = Sample.Blobs(300, 2, 1, side: 0);
        var uneven = Sample.Make(300, 2, false, (row, column) =>
            row % 3 < 2 ? (row % 3) + (0.05 * blobs[row, column]) : 30 + (3 * blobs[row, column]));

        Assert.InRange(
            Contingency.Of(moons.Labels, Hdbscan.Fit(moons.Points, new()).Labels).AdjustedRandIndex, 0.99, 1);
        Assert.Equal([100, 100, 100], Hdbscan.Fit(uneven, new()).Sizes.AsEnumerable());
    }

    [Theory]
    [InlineData("euclidean", 2), InlineData("euclidean", 30), InlineData("cosine", 12), InlineData("manhattan", 9)]
    public void One_row_gets_the_batchs_label_without_allocating(string name, int dimensions)
    {
        var (points, _, _) = Naive.Weigh(Sample.Blobs(900, dimensions, 5), seed: 1);
        var model = Hdbscan.Fit(points, new HdbscanOptions { Metric = Metric.Parse(name), MinSize = 20 }).Model;
        double[][] rows = [.. Sample.Blobs(100, dimensions, 5).Map(x => x + 0.4).ToRows(),
            .. Sample.Uniform(100, dimensions).Map(x => 90 * (x - 0.5)).ToRows()];
        var (expected, labels) = (model.Predict(Sample.Rows(rows)), new int[rows.Length]);
        model.PredictOne(rows[0]);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var row = 0; row < rows.Length; row++)
            labels[row] = model.PredictOne(rows[row]);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(expected, labels);
        Assert.Contains(-1, labels);
        Assert.Contains(1, labels);
    }

    [Fact]
    public void Sparse_rows_get_the_labels_of_dense_ones()
    {
        var points = Sample.Blobs(90, 6, 3).Map(x => x < 10 ? 0 : x);
        var (dense, sparse) = (Hdbscan.Fit(points, new()), Hdbscan.Fit(points.ToSparse(), new()));
        using var stream = new MemoryStream();
        sparse.Model.Save(stream);

        Assert.Equal(dense.Labels, sparse.Labels.AsEnumerable());
        Assert.Equal(dense.Labels,
            ModelFile.Load<HdbscanModel>(new MemoryStream(stream.ToArray())).Predict(points.ToSparse()));
    }

    [Fact]
    public void No_clusters_and_clusters_of_copies_get_a_note()
    {
        var alike = Hdbscan.Fit(Sample.Column(7, 7, 7, 7, 7, 7), new());
        var copies = Hdbscan.Fit(Sample.Make(30, 1, false, (row, _) => row / 5), new());

        Assert.Equal((6, DiagnosticCode.Unassigned), (alike.NoiseCount, Assert.Single(alike.Diagnostics).Code));
        Assert.Equal([-1], alike.Model.Predict(Sample.Column(7)));
        Assert.Contains("In 6 of the 6 clusters", Assert.Single(copies.Warnings));
        Assert.All(copies.Strengths, strength => Assert.Equal(1, strength));
    }

    [Fact]
    public void Settings_that_cannot_be_met_are_named()
    {
        var points = Sample.Uniform(8, 2);
        string Refusal(ClusteringOptions options) =>
            Assert.Throws<ClusteringException>(() => options.Fit(points, new FitContext())).Message;

        Assert.Contains("HdbscanOptions.MinSize", Refusal(new HdbscanOptions { MinSize = 9 }));
        Assert.Contains("HdbscanOptions.MinSamples", Refusal(new HdbscanOptions { MinSamples = 9 }));
        Assert.Contains("at least 2", Refusal(new HdbscanOptions { MinSize = 1 }));
        Assert.Contains("dot product", Refusal(new HdbscanOptions { Metric = Metric.Dot }));
        Assert.Contains("OpticsOptions.MinSize", Refusal(new OpticsOptions { MinSize = 9 }));
        Assert.Contains("OpticsOptions.MinSize",
            Assert.Throws<ClusteringException>(() => Optics.Fit(points, new()).CutByXi(0.1, 9)).Message);
    }

    [Theory]
    [InlineData("\"minSamples\":2", "\"minSamples\":9"), InlineData("\"labels\":[0,", "\"labels\":[2,")]
    [InlineData("\"labels\":[0,", "\"labels\":["), InlineData("\"births\":[", "\"births\":[1,")]
    [InlineData("euclidean", "dot")]
    public void A_damaged_model_is_refused(string from, string to)
    {
        using var stream = new MemoryStream();
        Hdbscan.Fit(Sample.Column(0, 1, 8, 9), new HdbscanOptions { MinSize = 2 }).Model.Save(stream);
        var damaged = Encoding.UTF8.GetString(stream.ToArray()).Replace(from, to, StringComparison.Ordinal);

        Assert.Throws<InvalidDataException>(() =>
            ModelFile.Load<HdbscanModel>(new MemoryStream(Encoding.UTF8.GetBytes(damaged))));
    }

    private static HdbscanResult AssertDefinition(Points points, HdbscanOptions options)
    {
        var distances = Naive.Distances(points, options.Metric);
        var cores = Array.ConvertAll(distances, row =>
            row.Order().ElementAt((options.MinSamples ?? options.MinSize) - 1));
        var labels = new Definition(distances, cores, options.MinSize).Labels();

        var result = Hdbscan.Fit(points, options);

        Assert.Equal(Naive.Partition(labels), Naive.Partition(result.Labels));
        Assert.Equal(result.Labels, result.Model.Predict(points));
        Assert.Equal(result.Strengths, result.Model.Strengths(points));
        foreach (var rows in Enumerable.Range(0, result.ClusterCount).Select(result.RowsOf))
        {
            var largest = rows.Max(row => cores[row]);
            Assert.All(rows, row =>
                Assert.Equal(largest == 0 ? 1 : 1 - (cores[row] / largest), result.Strengths[row], 1e-9));
        }
        return result;
    }

    /// <summary>
    /// HDBSCAN from the top down, over the table of the least height at which each pair is connected.
    /// </summary>
    private sealed class Definition
    {
        private readonly double[][] heights;
        private readonly int minSize;

        public Definition(double[][] distances, double[] cores, int minSize)
        {
            this.minSize = minSize;
            heights = [.. distances.Select((row, p) =>
                row.Select((d, q) => Math.Max(d, Math.Max(cores[p], cores[q]))).ToArray())];
            for (var via = 0; via < cores.Length; via++)
            {
                foreach (var row in heights)
                {
                    for (var q = 0; q < row.Length; q++)
                        row[q] = double.MinNative(row[q], double.MaxNative(row[via], heights[via][q]));
                }
            }
        }

        public int[] Labels()
        {
            var chosen = Best([.. Enumerable.Range(0, heights.Length)], double.PositiveInfinity).Clusters;
            return [.. heights.Select((_, row) => chosen.FindIndex(cluster => cluster.Contains(row)))];
        }

        private (double Stability, List<int[]> Clusters) Best(int[] born, double birth)
        {
            var (stability, parts) = (0.0, new[] { born });
            while (parts is [var rows])
            {
                var level = rows.Max(row => heights[rows[0]][row]);
                parts = [.. rows.Where(row => heights[row][row] < level)
                    .GroupBy(row => rows.First(other => heights[row][other] < level))
                    .Select(part => part.ToArray()).Where(part => part.Length >= minSize)];
                stability += (rows.Length - (parts is [var rest] ? rest.Length : 0)) * ((1 / level) - (1 / birth));
                if (parts.Length < 2)
                    continue;
                var below = Array.ConvertAll(parts, part => Best(part, level));
                if (below.Sum(child => child.Stability) is var sum && (sum > stability * (1 + 1e-9) || birth > 1e300))
                    return (sum, [.. below.SelectMany(child => child.Clusters)]);
            }
            return (stability, birth > 1e300 ? [] : [born]);
        }
    }
}
