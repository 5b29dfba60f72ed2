namespace Centroidal;

/// <summary>Weighted Gaussians: labels each row with the most probable, and the lowest number in a tie.</summary>
public sealed class GaussianMixtureModel : ClusteringModel
{
    internal const string Kind = "gmm";

    internal GaussianMixtureModel(Gaussians gaussians, string[]? names)
    {
        (Gaussians, Weights) = (gaussians, Array.AsReadOnly(gaussians.Weights));
        Names = Array.AsReadOnly(names ?? Array.ConvertAll(Numbering.Identity(ClusterCount), CentroidSet.DefaultName));
    }

    /// <summary>Each Gaussian's share of the rows. They add up to 1.</summary>
    public IReadOnlyList<double> Weights { get; }

    /// <summary>One row for each Gaussian, in double whatever the precision of the rows that were fitted.</summary>
    public Points<double> Means => (Points<double>)Gaussians.Means;

    /// <summary>The shapes that the Gaussians were allowed.</summary>
    public CovarianceKind Covariance => Gaussians.Layout.Kind;

    /// <summary>The covariances, laid out as <see cref="Covariance"/> says.</summary>
    public Points<double> Covariances => (Points<double>)Gaussians.Covariances;

    /// <inheritdoc cref="KMeansModel.Names"/>
    public IReadOnlyList<string> Names { get; }

    /// <inheritdoc/>
    public override int Dimensions => Gaussians.Layout.Dimensions;

    /// <inheritdoc/>
    public override int ClusterCount => Gaussians.Layout.ClusterCount;

    internal Gaussians Gaussians { get; }

    internal override Points OwnCentres => Means;

    internal override IReadOnlyList<string> CentreNames => Names;

    /// <summary>
    /// The probability that each row came from each Gaussian, as rows x clusters; each row adds up to 1.
    /// </summary>
    /// <exception cref="ClusteringException">The rows cannot be used, or the table would not fit.</exception>
    public Points<double> Memberships(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        RequireBatch(points, threads);
        MemoryLimit.Require((double)points.Count * ClusterCount * sizeof(double), null,
            $"The memberships of {points.Count} rows in {ClusterCount} clusters", $"Take fewer rows at a time.");
        var memberships = Points.Allocate(points.Count, ClusterCount, single: false);
        var context = ContextFor(points, threads, cancellationToken);
        Gaussians.Evaluate(Checked(points, context), context, memberships: memberships);
        return (Points<double>)memberships;
    }

    /// <summary>The natural logarithm of the mixture's density at each row. It is low for an outlier.</summary>
    /// <exception cref="ClusteringException">The rows cannot be used.</exception>
    public double[] LogDensities(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        RequireBatch(points, threads);
        var (densities, context) = (new double[points.Count], ContextFor(points, threads, cancellationToken));
        Gaussians.Evaluate(Checked(points, context), context, logDensities: densities);
        return densities;
    }

    /// <summary>The mean of the rows' <see cref="LogDensities"/>, by weight.</summary>
    /// <exception cref="ClusteringException">There are no rows, or they cannot be used.</exception>
    public double LogLikelihood(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.Rows(points);
        RequireBatch(points, threads);
        var context = ContextFor(points, threads, cancellationToken);
        return Gaussians.Evaluate(Checked(points, context), context);
    }

    internal static GaussianMixtureModel Read(ModelReader reader)
    {
        var (text, means, names) = (reader.Text("covariance"), reader.Points("means"), reader.Texts("names"));
        var kinds = Array.FindAll(Enum.GetValues<CovarianceKind>(), kind => NameOf(kind) == text);
        if (kinds.Length == 0)
            throw reader.Damaged("has a kind of covariance that this release does not know");
        CentroidSet.RequireNames(names, means.Count);
        return new GaussianMixtureModel(
            Gaussians.Checked(kinds[0], reader.Numbers("weights"), means, reader.Points("covariances")), names);
    }

    internal override int[] Label(Points points, FitContext context)
    {
        var labels = new int[points.Count];
        Gaussians.Evaluate(Checked(points, context), context, labels);
        return labels;
    }

    internal override bool TryRank(Row row, Span<int> clusters, Span<double> distances) =>
        Magnitudes.ScaleOf(row, false) > 0 && (clusters[0] = Gaussians.Label(row)) >= 0;

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        writer.Text("covariance", NameOf(Covariance));
        writer.Texts("names", Names);
        writer.Numbers("weights", Weights);
        writer.Points("means", Means);
        writer.Points("covariances", Covariances);
    }

    internal static string NameOf(CovarianceKind kind) => kind.ToString().ToLowerInvariant();

    private static Points Checked(Points points, FitContext context)
    {
        points = points.Densified();
        if (points.Count > 0)
            ColumnStatistics.Of(MetricView.Of(points, Metric.Euclidean, context), context);
        return points;
    }
}
