using System.Text;

namespace Centroidal.Plots;

/// <summary>
/// One HTML page that explains a clustering by any method. It holds its own pictures, and no script or link.
/// </summary>
public sealed class Report
{
    private readonly string page;

    private Report(ReportData findings) => (page, Silhouette) = (new ReportPage(findings).Write(), findings.Silhouette);

    /// <summary>The silhouette that the report shows, or null where it is not defined.</summary>
    public Silhouette? Silhouette { get; }

    /// <summary>Scores, describes and draws a pipeline's clusters.</summary>
    /// <param name="points">The rows that were fitted, in the data's own units.</param>
    /// <param name="pipeline">The settings of the fit, whose number of threads serves the report too.</param>
    /// <param name="fit">Its result.</param>
    /// <param name="options">What else to tell.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The rows, names or labels do not belong to this fit.</exception>
    public static Report Of(
        Points points, PipelineOptions pipeline, PipelineResult fit, ReportOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        var (context, fitted) = (Pipeline.ContextFor(pipeline, null, cancellationToken), Fitted.Of(fit));
        Require.Dimensions(points, fit.Centroids.Dimensions, "the fit");
        Require.OnePerRow(fit.Labels.Length, points.Count, "labels");
        options ??= new ReportOptions();
        options = options.WithNotes(fit.Diagnostics) with { ColumnNames = options.ColumnNames ?? pipeline.ColumnNames };
        var filled = new Preparation(points.Dimensions, null, pipeline.FillValues, []).Fill(points);
        return new Report(new ReportData(filled, pipeline.Method, fitted, fit.Centroids, options, context));
    }

    /// <summary>The same for a method that was given these rows and settings directly.</summary>
    public static Report Of(
        Points points, ClusteringOptions method, ClusteringResult result, ReportOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(method);
        var fitted = Fitted.Of(points, result) with { Metric = method.Metric };
        options = (options ?? new ReportOptions()).WithNotes(result.Diagnostics);
        var context = new FitContext(method.Threads, null, cancellationToken);
        return new Report(new ReportData(points, method, fitted, result.Model?.OwnCentres, options, context));
    }

    /// <summary>Writes a file, whole or not at all.</summary>
    public void Save(string path) => AtomicFile.Write(path, Write);

    /// <summary>Writes UTF-8 to a stream, and leaves it open.</summary>
    public void Write(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        stream.Write(Encoding.UTF8.GetBytes(page));
    }
}
