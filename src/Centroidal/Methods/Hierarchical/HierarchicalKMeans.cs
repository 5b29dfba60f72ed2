namespace Centroidal;

/// <summary>
/// k-means in levels: the first clusters the rows, and each later one clusters the centres before it.
/// </summary>
/// <remarks>
/// At the first level a row's label is its nearest centre. At the later ones it is the label of its centre one level
/// down, so clusters nest, and that is not always the row's own nearest centre. Centres may be medians.
/// </remarks>
public static class HierarchicalKMeans
{
    /// <summary>Clusters the rows at every level.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static HierarchicalResult Fit(
        Points points, HierarchicalOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    internal static HierarchicalResult Run(Points points, HierarchicalOptions options, FitContext context)
    {
        Require.Rows(points);
        Require.Columns(options.Metric);
        RequireLevels(options);
        using var device = options.Device?.Begin(points, options.Metric);
        context = context.On(device);
        var rows = MetricView.Of(points, options.Metric, context);
        var (levels, notes) = (new List<HierarchyLevel>(), new List<Diagnostic>());
        var (upper, parents) = (new List<Points>(), new List<int[]>());
        KMeansResult? finest = null;
        var (input, iterations, reason) = (points, 0, StopReason.Stable);
        for (var level = 0; level < options.Levels.Count; level++)
        {
            var fitted = FitLevel(input, options, level, context);
            var (centres, labels) = (fitted.Centroids, fitted.Labels.ToArray());
            if (level > 0)
            {
                var below = levels[^1].Labels;
                labels = [.. below.Select(label => fitted.Labels[label])];
                var order = Numbering.LargestFirst(labels, centres.Count, points.RowWeights);
                var renamed = Numbering.Identity(order.Length);
                Array.Sort([.. order], renamed);
                upper.Add(centres = centres.Take(order));
                parents.Add([.. fitted.Labels.Select(label => renamed[label])]);
            }
            levels.Add(new HierarchyLevel(centres, Assignment.Measure(rows, centres, labels, context)));
            notes.AddRange(fitted.Diagnostics.Select(note => new Diagnostic(note.Code, $"Level {level + 1}: {note}")));
            (finest, iterations) = (finest ?? fitted, iterations + fitted.Iterations);
            reason = fitted.StopReason > reason ? fitted.StopReason : reason;
            input = options.WeightBySize ? centres.Reweighted(Weights(points, labels, centres.Count)) : centres;
        }
        var model = new HierarchicalModel(finest!.Model, [.. upper], [.. parents]);
        return new HierarchicalResult(model, levels, iterations, reason, notes);
    }

    private static void RequireLevels(HierarchicalOptions options)
    {
        if (options.Levels is not { Count: > 0 } levels)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "There are no levels. Give the number of clusters at each, such as 15, 5, 3.");
        }
        for (var level = 0; level < levels.Count; level++)
        {
            Require.AtLeast(levels[level], 1, $"The number of clusters at level {level + 1}");
            if (level > 0 && levels[level] >= levels[level - 1])
            {
                throw new ClusteringException(DiagnosticCode.InvalidOption,
                    $"Level {level + 1} has {levels[level]} clusters and the one before it {levels[level - 1]}. " +
                    "Give each level fewer than the last.");
            }
        }
        if (options.ClusterCount != levels[0])
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The number of clusters is the first level's, {levels[0]}, not {options.ClusterCount}. " +
                "Change the levels.");
        }
        if (options.ResampleSizes is { } sizes && sizes.Count != levels.Count)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {sizes.Count} resample sizes for {levels.Count} levels. Supply one for each.");
        }
        Require.AtLeast(options.ResampleSizes?.Min() ?? 0, 0, "A resample size");
        Require.AtLeast(options.ResampleRounds, 1, "The number of resampling rounds");
        Require.Unset(options.WeightBySize && levels.Count == 1, nameof(options.WeightBySize), "with one level");
        if (options.ResampleSizes is not null)
            return;
        const string Idle = $"without {nameof(options.ResampleSizes)}";
        Require.Unset(
            options.ResampleRounds != HierarchicalOptions.DefaultRounds, nameof(options.ResampleRounds), Idle);
        Require.Unset(options.ResampleAtRandom, nameof(options.ResampleAtRandom), Idle);
    }

    private static KMeansResult FitLevel(Points input, HierarchicalOptions options, int level, FitContext context)
    {
        var plain = options.Plain(options.Levels[level]) with { Refinement = options.Refinement };
        if (level == 0)
            plain = plain with { InitialCentroids = options.InitialCentroids, CentroidNames = options.CentroidNames };
        var fitted = (KMeansResult)plain.Fit(input, context);
        var size = options.ResampleSizes?[level] ?? 0;
        var random = new SeededRandom(options.Seed);
        for (var round = 0; size > 1 && round < options.ResampleRounds; round++)
        {
            var sample = input.Take(Sample(input, fitted, size, options.ResampleAtRandom ? random : null, context));
            // Each cluster's sample may be repeats of one row, and an empty cluster has none.
            var sampled = MetricView.ForCentres(sample, options.Metric, context);
            if (DistinctRows.CountUpTo(sampled, plain.ClusterCount) < plain.ClusterCount)
                break;
            var refit = (KMeansResult)plain.Fit(sample, context.Quiet());
            var settled = new CentroidFit(input, plain, context);
            var (assignment, order) = settled.Label(refit.Centroids);
            var model = new KMeansModel(refit.Centroids.Take(order), options.Metric, settled.Names());
            fitted = KMeansResult.Create(
                model, assignment, fitted.Iterations + refit.Iterations, refit.StopReason,
                settled.Notes(model, assignment.LabelArray, refit.StopReason));
            context.Report("resampling", round + 1, options.ResampleRounds);
        }
        return fitted;
    }

    /// <summary>Up to that many rows with weight from each cluster: at random, or else the closest.</summary>
    private static int[] Sample(Points input, KMeansResult fitted, int size, SeededRandom? random, FitContext context)
    {
        var rows = MetricView.Of(input, fitted.Model.Metric, context);
        int[] labels = [.. fitted.Labels], taken = new int[fitted.ClusterCount],
            order = RowBuffer.RowsWithWeight(input);
        if (random is null)
        {
            var costs = NearestCentroids.Costs(rows, rows.Beside(fitted.Centroids), labels, context);
            order = [.. order.OrderBy(row => costs[row])];
        }
        random?.Shuffle(order);
        return Array.FindAll(order, row => taken[labels[row]]++ < size);
    }

    private static double[] Weights(Points points, int[] labels, int clusters)
    {
        var weights = new double[clusters];
        for (var row = 0; row < labels.Length; row++)
            weights[labels[row]] += points.Weight(row);
        return weights;
    }
}
