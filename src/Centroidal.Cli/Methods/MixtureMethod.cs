namespace Centroidal.Cli;

internal sealed class MixtureMethod : Method
{
    public static readonly Flag Covariance = new("--covariance", "full|diagonal|tied|spherical",
        "The clusters' shapes: ellipsoids at any angle (default), along the axes, all alike, or balls.");

    public static readonly Flag Regularization = new("--regularization", "X",
        "Keep each variance above this share of its column's within the starting clusters. Default: 1e-6.");

    public override string Name => "gmm";

    public override string Title => "A Gaussian mixture";

    public override string Purpose => "Gaussians that differ in size and shape, fitted by EM; see --memberships.";

    public override Flag[] Flags { get; } =
        [.. MethodFlags.OfCentres, Covariance, Regularization, LabelFiles.Memberships];

    public static void DescribeLikelihood(Summary summary, double logLikelihood, double? bic)
    {
        summary.Facts.Add("logLikelihood", logLikelihood);
        if (bic is not null)
            summary.Facts.Add("bic", bic);
        summary.Line($"Log-likelihood {NumberText.Number(logLikelihood)} for each row (higher is better)" +
            (bic is { } value ? $", BIC {NumberText.Number(value)} (lower is better)." : "."));
    }

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        RequireMetric(arguments, metric => metric == Metric.Euclidean,
            "A mixture learns its own distances; for directions, use --scale unit.");
        var options = new GaussianMixtureOptions(k);
        return MethodFlags.Apply(arguments, options with
        {
            Covariance = arguments.Choice<CovarianceKind>(Covariance) ?? options.Covariance,
            Regularization = arguments.Positive(Regularization) ?? options.Regularization,
        });
    }

    public override void Describe(Fit fit, Summary summary, TextTable clusters)
    {
        var result = (GaussianMixtureResult)fit.Clustering;
        var (model, steps) = (result.Model, Wording.Count(result.Iterations, "step"));
        summary.Facts.Add("covariance", GaussianMixtureModel.NameOf(model.Covariance)).Add("weights", model.Weights)
            .Add("iterations", result.Iterations).Add("converged", result.Converged).Add("aic", result.Aic);
        var ending = result.Converged ? $"converged after {steps}" : $"reached its limit of {steps} (--max-iter)";
        summary.Line($"EM {ending}. Each row counts below where it most probably belongs.");
        DescribeLikelihood(summary, result.LogLikelihood, result.Bic);
        clusters.Figures("weight", cluster => NumberText.Score(model.Weights[cluster]));
    }

    public override void Write(Fit fit, OutputFiles files) => files.Write(LabelFiles.Memberships, path =>
        LabelFiles.WriteNumbers(path, fit.Input, fit.Names!, ((GaussianMixtureResult)fit.Clustering).Model
            .Memberships(fit.Result.Transformed, fit.Options.Method.Threads)));
}
