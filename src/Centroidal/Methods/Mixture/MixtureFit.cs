namespace Centroidal;

/// <summary>One fit of a Gaussian mixture: starts, the steps of EM, regularisation and numbering.</summary>
internal sealed class MixtureFit : CentroidFit
{
    /// <summary>A variance within the clusters that is under this share of the column's own is only rounding.</summary>
    private const double Rounding = 1e-24;

    /// <summary>The least variance that is added, so that none underflows.</summary>
    private const double LeastRidge = 1e-300;

    private readonly GaussianMixtureOptions options;
    private readonly CovarianceLayout layout;
    private readonly MixturePass pass;
    private int restart = -1;

    private MixtureFit(Points points, GaussianMixtureOptions options, FitContext context)
        : base(points, options, context)
    {
        (this.options, layout) = (options, new(options.Covariance, options.ClusterCount, points.Dimensions));
        // The covariances and their factors for three mixtures (the best, the present and the next), and the moments.
        MemoryLimit.Require(8.0 * layout.RowCount * layout.RowLength * sizeof(double), null,
            $"The covariances of {layout.ClusterCount} Gaussians in {layout.Dimensions} dimensions",
            $"Use diagonal covariances, or fewer columns, as from PCA.");
        pass = new MixturePass(Points, Statistics!.Weight, layout, context);
    }

    public static GaussianMixtureResult Run(Points points, GaussianMixtureOptions options, FitContext context)
    {
        if (options.Metric != Metric.Euclidean)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"A Gaussian mixture learns its own distances, so it cannot take the {options.Metric} metric. " +
                $"Leave the metric out; for directions, scale the rows to unit length first.");
        }
        var fit = new MixtureFit(points, options, context);
        return fit.Finish(fit.Best(fit.Try, (next, best) => next.LogLikelihood > best.LogLikelihood + 1e-9));
    }

    private Attempt Try(SeededRandom random)
    {
        restart++;
        var context = Context.Part(
            (double)restart / options.Restarts, (restart + 1.0) / options.Restarts, hasInertia: false);
        var (centres, labels, isSampled) = Partition(random, context.Part(0, 0.2));
        // The first read finds the clusters' means, about which the second can sum without losing digits.
        var start = pass.FromLabels(labels, pass.FromLabels(labels, centres).Means);
        var ridge = Ridge(start);
        var gaussians = options.InitialCovariances is { } covariances
            ? Gaussians.Checked(
                layout.Kind, options.InitialWeights ?? [.. Enumerable.Repeat(1.0 / centres.Count, centres.Count)],
                centres, covariances)
            : Regularised(start, ridge);

        var (steps, converged, logLikelihood) = (0, false, double.NegativeInfinity);
        for (context = context.Part(0.2, 1); steps < options.MaxIterations && !converged; steps++)
        {
            context.Report("EM", steps, options.MaxIterations);
            var (estimate, next) = pass.Step(gaussians);
            converged = Math.Abs(next - logLikelihood) < options.Tolerance;
            (gaussians, logLikelihood) = (Regularised(estimate, ridge), next);
        }
        // Only restarts are compared, and the likelihood after the last step takes a read of the rows.
        logLikelihood = options.Restarts == 1 ? 0 : gaussians.Evaluate(Points, Context);
        return new Attempt(gaussians, logLikelihood, steps, converged, isSampled);
    }

    /// <summary>
    /// The starting clusters. Refined k-means ends alike from most seeds, so only the first restart is refined.
    /// </summary>
    private (Points Centres, int[] Labels, bool IsSampled) Partition(SeededRandom random, FitContext context)
    {
        if (options.SuppliedCentres(single: false) is { } centres)
            return (centres, new KMeansModel(centres, Metric.Euclidean).Label(Points, context), false);
        var plain = new KMeansOptions(options.ClusterCount)
        {
            Initialization = options.Initialization,
            Seed = restart == 0 ? options.Seed : random.Next(int.MaxValue),
            Refinement = restart == 0 ? Refinement.Standard : Refinement.None,
        };
        var fit = KMeansFit.Run(Points, plain, context);
        return (fit.Centroids, fit.LabelArray, fit.Diagnostics.Any(note => note.Code == DiagnosticCode.Sampled));
    }

    /// <summary>
    /// What may be added to each variance. Its unit is the column's variance within the starting clusters, which far
    /// clusters and outliers do not inflate. Where there is none it is the column's whole variance, and for a constant
    /// column the mean of all columns', which is the same for every k and so leaves the choice by BIC alone.
    /// </summary>
    private double[] Ridge(MixtureEstimate start)
    {
        var ridge = new double[layout.VarianceCount];
        for (var column = 0; column < ridge.Length; column++)
        {
            double within = 0, whole = ridge.Length == 1 ? Statistics.MeanVariance : Statistics.Variance[column];
            for (var cluster = 0; cluster < layout.ClusterCount; cluster++)
                within += start.Weights[cluster] * start.Covariances[layout.RowOf(cluster), layout.VarianceOf(column)];
            var unit = whole > 0 ? (within > Rounding * whole ? within : whole)
                : Statistics.MeanVariance > 0 ? Statistics.MeanVariance : 1;
            ridge[column] = Math.Max(options.Regularization * unit, LeastRidge);
        }
        return ridge;
    }

    /// <summary>
    /// Adds the ridge to the covariances that need it, and ever more of it should rounding leave one singular even so.
    /// </summary>
    private Gaussians Regularised(MixtureEstimate estimate, double[] ridge)
    {
        var context = layout.RowLength < 256 ? Context.Serial() : Context;
        for (var factor = 1.0; double.IsFinite(factor); factor *= 10)
        {
            context.For(layout.RowCount, (row, _) => Thicken(estimate.Covariances.Doubles(row), ridge, factor));
            if (Gaussians.TryCreate(layout.Kind, estimate.Weights, estimate.Means, estimate.Covariances, context)
                is { } gaussians)
            {
                return gaussians;
            }
        }
        throw new ClusteringException(DiagnosticCode.Overflow,
            "The covariances do not fit in a double. Rescale the data, or lower the regularization.");
    }

    /// <summary>
    /// Adds a multiple of the ridge to a covariance that is thinner than that in some direction. Any other is left as
    /// it is, the likeliest.
    /// </summary>
    private void Thicken(Span<double> covariance, double[] ridge, double factor)
    {
        if (layout.HasMatrices)
        {
            var excess = covariance.ToArray();
            for (var column = 0; column < ridge.Length; column++)
                excess[layout.VarianceOf(column)] -= factor * ridge[column];
            if (Cholesky.TryInverseFactor(excess, layout.Dimensions, []))
                return;
        }
        for (var column = 0; column < ridge.Length; column++)
        {
            ref var variance = ref covariance[layout.VarianceOf(column)];
            if (layout.HasMatrices || variance < factor * ridge[column])
                variance = Math.Max(variance, 0) + (factor * ridge[column]);
        }
    }

    private GaussianMixtureResult Finish(Attempt best)
    {
        var (gaussians, labels) = (best.Gaussians, new int[Points.Count]);
        var logLikelihood = gaussians.Evaluate(Points, Context, labels);
        if (options.InitialCentroids is null)
        {
            Numbering.Settle(() => Numbering.BySize(labels, layout.ClusterCount, Points.RowWeights), order =>
            {
                gaussians = best.Gaussians.Reordered(order);
                logLikelihood = gaussians.Evaluate(Points, Context, labels);
            });
        }
        var model = new GaussianMixtureModel(gaussians, Names());
        var firsts = Numbering.FirstRows(labels, layout.ClusterCount, Points.RowWeights);
        var notes = Notes(options, model.Names, cluster => firsts[cluster] == long.MaxValue,
            best.Converged ? StopReason.Tolerance : StopReason.MaxIterations);
        if (best.IsSampled)
            notes.Add(new(DiagnosticCode.Sampled, "The k-means start was grown on a sample; EM read every row."));
        return new GaussianMixtureResult(
            model, labels, logLikelihood, RowCount(), best.Steps, best.Converged, notes);
    }

    /// <summary>The n of BIC: the total weight, in units of a typical row's if weights are below 1.</summary>
    private double RowCount()
    {
        var unit = 0.0;
        foreach (var weight in Points.Weights)
            unit += weight / Statistics.Weight * FrequencyWeights.Own(weight);
        return Points.RowWeights is null ? Points.Count : Statistics.Weight / unit;
    }

    private sealed record Attempt(Gaussians Gaussians, double LogLikelihood, int Steps, bool Converged, bool IsSampled);
}
