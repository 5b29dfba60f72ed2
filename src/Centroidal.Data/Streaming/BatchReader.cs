namespace Centroidal.Data;

/// <summary>One reading of <see cref="StreamedData"/>, in order, into buffers that the caller reuses.</summary>
internal sealed class BatchReader : IDisposable
{
    private readonly StreamedData data;
    private readonly CancellationToken cancellation;
    private int shard;

    /// <summary>How many kept rows of the current shard have been read or skipped.</summary>
    private long passed;

    // At most one is open. An array with no columns to select and no cells to fill is copied in blocks; any other shard
    // is read row by row.
    private ArrayReader? blocks;
    private RowReader? rows;

    public BatchReader(StreamedData data, long firstRow, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstRow, data.RowCount);
        (this.data, this.cancellation, passed) = (data, cancellation, firstRow);
        PassFinishedShards();
    }

    private Table Table => data.Shards[shard].Table;

    /// <summary>
    /// Fills the buffer from its start, and returns how many rows: fewer only at the end of the data.
    /// </summary>
    /// <param name="buffer">From <see cref="StreamedData.AllocateBatch"/>, or a slice of that.</param>
    /// <param name="weights">If not empty, receives the first of <see cref="ReadOptions.NumberColumns"/>.</param>
    public int Read(Points buffer, Span<double> weights = default)
    {
        if (buffer.Dimensions != data.Dimensions || buffer.IsSingle != data.IsSingle)
            throw new ArgumentException("The buffer has another width or precision than the data.", nameof(buffer));
        var filled = 0;
        while (filled < buffer.Count && shard < data.Shards.Count)
        {
            var target = buffer.Slice(filled, (int)Math.Min(buffer.Count - filled, data.Shards[shard].Rows - passed));
            if (Table is ArrayTable array && data.Shards[shard].IsComplete && data.Plan.TakesEverything
                && array.Width == data.Dimensions && array.Layout.Type.IsSingle == data.IsSingle)
            {
                ReadBlocks(array, target);
            }
            else
            {
                ReadRows(target, weights.IsEmpty ? default : weights[filled..]);
            }
            filled += target.Count;
            passed += target.Count;
            PassFinishedShards();
        }
        return filled;
    }

    public void Dispose()
    {
        blocks?.Dispose();
        rows?.Dispose();
        (blocks, rows) = (null, null);
    }

    private void PassFinishedShards()
    {
        for (; shard < data.Shards.Count && passed >= data.Shards[shard].Rows; shard++)
        {
            passed -= data.Shards[shard].Rows;
            Dispose();
        }
    }

    private void ReadBlocks(ArrayTable array, Points target)
    {
        if ((blocks ??= array.OpenAt(passed)).Read(target, cancellation))
            return;
        // Some value is not finite, and going row by row names it.
        Dispose();
        ReadRows(target, default);
    }

    private void ReadRows(Points target, Span<double> weights)
    {
        if (rows is null && Table is ArrayTable array && data.Shards[shard].Rows == array.Layout.Rows)
            rows = array.OpenRows(passed);
        if (rows is null)
        {
            rows = Table.OpenRows();
            for (long skipped = 0; skipped < passed; skipped++)
                NextKept(rows);
        }
        for (var row = 0; row < target.Count; row++)
        {
            NextKept(rows);
            if (rows.SpecialCount > 0)
                Complete(rows);
            TableScan.Store(rows.Values, data.Plan.Features, target, row);
            if (!weights.IsEmpty)
                weights[row] = rows.Values[data.Plan.NumberColumns[0]];
        }
    }

    private void NextKept(RowReader reader)
    {
        do
        {
            cancellation.ThrowIfCancellationRequested();
            if (!reader.Next())
                throw Source.Changed(Table.Name);
        }
        while (data.Drops(reader));
    }

    /// <summary>
    /// Fills in missing features, and refuses a value that is not finite. Opening an array reads only its header, so
    /// this is where its bad cells are found.
    /// </summary>
    private void Complete(RowReader row)
    {
        var features = data.Plan.Features;
        for (var i = 0; i < features.Length; i++)
        {
            if (double.IsNaN(row.Values[features[i]]))
                row.Values[features[i]] = data.Means?[i] ?? throw Unusable(row, features[i], isFeature: true);
        }
        foreach (var column in data.Plan.NumberColumns)
        {
            if (double.IsNaN(row.Values[column]))
                throw Unusable(row, column, isFeature: false);
        }
    }

    private ClusteringException Unusable(RowReader row, int column, bool isFeature)
    {
        var text = row.Text(column);
        return Table.CellError(
            row.Line, column,
            text == "NaN" ? CellChecks.Missing(text, isFeature) : CellChecks.Infinite(text, data.Plan));
    }
}
