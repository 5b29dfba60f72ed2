using Centroidal.Tests;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public sealed class StreamingTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(MissingCells.Drop)]
    [InlineData(MissingCells.Mean)]
    public void Shards_of_text_give_what_the_whole_file_does(MissingCells missing)
    {
        const string Header = "id,name,x,y,w\n";
        var lines = Enumerable.Range(0, 60)
            .Select(
                row => $"{row},n{row},{(row % 7 == 3 ? "NA" : row)},{(row == 0 ? "" : row % 5)},{row + 1}\n").ToArray();
        File.WriteAllBytes(folder["part2.csv.gz"], Gzip(Utf8(Header + string.Concat(lines[..25]))));
        folder.Write("part3.csv", Header);
        folder.Write("part10.csv", Header + string.Concat(lines[25..]));
        folder.Write("_SUCCESS", "");
        var options = new ReadOptions { Missing = missing, NumberColumns = ["w"] };
        var whole = Read(Header + string.Concat(lines), options);

        var data = StreamedData.Open(folder.Root, options);

        Assert.Equal(whole.ColumnNames, data.Plan.FeatureNames);
        AssertSameFromEveryRow(whole.Points, data);
        using var reader = data.OpenReader();
        var weights = new double[data.RowCount];
        reader.Read(data.AllocateBatch(1 << 20), weights);
        Assert.Equal(whole.GetNumbers("w"), weights);

        var labels = Enumerable.Range(0, whole.Points.Count).ToArray();
        data.WriteLabels(folder["_labels.npy"], labels.Chunk(4).Select(chunk => new ReadOnlyMemory<int>(chunk)));
        Assert.Equal(Bytes(whole.AlignLabels(labels)), File.ReadAllBytes(folder["_labels.npy"])[128..]);
        Assert.Throws<ClusteringException>(() => data.WriteLabels(folder["_short.csv"], [new int[3]]));
    }

    [Fact]
    public void Shards_of_arrays_may_differ_in_format_and_precision()
    {
        File.WriteAllBytes(folder["a.npy"], Npy("<f4", "3, 2", Bytes(1f, 2, 3, 4, 5, 6)));
        File.WriteAllBytes(folder["b.fvecs.gz"], Gzip(Fvecs([7, 8], [9, 10])));
        File.WriteAllBytes(folder["c.idx"], [0, 0, 8, 2, 0, 0, 0, 1, 0, 0, 0, 2, 11, 12]);
        File.WriteAllBytes(folder["d.npy.gz"], Gzip(Npy("<f4", "2, 2", Bytes(13f, 15, 14, 16), fortran: true)));
        AssertSameFromEveryRow(
            Points.Wrap([.. Enumerable.Range(1, 16).Select(i => (float)i)], 2), StreamedData.Open(folder.Root));
        Assert.Equal(64, StreamedData.EstimateBytes(folder.Root));

        File.WriteAllBytes(folder["e.npy"], Npy("<f8", "1, 2", Bytes(17.0, 18)));
        AssertSameFromEveryRow(Points.Wrap([.. Enumerable.Range(1, 9).Select(i => 2.0 * i)], 1),
            StreamedData.Open(folder.Root, new() { Ignore = ["1"] }));

        File.WriteAllBytes(folder["f.npy"], Npy("<f8", "1, 1", Bytes(1.0)));
        Assert.Contains(
            "f.npy has the columns", Assert.Throws<ClusteringException>(() => StreamedData.Open(folder.Root)).Message);
    }

    [Fact]
    public void A_bad_value_or_a_changed_file_stops_the_reading()
    {
        File.WriteAllBytes(folder["a.npy"], Npy("<f4", "3, 2", Bytes(1f, 2, 3, 4, 5, float.NaN)));
        var data = StreamedData.Open(folder["a.npy"]);

        Assert.Contains(
            "row 3, column 2: the value is missing", Assert.Throws<ClusteringException>(() => All(data, 0, 2)).Message);
        File.AppendAllText(folder["a.npy"], "more");
        Assert.Contains("changed", Assert.Throws<ClusteringException>(() => All(data, 0, 2)).Message);
    }

    private static void AssertSameFromEveryRow(Points expected, StreamedData data)
    {
        Assert.Equal((expected.Count, expected is Points<float>), (data.RowCount, data.IsSingle));
        for (var first = 0; first <= expected.Count; first++)
            Assert.Equal(expected.Take([.. Enumerable.Range(first, expected.Count - first)]).Show(),
                All(data, first, 1 + (first % 9)));
    }

    private static string All(StreamedData data, long first, int batchRows)
    {
        var buffer = data.AllocateBatch(batchRows * data.Dimensions * (data.IsSingle ? 4 : 8));
        var batches = new List<string>();
        using var reader = data.OpenReader(first);
        for (int count; (count = reader.Read(buffer)) > 0;)
            batches.Add(buffer.Take([.. Enumerable.Range(0, count)]).Show());
        return string.Join('|', batches);
    }
}
