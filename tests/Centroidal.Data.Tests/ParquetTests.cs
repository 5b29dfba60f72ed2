using ParquetSharp;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

/// <summary>Files from Arrow's own writer, with the newer pages and encodings.</summary>
public class ParquetTests
{
    public ParquetTests() => Assert.SkipUnless(NativeParquetFile.IsAvailable, "Arrow has no build for this platform.");

    [Fact]
    public void Version_2_pages_of_dates_lists_and_nulls_are_read()
    {
        var file = Write(builder => builder.DataPageVersion(ParquetDataPageVersion.V2).DisableDictionary()
                .Encoding("day", Encoding.DeltaBinaryPacked).Encoding("x", Encoding.ByteStreamSplit),
            ("day", new DateOnly?[] { new(2024, 2, 29), null, new(1969, 12, 31) }),
            ("x", new double?[] { 1.5, null, 3 }), ("v", new float[][] { [1, 2], null, [3, 4.5f] }));
        var options = new ReadOptions { Missing = MissingCells.Drop, TextColumns = ["day"] };

        Assert.True(Assert.IsType<ParquetTable>(Read(file, options).Table).IsNative);
        Assert.Equal("1 2|3 4.5", Read(file, options).Points.Show());
        Assert.Equal(["2024-02-29", "1969-12-31"], Read(file, options).GetText("day"));
        Assert.Equal("1.5|3", Read(file, options with { Ignore = ["v"] }).Points.Show());
    }

    [Fact]
    public void Wide_differences_keep_their_values()
    {
        var random = new Random(1);
        int[] values = [.. Enumerable.Range(0, 300).Select(_ => random.Next(int.MinValue, int.MaxValue))];
        var file = Write(builder => builder.DisableDictionary().Encoding(Encoding.DeltaBinaryPacked), ("n", values));

        Assert.Equal(string.Join('|', values), Read(file).Points.Show());
        Assert.Contains("stored as differences", Assert.Single(ReadManaged(file).Warnings));
    }

    /// <summary>The file has one column of two values, written with ParquetSharp.</summary>
    [Fact]
    public void Float16_is_read_as_float32() =>
        Assert.Equal("1|2", Assert.IsType<Points<float>>(Read(Fixture("half.parquet")).Points).Show());

    [Fact]
    public void A_page_whose_checksum_fails_is_refused_unless_its_column_is_not_used()
    {
        var file = Write(builder => builder.EnablePageChecksum().DisableDictionary().DisableStatistics(),
            ("x", new[] { 1.5, 2.5 }), ("y", new[] { 1234.5, 7 }));
        file[file.AsSpan().IndexOf(Bytes(1234.5)) + 5] ^= 1;

        Assert.Matches("'y' cannot be read.*(integrity|CRC)", Refusal(file));
        Assert.DoesNotContain("Separator", Refusal(file));
        foreach (var data in new[] { Read(file, new() { Ignore = ["y"] }), Read(file, new() { Columns = ["x"] }) })
        {
            Assert.Equal("1.5|2.5", data.Points.Show());
            Assert.Contains("'y' cannot be decoded", Assert.Single(data.Warnings));
        }
    }

    [Fact]
    public void The_managed_reader_agrees_with_Arrows()
    {
        var file = Write(builder => builder.Compression(Compression.Snappy),
            ("name", new[] { "a", null, "c" }), ("ok", new[] { true, false, true }),
            ("n", new short?[] { -1, null, 3 }),
            ("day", new DateOnly[] { new(2024, 2, 29), new(2024, 3, 1), new(2024, 3, 2) }),
            ("v", new float?[][] { [1, null], [5, 6], [3, 4.5f] }), ("digits", new[] { "1.5", "2", "3" }));
        var vectors = new ReadOptions { Missing = MissingCells.Mean, TextColumns = ["name", "day"] };
        var plain = vectors with { Columns = ["ok", "n", "digits"] };

        Assert.False(Assert.IsType<ParquetTable>(ReadManaged(file, vectors).Table).IsNative);
        Func<ReadOptions, Dataset>[] readers = [options => Read(file, options), options => ReadManaged(file, options)];
        foreach (var read in readers)
        {
            Assert.Equal("1 5.25|5 6|3 4.5", read(vectors).Points.Show());
            Assert.Equal("1 -1 1.5|0 1 2|1 3 3", read(plain).Points.Show());
            Assert.Equal(["a", "", "c"], read(vectors).GetText("name"));
            Assert.Equal("2024-02-29", read(plain).GetText("day")[0]);
        }
    }

    internal static byte[] Write(
        Func<WriterPropertiesBuilder, WriterPropertiesBuilder> configure, params (string Name, Array Values)[] columns)
    {
        var stream = new MemoryStream();
        using var builder = new WriterPropertiesBuilder();
        using var properties = configure(builder).Build();
        Column[] schema =
            [.. columns.Select(column => new Column(column.Values.GetType().GetElementType(), column.Name))];
        using var writer =
            new ParquetFileWriter(stream, schema, LogicalTypeFactory.Default, properties, leaveOpen: true);
        using var group = writer.AppendRowGroup();
        foreach (var (_, values) in columns)
        {
            using var column = group.NextColumn().LogicalWriter();
            ((dynamic)column).WriteBatch((dynamic)values);
        }
        writer.Close();
        return stream.ToArray();
    }

    /// <summary>Reads as on a platform without the native library, such as Alpine Linux.</summary>
    private static Dataset ReadManaged(byte[] file, ReadOptions options = null) =>
        Read(file, (options ?? new()) with { AvoidNativeCode = true });
}
