namespace Centroidal;

/// <summary>Reads a source, and holds it to its promise of one shape and the same number of rows each time.</summary>
internal sealed class CheckedBatches(IBatchSource source, FitContext context)
{
    private (int Dimensions, bool IsSingle)? shape;
    private long? rowCount;

    /// <summary>Each batch that has rows, with the index of its first.</summary>
    public IEnumerable<(Points Rows, long First)> Read()
    {
        long first = 0;
        foreach (var batch in source.ReadBatches(context.Cancellation))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (batch is null)
            {
                throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                    $"The batch from row {first + 1} on is null. Leave it out.");
            }
            if (batch.Count == 0)
                continue;
            if ((shape ??= (batch.Dimensions, batch.IsSingle)) != (batch.Dimensions, batch.IsSingle))
            {
                throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                    $"The batch from row {first + 1} on has another length of row or " +
                    "another precision than the first. Give every batch the same.");
            }
            if (first + batch.Count > rowCount)
                throw Changed("more");
            yield return (batch, first);
            first += batch.Count;
        }
        if ((rowCount ??= first) != first)
            throw Changed($"{first}");
        if (first == 0)
        {
            throw new ClusteringException(DiagnosticCode.NoRows,
                "There are no rows. Supply at least one.");
        }
    }

    /// <summary>Visits each batch as a metric sees it. An error about a row names its place among all.</summary>
    public void Each(Metric metric, Action<MetricView, long> visit)
    {
        foreach (var (batch, first) in Read())
        {
            RowErrors.From(first, () =>
            {
                visit(MetricView.Of(batch, metric, context), first);
                return true;
            });
        }
    }

    public ColumnStatistics Summarise(Metric metric)
    {
        ColumnStatistics? all = null;
        Each(metric, (rows, _) =>
        {
            var part = ColumnStatistics.Of(rows, context);
            all = all?.Merge(part) ?? part;
        });
        return all!;
    }

    private ClusteringException Changed(string now) => new(DiagnosticCode.ChangedData,
        $"The source gave {rowCount} rows when first read and {now} when read again. " +
        $"It must start afresh on every reading, and must not change meanwhile.");
}
