using System.Runtime.InteropServices;

namespace Centroidal.Data;

/// <summary>
/// Writes results, each file whole or not at all. A path that ends in .npy gets a NumPy array; any other gets text with
/// a header, separated by tabs for .tsv and gzipped for .gz. Text that a spreadsheet would run as a formula is written
/// after an apostrophe. A labelled table may also be .xlsx, .parquet or .jsonl, whose cells keep their types.
/// </summary>
public static class DataWriter
{
    internal const string ClusterHeading = "cluster";

    /// <summary>Writes a column named <c>cluster</c>, or a 1-D int32 array.</summary>
    /// <param name="path">The file.</param>
    /// <param name="labels">One per input row, as <see cref="Dataset.AlignLabels"/> gives them.</param>
    public static void WriteLabels(string path, ReadOnlyMemory<int> labels) => WriteLabels(path, new[] { labels });

    /// <summary>Writes labels as they are made. Each batch is written before the next is asked for.</summary>
    public static void WriteLabels(string path, IEnumerable<ReadOnlyMemory<int>> batches)
    {
        ArgumentNullException.ThrowIfNull(batches);
        var file = new OutputFile(path);
        if (file.IsNpy)
        {
            file.Write(stream =>
            {
                long count = 0;
                NpyHeader.Write(stream, "i4", count, null);
                foreach (var batch in batches)
                {
                    WriteIntegers(stream, batch.Span);
                    count += batch.Length;
                }
                stream.Position = 0;
                NpyHeader.Write(stream, "i4", count, null);
            });
            return;
        }
        file.WriteCsv(csv =>
        {
            csv.Row([ClusterHeading]);
            foreach (var batch in batches)
            {
                foreach (var label in batch.Span)
                {
                    csv.Number(label);
                    csv.EndRow();
                }
            }
        });
    }

    /// <summary>Writes named columns of integers, such as the labels at each level, or neighbours' indices.</summary>
    /// <param name="path">The file. An array is int32, rows x columns.</param>
    /// <param name="values">The values, row after row.</param>
    /// <param name="columnNames">One name per column.</param>
    public static void WriteMatrix(string path, ReadOnlyMemory<int> values, IReadOnlyList<string> columnNames)
    {
        ArgumentNullException.ThrowIfNull(columnNames);
        var width = columnNames.Count;
        if (width == 0 || values.Length % width != 0)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{values.Length} values do not make rows of {width}. Name every column.");
        }
        var file = new OutputFile(path);
        if (file.IsNpy)
        {
            file.Write(stream =>
            {
                NpyHeader.Write(stream, "i4", values.Length / width, width);
                WriteIntegers(stream, values.Span);
            });
            return;
        }
        file.WriteCsv(csv =>
        {
            csv.Row(columnNames);
            for (var i = 0; i < values.Length; i++)
            {
                csv.Number(values.Span[i]);
                if ((i + 1) % width == 0)
                    csv.EndRow();
            }
        });
    }

    /// <summary>Writes rows of numbers in their own precision, so that they read back to the same bits.</summary>
    /// <param name="path">The file.</param>
    /// <param name="rows">The values.</param>
    /// <param name="columnNames">One name per column; when null, <c>column1</c>, <c>column2</c>, ...</param>
    public static void WriteMatrix(string path, Points rows, IReadOnlyList<string>? columnNames = null) =>
        WritePoints(path, rows, columnNames, null);

    /// <summary>
    /// Writes centres for <see cref="DataFile.ReadCentroids"/>. Text leads with a column of their names.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="centroids">One row per centre.</param>
    /// <param name="names">One name per centre; when null, <c>centroid0</c>, <c>centroid1</c>, ...</param>
    /// <param name="columnNames">One name per feature; when null, <c>column1</c>, <c>column2</c>, ...</param>
    public static void WriteCentroids(
        string path, Points centroids, IReadOnlyList<string>? names = null, IReadOnlyList<string>? columnNames = null)
    {
        ArgumentNullException.ThrowIfNull(centroids);
        names ??= [.. Enumerable.Range(0, centroids.Count).Select(CentroidSet.DefaultName)];
        Require.OnePerRow(names.Count, centroids.Count, "names");
        WritePoints(path, centroids, columnNames, names);
    }

    /// <summary>Writes every input row and cell of the data again, in order, with a <c>cluster</c> column.</summary>
    /// <param name="path">The file. Text has commas, or semicolons if the input had them.</param>
    /// <param name="data">The data, whose file must not have changed.</param>
    /// <param name="labels">One per row of <see cref="Dataset.Points"/>. Dropped rows get -1.</param>
    /// <param name="cancellationToken">Stops the writing, and leaves no file.</param>
    public static void WriteTable(
        string path, Dataset data, ReadOnlyMemory<int> labels, CancellationToken cancellationToken = default) =>
        WriteTable(path, data, [ClusterHeading], [labels], cancellationToken);

    /// <summary>
    /// Writes the data again with several columns of labels, such as one for each level of a hierarchy.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="data">The data, whose file must not have changed.</param>
    /// <param name="names">The headings of the new columns. One that the table has already gets a suffix.</param>
    /// <param name="labels">For each heading, one label per row of <see cref="Dataset.Points"/>.</param>
    /// <param name="cancellationToken">Stops the writing, and leaves no file.</param>
    public static void WriteTable(
        string path, Dataset data, IReadOnlyList<string> names, IReadOnlyList<ReadOnlyMemory<int>> labels,
        CancellationToken cancellationToken = default) =>
        WriteTableWithDistances(path, data, names, labels, default, cancellationToken);

    /// <summary>Writes the data again with columns of labels, and then a <c>distance</c> column.</summary>
    /// <param name="path">The file.</param>
    /// <param name="data">The data, whose file must not have changed.</param>
    /// <param name="names">The headings of the labels.</param>
    /// <param name="labels">For each heading, one label per row of <see cref="Dataset.Points"/>.</param>
    /// <param name="distances">
    /// One per row of <see cref="Dataset.Points"/>, such as <see cref="Assignment.Distances"/>; or empty for no such
    /// column. Dropped rows, and those with NaN, get an empty cell.
    /// </param>
    /// <param name="cancellationToken">Stops the writing, and leaves no file.</param>
    public static void WriteTableWithDistances(
        string path, Dataset data, IReadOnlyList<string> names, IReadOnlyList<ReadOnlyMemory<int>> labels,
        ReadOnlyMemory<double> distances, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(names);
        ArgumentNullException.ThrowIfNull(labels);
        if (names.Count != labels.Count)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {names.Count} names for {labels.Count} columns. Name each once.");
        }
        var aligned = labels.Select(column => data.AlignLabels(column.Span)).ToArray();
        if (!distances.IsEmpty)
            Require.OnePerRow(distances.Length, data.Points.Count, "distances");
        new LabelledTable([data.Table], names, !distances.IsEmpty, RowByRow(), cancellationToken).Write(path);

        IEnumerable<double> RowByRow()
        {
            for (int row = 0, kept = 0; row < data.InputRowCount; row++)
            {
                foreach (var column in aligned)
                    yield return column[row];
                var isKept = kept < distances.Length && data.InputRow(kept) == row;
                if (!distances.IsEmpty)
                    yield return isKept ? distances.Span[kept++] : double.NaN;
            }
        }
    }

    private static void WriteIntegers(Stream stream, ReadOnlySpan<int> values)
    {
        // In pieces, because a span of bytes ends at 2 GB.
        for (int count; !values.IsEmpty; values = values[count..])
            stream.Write(MemoryMarshal.AsBytes(values[..(count = Math.Min(values.Length, 1 << 20))]));
    }

    private static void WritePoints(
        string path, Points rows, IReadOnlyList<string>? columnNames, IReadOnlyList<string>? rowNames)
    {
        ArgumentNullException.ThrowIfNull(rows);
        columnNames ??= new ColumnNames(path, null, rows.Dimensions);
        Require.Dimensions(rows, columnNames.Count, "the list of column names");
        var file = new OutputFile(path, takesSparse: true);
        if (file.Extension == ".npz")
        {
            file.Write(stream => ScipyArchive.Write(stream, rows));
            return;
        }
        if (file.IsNpy)
        {
            file.Write(stream =>
            {
                NpyHeader.Write(stream, rows.IsSingle ? "f4" : "f8", rows.Count, rows.Dimensions);
                for (var row = 0; row < rows.Count; row++)
                {
                    var (dense, place) = rows.IsSparse ? (rows.Slice(row, 1).ToDense(), 0) : (rows, row);
                    stream.Write(MemoryMarshal.CreateSpan(ref dense.Start(place, rows.IsSingle), (int)rows.RowBytes));
                }
            });
            return;
        }
        file.WriteCsv(csv =>
        {
            csv.Row(rowNames is null ? columnNames : columnNames.Prepend(CentroidFile.NameHeading));
            for (var row = 0; row < rows.Count; row++)
            {
                if (rowNames is not null)
                    csv.Text(rowNames[row]);
                for (var column = 0; column < rows.Dimensions; column++)
                {
                    if (rows.IsSingle)
                        csv.Number((float)rows[row, column]);
                    else
                        csv.Number(rows[row, column]);
                }
                csv.EndRow();
            }
        });
    }
}
