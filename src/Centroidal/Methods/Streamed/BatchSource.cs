namespace Centroidal;

/// <summary>Makes and prepares sources of batches.</summary>
public static class BatchSource
{
    /// <summary>Rows in memory or in a mapped file as a source, without a copy.</summary>
    public static IBatchSource Of(Points points, int rowsPerBatch = 1 << 16)
    {
        ArgumentNullException.ThrowIfNull(points);
        Require.AtLeast(rowsPerBatch, 1, "The number of rows in a batch");
        return new Reading(_ => Slices(points, rowsPerBatch));
    }

    /// <summary>Learns a scaler from all the rows, in one reading.</summary>
    /// <exception cref="ClusteringException">There are no rows, or a value cannot be used.</exception>
    public static Scaler FitScaler(
        this IBatchSource source, Scaling scaling, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        var columns = new CheckedBatches(source, new FitContext(threads, null, cancellationToken)).Summarise(default);
        columns.RequireWeight();
        return Scaler.Of(scaling, columns.Minimum, columns.Maximum, i => columns.Mean[i], i => columns.Variance[i]);
    }

    /// <summary>The same source with a step applied to each batch as it is read.</summary>
    public static IBatchSource Transform(this IBatchSource source, FittedStep step, int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(step);
        return step is Scaler scaler
            ? new Reading(cancellation => Scaled(source, scaler, new FitContext(threads, null, cancellation)))
            : source.Map(rows => step.Transform(rows, threads));
    }

    internal static IBatchSource Map(this IBatchSource source, Func<Points, Points> change) =>
        new Reading(cancellation => new CheckedBatches(source, new FitContext(1, null, cancellation)).Read()
            .Select(batch => RowErrors.From(batch.First, () => change(batch.Rows))));

    /// <summary>Views of consecutive rows, each of at most the given size.</summary>
    internal static IEnumerable<Points> Slices(Points points, int size)
    {
        for (long first = 0; first < points.Count; first += size)
            yield return points.Slice((int)first, (int)Math.Min(size, points.Count - first));
    }

    /// <summary>Scales into one buffer, since fresh memory for every batch costs more than the arithmetic.</summary>
    private static IEnumerable<Points> Scaled(IBatchSource source, Scaler scaler, FitContext context)
    {
        Points? buffer = null;
        foreach (var (batch, firstRow) in new CheckedBatches(source, context).Read())
        {
            if (buffer is null || buffer.Count < batch.Count)
                buffer = VectorMath.UnwrittenLike(batch);
            yield return RowErrors.From(firstRow, () =>
            {
                Require.Dimensions(batch, scaler.InputDimensions, "the rows that the step was fitted to");
                var rows = scaler.Scaling == Scaling.Unit
                    ? MetricView.OfDirections(batch, context)
                    : MetricView.Of(batch, Metric.Euclidean, context);
                var scaled = buffer.Slice(0, batch.Count).Reweighted(batch.RowWeights);
                var faults = context.Sum(batch.Count, FitContext.RangeSize(batch.Dimensions), (first, end, _) =>
                {
                    scaler.Columns.Write(rows, first, end, scaled);
                    return end - VectorMath.FirstNotFinite(scaled, first, end);
                });
                // The scaler's own check words the error.
                return faults == 0 ? scaled : scaler.Transform(batch, context);
            });
        }
    }

    private sealed class Reading(Func<CancellationToken, IEnumerable<Points>> read) : IBatchSource
    {
        public IEnumerable<Points> ReadBatches(CancellationToken cancellationToken) => read(cancellationToken);
    }
}
