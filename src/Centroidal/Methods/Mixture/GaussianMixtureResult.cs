namespace Centroidal;

/// <summary>The outcome of <see cref="GaussianMixture"/>. Labels and scores belong to the model returned.</summary>
public sealed class GaussianMixtureResult : ClusteringResult
{
    internal GaussianMixtureResult(
        GaussianMixtureModel model, int[] labels, double logLikelihood, double rowCount, int iterations,
        bool converged, IEnumerable<Diagnostic> notes)
        : base(labels, model.ClusterCount, notes)
    {
        (Model, LogLikelihood, Iterations, Converged) = (model, logLikelihood, iterations, converged);
        var (parameters, deviance) = (model.Gaussians.Layout.ParameterCount, -2 * rowCount * logLikelihood);
        (Bic, Aic) = (deviance + (parameters * Math.Log(rowCount)), deviance + (2 * parameters));
    }

    /// <summary>The Gaussians, which also give any rows' memberships.</summary>
    public override GaussianMixtureModel Model { get; }

    /// <summary>The mean, by weight, of the natural logarithm of the density at each row.</summary>
    public double LogLikelihood { get; }

    /// <summary>
    /// The Bayesian information criterion, p log n - 2n x <see cref="LogLikelihood"/> for n rows and p parameters.
    /// Of two mixtures of the same rows, the one with the lower is better.
    /// </summary>
    public double Bic { get; }

    /// <summary>Akaike's criterion, which has 2p in place of p log n, and so allows more Gaussians.</summary>
    public double Aic { get; }

    /// <summary>The steps of EM from the winning start.</summary>
    public int Iterations { get; }

    /// <summary>Whether the log-likelihood settled within the limit on steps.</summary>
    public bool Converged { get; }
}
