namespace Centroidal;

/// <summary>The settings of <see cref="GaussianMixture"/>. The metric must be Euclidean.</summary>
/// <remarks>
/// <see cref="CentroidOptions.MaxIterations"/>, 100 by default, counts steps of EM. The fit ends once a step changes
/// the mean log-likelihood by less than <see cref="CentroidOptions.Tolerance"/>, by default 1e-3.
/// </remarks>
public sealed record GaussianMixtureOptions : CentroidOptions
{
    /// <summary>The default settings for k Gaussians, which start from the default k-means fit.</summary>
    /// <param name="ClusterCount">The number of Gaussians, k.</param>
    public GaussianMixtureOptions(int ClusterCount) : base(ClusterCount) =>
        (Initialization, MaxIterations, Tolerance) = (Initialization.Auto, 100, 1e-3);

    /// <summary>The shapes that the Gaussians may take. The default is <see cref="CovarianceKind.Full"/>.</summary>
    public CovarianceKind Covariance { get; init; }

    /// <summary>
    /// What keeps covariances from being singular, as a share of each column's variance within the starting clusters.
    /// It is added to a Gaussian that would be thinner than that in some direction. The default is 1e-6.
    /// </summary>
    public double Regularization { get; init; } = 1e-6;

    /// <summary>
    /// With these, laid out as <see cref="Covariance"/> says, the <see cref="CentroidOptions.InitialCentroids"/> are
    /// the first means. Without them, each Gaussian starts as that of the rows which are nearest to its centre.
    /// </summary>
    public Points? InitialCovariances { get; init; }

    /// <summary>Beside <see cref="InitialCovariances"/>, each Gaussian's share of the rows; by default equal.</summary>
    public IReadOnlyList<double>? InitialWeights { get; init; }

    internal override ClusteringResult Fit(Points points, FitContext context) => MixtureFit.Run(points, this, context);

    internal override void RequireValid(int dimensions)
    {
        base.RequireValid(dimensions);
        Require.Defined(Covariance, "The kind of covariance");
        Require.Positive(Regularization, "The regularization");
        Require.Unset(
            InitialCovariances is not null && InitialCentroids is null, nameof(InitialCovariances),
            "without starting centres");
        Require.Unset(
            InitialWeights is not null && InitialCovariances is null, nameof(InitialWeights),
            "without starting covariances");
    }
}
