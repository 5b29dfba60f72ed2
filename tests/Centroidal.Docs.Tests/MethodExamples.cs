namespace Centroidal.Docs.Tests;

public sealed class MethodExamples : Example
{
    // Row i belongs to group i % 4.
    private readonly Points points = Sample.Blobs(400, 3, blobs: 4, side: 100);

    [Fact]
    public void K_means()
    {
        #region docs/methods.md
        var plain = KMeans.Fit(points, new KMeansOptions(4));
        var byAngle = KMeans.Fit(points, new KMeansOptions(4) { Metric = Metric.Cosine });
        var byProduct = KMeans.Fit(points, new KMeansOptions(4) { Metric = Metric.Dot });
        var medians = KMeans.Fit(points, new KMeansOptions(4) { Metric = Metric.Manhattan });
        var cubes = KMeans.Fit(points, new KMeansOptions(4) { Metric = Metric.Minkowski(3) });
        #endregion

        Assert.All([plain, medians, cubes], AssertFindsTheGroups);
        Assert.All([.. byAngle.Centroids.ToRows(), .. byProduct.Centroids.ToRows()],
            (double[] centre) => Assert.Equal(1, centre.Sum(value => value * value), 1e-12));
        double[] column = [.. medians.RowsOf(0).Select(row => points[row, 0]).Order()];
        Assert.Equal((column[49] + column[50]) / 2, medians.Centroids[0, 0]);
    }

    [Fact]
    public void Mini_batch()
    {
        #region docs/methods.md
        var result = MiniBatchKMeans.Fit(points, new MiniBatchOptions(4) { BatchSize = 256 });
        #endregion

        AssertFindsTheGroups(result);
    }

    [Fact]
    public void Incremental_mini_batch()
    {
        Points[] batches = [.. Enumerable.Range(0, 400).Chunk(100).Select(rows => points.Take(rows))];

        #region docs/methods.md
        MiniBatchModel model = MiniBatchKMeans.Start(batches[0], new MiniBatchOptions(4));
        foreach (Points batch in batches[1..])
            model = model.Update(batch);
        #endregion

        Assert.Equal([100, 100, 100, 100], model.Weights);
        Assert.Equal(1, model.Assign(points).Inertia / KMeans.Fit(points, new KMeansOptions(4)).Inertia, 1e-9);
    }

    [Fact]
    public void Balanced()
    {
        #region docs/methods.md
        var result = BalancedKMeans.Fit(points, new BalancedOptions(64));
        #endregion

        Assert.Equal(64, result.Sizes.Count(size => size > 0));
        Assert.Equal(result.Labels, result.Model.Predict(points));
        Assert.Equal((false, 0), (result.Converged, result.Warnings.Count));
    }

    [Fact]
    public void Sizes_and_capacities()
    {
        double[] demands = [.. Enumerable.Range(0, 400).Select(row => 1.0 + (row % 4))];

        #region docs/methods.md
        var teams = SizeConstrainedKMeans.Fit(points, new SizeConstrainedOptions(5) { MinSize = 70, MaxSize = 90 });
        var trucks = CapacitatedKMeans.Fit(points, new CapacitatedOptions(4, Capacity: 300) { Demands = demands });
        #endregion

        Assert.All(teams.Sizes, size => Assert.InRange(size, 70, 90));
        Assert.True(trucks.IsFeasible);
        Assert.All([0, 1, 2, 3], truck => Assert.InRange(trucks.RowsOf(truck).Sum(row => demands[row]), 100, 300));
        Assert.NotEqual(teams.Labels, teams.Model.Predict(points));
    }

    [Fact]
    public void Soft_memberships_and_gradients()
    {
        #region docs/methods.md
        SoftResult soft = SoftKMeans.Fit(points, new SoftOptions(4) { Sharpness = 2 });
        double share = soft.Memberships[0, 2];   // of row 0 in cluster 2
        #endregion

        AssertFindsTheGroups(soft);
        Assert.InRange(share, double.Epsilon, 1);
        Assert.Equal(1, soft.Memberships.GetRow(0).Sum(), 1e-12);
        double[] rows = points.ToValues(), byMemberships = Sample.Uniform(400, 4).ToValues();
        var byCentroids = Sample.Uniform(4, 3).ToValues();
        double[] memberships = new double[400 * 4], centroids = new double[4 * 3], byRows = new double[rows.Length];

        #region docs/methods.md
        soft.Step.Forward<double>(rows, memberships, centroids);
        soft.Step.Backward<double>(rows, byMemberships, byCentroids, byRows);
        #endregion

        Assert.Equal(soft.Centroids.ToValues(), centroids, (x, y) => Math.Abs(x - y) < 1e-9);
        Assert.Equal((Loss(1e-3) - Loss(-1e-3)) / 2e-3, byRows[0], 1e-7);

        double Loss(double nudge)
        {
            soft.Step.Forward<double>([rows[0] + nudge, .. rows[1..]], memberships, centroids);
            return memberships.Concat(centroids).Zip(byMemberships.Concat(byCentroids), (x, y) => x * y).Sum();
        }
    }

    [Fact]
    public void Gaussian_mixtures()
    {
        #region docs/methods.md
        GaussianMixtureResult mixture = GaussianMixture.Fit(points, new GaussianMixtureOptions(4));
        double probability = mixture.Model.Memberships(points)[0, 2];   // of row 0 in cluster 2
        double[] logDensities = mixture.Model.LogDensities(points);     // low for outliers
        int? k = ChooseK.Run(points, new PipelineOptions(new GaussianMixtureOptions(1))).Best;
        #endregion

        AssertFindsTheGroups(mixture);
        Assert.Equal((mixture.Labels[0] == 2, 4), (probability > 0.5, k));
        Assert.Equal(mixture.LogLikelihood, logDensities.Average(), 1e-9);
    }

    [Fact]
    public void Trees_of_centres()
    {
        #region docs/methods.md
        var halves = BisectingKMeans.Fit(points, new BisectingOptions(4));
        var nested = HierarchicalKMeans.Fit(points, new HierarchicalOptions([12, 4, 2]));
        var finer = ClusterSplit.Fit(points, halves.Labels, cluster: 0, new KMeansOptions(3));
        #endregion

        AssertFindsTheGroups(halves);
        Assert.Equal(3, halves.Merges.Length);
        Assert.Equal([12, 4, 2], nested.Levels.Select(level => level.Labels.Distinct().Count()));
        Assert.Equal(12, nested.Levels[0].Labels.Zip(nested.Levels[2].Labels).Distinct().Count());
        Assert.Equal(halves.Labels, finer.Labels.Select(label => label > 3 ? 0 : label));
        Assert.Equal([0, 4, 5], finer.PartLabels.ToArray());
    }

    [Fact]
    public void Medoids()
    {
        #region docs/methods.md
        var result = KMedoids.Fit(points, new KMedoidsOptions(4) { Metric = Metric.Manhattan });
        #endregion

        AssertFindsTheGroups(result);
        Assert.Equal(points.Take(result.MedoidRows.AsSpan()).ToValues(), result.Centroids.ToValues());
    }

    [Fact]
    public void Merges()
    {
        #region docs/methods.md
        var tree = Agglomerative.Fit(points, new AgglomerativeOptions(4) { Linkage = Linkage.Average });
        var coarser = tree.CutInto(2);
        #endregion

        AssertFindsTheGroups(tree);
        Assert.Equal(2, coarser.ClusterCount);
        Assert.Null(tree.Model);
    }

    [Fact]
    public void Connectivity()
    {
        #region docs/methods.md
        var curved = Agglomerative.Fit(points, new AgglomerativeOptions(4) { NeighborCount = 10 });
        RowPair[] inOrder = [.. Enumerable.Range(1, points.Count - 1).Select(row => new RowPair(row - 1, row))];
        var stretches = Agglomerative.Fit(points, new AgglomerativeOptions(4) { Edges = inOrder });
        #endregion

        AssertFindsTheGroups(curved);
        Assert.Equal(3, inOrder.Count(edge => stretches.Labels[edge.First] != stretches.Labels[edge.Second]));
    }

    [Fact]
    public void Hdbscan_and_its_strengths()
    {
        #region docs/methods.md
        HdbscanResult found = Hdbscan.Fit(points, new HdbscanOptions { MinSize = 15 });
        double firmness = found.Strengths[0];   // of row 0, from 0 to 1
        #endregion

        Assert.Equal(4, found.ClusterCount);
        Assert.InRange(firmness, 0, 1);
    }

    [Fact]
    public void Density_and_the_moons()
    {
        #region docs/methods.md
        LabeledPoints moons = Generate.Moons(250, noise: 0.05, seed: 0);
        Points scaled = Scaler.Fit(moons.Points, Scaling.Standard).Transform(moons.Points);
        var dense = Dbscan.Fit(scaled, new DbscanOptions { Eps = 0.3 });
        var ordered = Optics.Fit(scaled, new OpticsOptions { MinSamples = 5 }).CutAtEps(0.3);
        #endregion

        Assert.Equal(1, Contingency.Of(moons.Labels, ordered.Labels).AdjustedRandIndex);
        var row = $"| {Scores(KMeans.Fit(scaled, new KMeansOptions(2)))} | {Scores(dense)} |";
        Assert.Contains(row, new Page("docs/methods.md").Prose);

        string Scores(ClusteringResult result)
        {
            var agreement = Contingency.Of(moons.Labels, result.Labels).AdjustedRandIndex;
            var silhouette = Silhouette.Of(scaled, result.Labels).Mean;
            return FormattableString.Invariant($"ARI {agreement:0.###}, silhouette {silhouette:0.###}");
        }
    }

    [Fact]
    public void Places()
    {
        #region docs/methods.md
        Points places = Points.Wrap(new[,] { { -17.0, 179.99 }, { -17.0, -179.97 }, { -21.1, -175.2 } });
        var towns = KMeans.Fit(places, new KMeansOptions(2) { Metric = Metric.Haversine });
        // Labels 0 0 1, and the first centre is (-17.0, -179.99)
        #endregion

        Assert.Equal([0, 0, 1], towns.Labels.AsEnumerable());
        Assert.Equal(-179.99, towns.Centroids[0, 1], 1e-9);
    }

    [Fact]
    public void Distances_of_your_own()
    {
        #region docs/methods.md
        Points table = Points.Wrap(new double[,] { { 0, 1, 9 }, { 1, 0, 8 }, { 9, 8, 0 } });
        var fromTable = KMedoids.Fit(table, new KMedoidsOptions(2) { Metric = Metric.Precomputed });
        int label = fromTable.Model.PredictOne([7.0, 6.0, 2.0]);   // 1, from its distances to the three rows

        Metric clock = Metric.Custom((a, b) => Math.Abs(Math.IEEERemainder(a[0] - b[0], 24)));
        var shifts = KMedoids.Fit(Points.Wrap([23.0, 1.0, 12.0], 1), new KMedoidsOptions(2) { Metric = clock });
        #endregion

        Assert.Equal(1, label);
        Assert.Equal([0, 0, 1], shifts.Labels.AsEnumerable());
    }

    [Fact]
    public void Batches()
    {
        Points north = points, south = Sample.Blobs(30, 2, blobs: 2);

        #region docs/methods.md
        IReadOnlyList<ClusteringResult> results = Batch.Fit([north, south], [new KMeansOptions(4), new SoftOptions(2)]);
        #endregion

        Assert.Equal(KMeans.Fit(north, new KMeansOptions(4)).Inertia, ((KMeansResult)results[0]).Inertia);
        Assert.Equal(SoftKMeans.Fit(south, new SoftOptions(2)).Inertia, ((SoftResult)results[1]).Inertia);
    }

    [Fact]
    public void Neighbours()
    {
        #region docs/methods.md
        NeighborResult nearest = NearestNeighbors.Find(points, new NeighborOptions(3));
        ReadOnlySpan<int> ofFirstRow = nearest.Indices(0);
        #endregion

        var byDistance = Enumerable.Range(1, 399)
            .OrderBy(row => KMeansSteps.Distance(points.GetRow(0), points.GetRow(row)));
        Assert.Equal(byDistance.Take(3), ofFirstRow.ToArray());
    }

    private static void AssertFindsTheGroups(ClusteringResult result)
    {
        Assert.Equal([100, 100, 100, 100], result.Sizes.ToArray());
        Assert.Equal(Enumerable.Range(0, 400).Select(row => result.Labels[row % 4]), result.Labels);
    }
}
