namespace Centroidal;

/// <summary>
/// One differentiable step of soft k-means, as a layer for a training loop in any framework. From fixed centres it
/// takes memberships, moves the centres to the means by those, and takes memberships again. Thread-safe.
/// </summary>
/// <remarks>
/// The fixed centres, the sharpness and the scale are constants to the gradient. Spans hold one row after another.
/// Arithmetic is in double, whatever the spans hold.
/// </remarks>
public sealed class SoftStep
{
    private readonly Metric metric;
    private readonly double rate;

    /// <summary>
    /// A step from centres made anywhere. <see cref="SoftResult.Step"/> gives the one that ends a fit.
    /// </summary>
    /// <param name="fixedCentroids">
    /// The centres, which are copied, and scaled to unit length under cosine and dot.
    /// </param>
    /// <param name="sharpness">Memberships are the softmax of sharpness x similarity / scale.</param>
    /// <param name="metric">Sets the similarity: minus the squared distance, the cosine, or the dot product.</param>
    /// <param name="scale">The unit of similarity.</param>
    /// <exception cref="ClusteringException">The centres or the settings cannot be used.</exception>
    public SoftStep(Points fixedCentroids, double sharpness, Metric metric = default, double scale = 1)
    {
        Require.Rows(fixedCentroids);
        (this.metric, rate) = (metric, SoftModel.RateOf(metric, sharpness, scale));
        FixedCentroids = CentroidSet.Prepare(fixedCentroids, metric, fixedCentroids.IsSingle);
    }

    /// <summary>The centres that the step starts from, clusters x dimensions.</summary>
    public Points FixedCentroids { get; }

    /// <summary>Takes the step.</summary>
    /// <param name="rows">Rows x dimensions.</param>
    /// <param name="memberships">Receives rows x clusters.</param>
    /// <param name="centroids">Receives clusters x dimensions.</param>
    /// <param name="weights">One per row, or empty.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor. Results do not depend on it.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <exception cref="ClusteringException">A span has the wrong length, or a value cannot be used.</exception>
    public void Forward<T>(
        ReadOnlySpan<T> rows, Span<T> memberships, Span<T> centroids, ReadOnlySpan<double> weights = default,
        int threads = 0, CancellationToken cancellationToken = default)
    {
        var step = Take(rows, weights, new FitContext(threads, null, cancellationToken));
        RequireShape(memberships.Length, step.RowCount, FixedCentroids.Count, "memberships");
        RequireShape(centroids.Length, FixedCentroids.Count, FixedCentroids.Dimensions, "centres");
        Store(step.Memberships(), memberships);
        Store(step.Centres, centroids);
    }

    /// <summary>
    /// From a loss's gradients by the outputs of <see cref="Forward"/>, gives its gradient by the rows.
    /// </summary>
    /// <param name="rows">Rows x dimensions.</param>
    /// <param name="membershipGradient">Rows x clusters, or empty if the loss does not use the memberships.</param>
    /// <param name="centroidGradient">Clusters x dimensions, or empty if the loss does not use the centres.</param>
    /// <param name="rowGradient">Receives rows x dimensions.</param>
    /// <param name="weights">One per row, or empty.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor. Results do not depend on it.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <exception cref="ClusteringException">
    /// A span has the wrong length, or a value in the rows cannot be used.
    /// </exception>
    public void Backward<T>(
        ReadOnlySpan<T> rows, ReadOnlySpan<T> membershipGradient, ReadOnlySpan<T> centroidGradient, Span<T> rowGradient,
        ReadOnlySpan<double> weights = default, int threads = 0, CancellationToken cancellationToken = default)
    {
        var step = Take(rows, weights, new FitContext(threads, null, cancellationToken));
        var (k, dimensions) = (FixedCentroids.Count, FixedCentroids.Dimensions);
        RequireShape(rowGradient.Length, step.RowCount, dimensions, "rows' gradient");
        var byMemberships = Optional(membershipGradient, step.RowCount, k, "memberships' gradient");
        Store(step.Gradient(byMemberships, Optional(centroidGradient, k, dimensions, "centres' gradient")),
            rowGradient);
    }

    private static void RequireShape(int length, int rows, int columns, string what)
    {
        if (length != (long)rows * columns)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The span for the {what} has {length} values. Give it {rows} x {columns}.");
        }
    }

    private static Points<T>? Optional<T>(ReadOnlySpan<T> values, int rows, int columns, string what)
    {
        if (values.IsEmpty)
            return null;
        RequireShape(values.Length, rows, columns, what);
        return Points.Wrap(values.ToArray(), columns);
    }

    private static void Store<T>(Points source, Span<T> target)
    {
        var converted = (Points<T>)(typeof(T) == typeof(float) ? source.Copy(single: true) : source);
        for (var row = 0; row < source.Count; row++)
            converted[row].CopyTo(target[(row * source.Dimensions)..]);
    }

    private SoftGradient Take<T>(ReadOnlySpan<T> values, ReadOnlySpan<double> weights, FitContext context)
    {
        var points = Points.Wrap(values.ToArray(), FixedCentroids.Dimensions);
        var rows = MetricView.Of(weights.IsEmpty ? points : points.WithWeights(weights), metric, context);
        ColumnStatistics.ForDistances(rows, context);
        return new SoftGradient(rows, FixedCentroids, rate, context);
    }
}
