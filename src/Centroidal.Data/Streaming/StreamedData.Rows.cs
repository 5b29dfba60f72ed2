using System.Runtime.InteropServices;

namespace Centroidal.Data;

// This part maps between the kept rows and the input rows, which include the dropped ones.
internal sealed partial class StreamedData
{
    /// <summary>The input row that a kept row came from.</summary>
    public long InputRow(long row) => dropped.Aggregate(row, (input, gap) => gap <= input ? input + 1 : input);

    /// <summary>Filters a value for each input row down to those of the kept rows.</summary>
    public IEnumerable<double> Kept(IEnumerable<double> values)
    {
        var (row, gaps) = (0L, 0);
        foreach (var value in values)
        {
            if (gaps < dropped.Count && dropped[gaps] == row)
                gaps++;
            else
                yield return value;
            row++;
        }
    }

    /// <summary>The first feature of every row.</summary>
    public IEnumerable<double> Values(CancellationToken cancellation)
    {
        var buffer = AllocateBatch(1 << 15);
        using var reader = OpenReader(0, cancellation);
        for (int count; (count = reader.Read(buffer)) > 0;)
        {
            for (var row = 0; row < count; row++)
                yield return buffer[row, 0];
        }
    }

    /// <summary>Writes one label per input row, from batches that have one per kept row.</summary>
    public void WriteLabels(string path, IEnumerable<ReadOnlyMemory<int>> batches) =>
        DataWriter.WriteLabels(path, Aligned(batches));

    /// <summary>Writes the shards as one table with a column of labels, from batches of one per kept row.</summary>
    public void WriteTable(string path, IEnumerable<ReadOnlyMemory<int>> batches) => new LabelledTable(
        Shards.Select(shard => shard.Table), [DataWriter.ClusterHeading], hasDistances: false,
        Aligned(batches).SelectMany(MemoryMarshal.ToEnumerable).Select(label => (double)label)).Write(path);

    private IEnumerable<ReadOnlyMemory<int>> Aligned(IEnumerable<ReadOnlyMemory<int>> batches)
    {
        int[] gap = [-1];
        long written = 0;
        var gaps = 0;
        foreach (var batch in batches.Append(default))
        {
            if (written - gaps + batch.Length > RowCount)
            {
                throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                    $"There are more labels than the {RowCount} rows. Supply one for each.");
            }
            var rest = batch;
            do
            {
                for (; gaps < dropped.Count && dropped[gaps] == written; gaps++, written++)
                    yield return gap;
                var run = (int)Math.Min(rest.Length, gaps < dropped.Count ? dropped[gaps] - written : long.MaxValue);
                yield return rest[..run];
                rest = rest[run..];
                written += run;
            }
            while (!rest.IsEmpty);
        }
        if (written - gaps != RowCount)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {written - gaps} labels for {RowCount} rows. Supply one for each.");
        }
    }
}
