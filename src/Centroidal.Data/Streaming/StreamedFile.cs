namespace Centroidal.Data;

/// <summary>
/// A file, or a folder of shards in order of name, as a source of batches, under the rules of <see cref="DataFile"/>.
/// The first of <see cref="ReadOptions.NumberColumns"/>, if there is one, gives the rows' weights.
/// </summary>
/// <remarks>It holds nothing open between readings, and refuses a file that changes.</remarks>
public sealed class StreamedFile : IBatchSource
{
    /// <summary>Batches larger than this are no faster, since they fall out of the processor's cache.</summary>
    private const long MaxBatchBytes = 8 << 20;

    /// <summary>What the reader and a pass keep for each row beside its values.</summary>
    private const int RowOverhead = 40;

    private readonly StreamedData data;
    private readonly StreamedData? weights;
    private readonly long batchRows;
    private Points[]? idleBuffers;

    private StreamedFile(string name, StreamedData data, StreamedData? weights, long batchRows) =>
        (Name, this.data, this.weights, this.batchRows) = (name, data, weights, batchRows);

    /// <summary>The path.</summary>
    public string Name { get; }

    /// <summary>The number of rows that are kept.</summary>
    public long RowCount => data.RowCount;

    /// <inheritdoc cref="Dataset.InputRowCount"/>
    public long InputRowCount => data.InputRowCount;

    /// <inheritdoc cref="Dataset.ColumnNames"/>
    public IReadOnlyList<string> ColumnNames => data.Plan.FeatureNames;

    /// <inheritdoc cref="Dataset.HasColumnNames"/>
    public bool HasColumnNames => data.Plan.HasNames;

    /// <inheritdoc cref="Dataset.SetAside"/>
    public IReadOnlyList<SetAsideColumn> SetAside => data.Plan.SetAside;

    /// <inheritdoc cref="Dataset.Detected"/>
    public IReadOnlyList<string> Detected => data.Shards.Count == 1
        ? data.Shards[0].Table.Detected
        : [Wording.Count(data.Shards.Count, "file"), .. data.Shards[0].Table.Detected];

    /// <inheritdoc cref="Dataset.Warnings"/>
    public IReadOnlyList<string> Warnings => field ??= Diagnostic.Messages(Diagnostics);

    /// <inheritdoc cref="Dataset.Diagnostics"/>
    public IReadOnlyList<Diagnostic> Diagnostics => data.Warnings;

    /// <summary>Whether <see cref="MissingCells.Mean"/> has any cell to fill.</summary>
    internal bool FillsCells => data.Means is not null;

    /// <summary>Opens the data. Of a binary array that reads the header; other formats are read through once.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="memoryBudget">The bytes to work within. A batch takes an eighth, and at most 8 MB.</param>
    /// <param name="cancellationToken">Stops the opening.</param>
    public static StreamedFile Open(
        string path, ReadOptions? options = null, long memoryBudget = 256 << 20,
        CancellationToken cancellationToken = default)
    {
        Require.AtLeast(memoryBudget, 1, "The memory for streaming");
        var data = StreamedData.Open(path, options, cancellationToken);
        var rows = Math.Min(memoryBudget / 8, MaxBatchBytes) / (RowBytes(data) + RowOverhead);
        return new StreamedFile(path, data, null, rows > 64 ? rows & -64 : Math.Max(rows, 1));
    }

    /// <summary>Roughly the bytes that the data would take in memory, from headers and first lines.</summary>
    internal static long EstimateBytes(
        string path, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        StreamedData.EstimateBytes(path, options, cancellationToken);

    /// <summary>The same rows, weighted by a file of one column with a value for each input row.</summary>
    public StreamedFile WithWeights(string path, CancellationToken cancellationToken = default)
    {
        var values = StreamedData.Open(path, new ReadOptions { Columns = ["1"] }, cancellationToken);
        if (values.Shards[0].Table.Width != 1 || values.RowCount != InputRowCount)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{path} has {values.RowCount} rows of {values.Shards[0].Table.Width}, but weights for a stream are " +
                $"one column with a value for each of the {InputRowCount} rows of {Name}.");
        }
        return new StreamedFile(Name, data, values, batchRows);
    }

    /// <summary>Reads the next batch while the caller works on the last.</summary>
    public IEnumerable<Points> ReadBatches(CancellationToken cancellationToken)
    {
        var buffers = Interlocked.Exchange(ref idleBuffers, null)
            ?? [data.AllocateBatch(batchRows * RowBytes(data)), data.AllocateBatch(batchRows * RowBytes(data))];
        using var reader = data.OpenReader(0, cancellationToken);
        using var listed = weights is null ? null : data.Kept(weights.Values(cancellationToken)).GetEnumerator();
        long first = 0;
        try
        {
            foreach (var batch in ReadAhead.Through(buffers, Fill))
                yield return batch;
        }
        finally
        {
            idleBuffers = buffers;
        }

        Points? Fill(Points buffer)
        {
            var count = (int)Math.Min(buffer.Count, RowCount - first);
            var rowWeights = listed is null && data.Plan.NumberColumns.Length == 0 ? null : new double[count];
            var batch = buffer.Slice(0, count);
            reader.Read(batch, listed is null ? rowWeights : null);
            for (var row = 0; row < rowWeights?.Length; row++)
            {
                if (listed?.MoveNext() == true)
                    rowWeights[row] = listed.Current;
                if (rowWeights[row] < 0)
                {
                    throw new ClusteringException(DiagnosticCode.InvalidWeight,
                        $"{Name}: row {data.InputRow(first + row) + 1} has the weight {rowWeights[row]}. Give each " +
                        $"row a finite weight of 0 or more.");
                }
            }
            first += count;
            return count == 0 ? null : batch.Reweighted(rowWeights);
        }
    }

    /// <inheritdoc cref="Dataset.ComputeMeans"/>
    public double[] ComputeMeans(CancellationToken cancellationToken = default)
    {
        var means = new ColumnMeans(data.Dimensions);
        foreach (var batch in ReadBatches(cancellationToken))
            means.Add(batch);
        return means.ToArray();
    }

    /// <summary>Writes a label for each input row, as they arrive for the kept rows. Dropped rows get -1.</summary>
    public void WriteLabels(string path, IEnumerable<ReadOnlyMemory<int>> labels) => data.WriteLabels(path, labels);

    /// <summary>Writes every input row again with a <c>cluster</c> column, as the kept rows' labels arrive.</summary>
    public void WriteTable(string path, IEnumerable<ReadOnlyMemory<int>> labels) => data.WriteTable(path, labels);

    private static long RowBytes(StreamedData data) => data.Dimensions * (data.IsSingle ? 4L : 8L);
}
