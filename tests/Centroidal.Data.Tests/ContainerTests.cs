using Centroidal.Tests;
using Parquet.Serialization;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public class ContainerTests
{
    [Fact]
    public void A_worksheet_is_read_like_text_and_places_are_its_rows()
    {
        var book = Xlsx(
            ("Notes", [["Read me"]]),
            ("Data", [["Survey"], [], ["name", "x", "y"], ["a,\nb", 1.125, "2"], ["c", 3, null], ["d", 5, 6e-30]]),
            ("More", [[7, 8]]));

        var data = Read(book, new() { Missing = MissingCells.Drop, TextColumns = ["name"] });

        Assert.Equal("1.125 2|5 6E-30", data.Points.Show());
        Assert.Equal(["a,\nb", "d"], data.GetText("name"));
        Assert.Equal("row 6", data.Place(1));
        Assert.Contains("ReadOptions.Sheet", Assert.Single(data.Warnings));
        Assert.Contains("row 5, column 3", Refusal(book));
        Assert.Equal("7 8", Read(book, new() { Sheet = "more" }).Points.Show());
        Assert.Equal("7 8", Read(book, new() { Sheet = "3" }).Points.Show());
        Assert.Contains("no sheet 'x'", Refusal(book, new() { Sheet = "x" }));
        Assert.Contains("Excel workbook", Refusal(book[..^30]));
    }

    /// <summary>The file is an Excel 97 workbook that counts days from 1904, written with Python's xlwt.</summary>
    [Fact]
    public void An_xls_workbook_is_read_like_an_xlsx()
    {
        var book = Fixture("survey.xls");

        var data = Read(book, new() { Missing = MissingCells.Drop });
        var named = Read(book, new() { Missing = MissingCells.Mean, TextColumns = ["name", "seen", "paid"] });

        Assert.Equal("1.125 2|5 6E-30", data.Points.Show());
        Assert.Equal("name Text, seen Date, paid Date",
            string.Join(", ", data.SetAside.Select(column => $"{column.Name} {column.Reason}")));
        Assert.Equal(["Zoë", "李", "c"], named.GetText("name"));
        Assert.Equal(["2024-02-28", "2024-02-29", "2024-03-01"], named.GetText("seen"));
        Assert.Equal(["2023-01-01", "2023-01-02", "2023-01-03"], named.GetText("paid"));
        Assert.Contains("row 5, column 5", Refusal(book));
        Assert.Contains("Excel workbook", Refusal(book[..1000]));
    }

    [Fact]
    public void Json_lines_give_their_vectors_and_keep_other_fields_for_roles()
    {
        const string Text = """
            {"id": 1, "tag": "caf\u00e9", "data": {"vector": [1, 2.5]}}

            {"data": {"vector": null}, "id": 2}
            {"data": {"vector": [3e2, -4]}, "tag": "b", "late": ["x"], "id": 3}
            """;

        var data = Read(Text, new() { Missing = MissingCells.Drop, TextColumns = ["tag"] });

        Assert.Equal("1 2.5|300 -4", data.Points.Show());
        Assert.Equal(["café", "b"], data.GetText("tag"));
        Assert.Equal(("line 4", false), (data.Place(1), data.HasColumnNames));
        Assert.Equal("1 2|3 4", Read("[1, 2]\n[3, 4]\n").Points.Show());
        Assert.Equal("1 2|3 4", Read("{\"x\": 1, \"y\": 2}\n{\"y\": 4, \"x\": 3}").Points.Show());
        Assert.Equal("2 3", Read("{\"a\": [1], \"b\": [2, 3]}", new() { Field = "b" }).Points.Show());
    }

    [Theory]
    [InlineData("{\"a\": [1], \"b\": [2]}", "ReadOptions.Field")]
    [InlineData("{\"a\": [1, 2]}\n{\"a\": [1]}", "line 2: 'a' has 1 value, but the first vector has 2")]
    [InlineData("{\"a\": [1, 2]}\n{\"a\": [1, \"x\"]}", "line 2, column 2 ('a_2'): 'x' is not a number")]
    [InlineData("{\"a\": [1, 2]}\n{\"a\": [1, 2", "line 2")]
    [InlineData("{\"a\": 1, \"a\": 2}", "twice")]
    [InlineData("[[1], [2]]\n[[3], [4]]", "on each line")]
    public void Faults_in_json_lines_name_their_place(string text, string expected) =>
        Assert.Contains(expected, Refusal(text));

    [Fact]
    public async Task Parquet_gives_its_vectors_or_its_plain_columns()
    {
        var file = await Parquet(
            new Film { Title = "a", Score = 1.5, Year = 1999, Embedding = [1, 2] },
            new Film { Title = null, Score = null, Year = 2000, Embedding = null },
            new Film { Title = "7", Score = 3, Year = 2001, Embedding = [3, 4.5f] });

        var vectors = Read(file, new() { Missing = MissingCells.Drop, TextColumns = ["Title"] });
        var plain = Read(file, new() { Missing = MissingCells.Mean, Ignore = ["Embedding"] });

        Assert.Equal("1 2|3 4.5", Assert.IsType<Points<float>>(vectors.Points).Show());
        Assert.Equal(["a", "7"], vectors.GetText("Title"));
        Assert.Equal("row 3", vectors.Place(1));
        Assert.Equal("1.5 1999|2.25 2000|3 2001", Assert.IsType<Points<double>>(plain.Points).Show());
        Assert.Contains("row 2", Refusal(file));
        Assert.Contains("Parquet file", Refusal(file[..^9]));
        Assert.Contains("row 2: 'Embedding' has 1 value",
            Refusal(await Parquet(new Film { Embedding = [1, 2] }, new Film { Embedding = [1] })));
    }

    [Fact]
    public async Task Nulls_inside_Parquet_lists_keep_their_places()
    {
        var stream = new MemoryStream();
        Gappy[] rows = [new([null, 2, 3]), new(null), new([4, null, 6]), new([]), new([7, 8, 9]), new([1, 1, null])];
        await ParquetSerializer.SerializeAsync(rows, stream, cancellationToken: TestContext.Current.CancellationToken);

        var data = Read(stream.ToArray(), new() { Missing = MissingCells.Mean, FillValues = [0, 0, 0] });

        Assert.Equal("0 2 3|0 0 0|4 0 6|0 0 0|7 8 9|1 1 0", data.Points.Show());
    }

    [Fact]
    public async Task Parquet_vectors_of_every_numeric_type_keep_their_values()
    {
        Assert.Equal("-128 127", await Vector<sbyte>(-128, 127));
        Assert.Equal("0 255", await Vector<byte>(0, 255));
        Assert.Equal("-32768 1", await Vector<short>(-32768, 1));
        Assert.Equal("65535 1", await Vector<ushort>(65535, 1));
        Assert.Equal("-2147483648 1", await Vector(int.MinValue, 1));
        Assert.Equal("4294967295 1", await Vector(uint.MaxValue, 1u));
        Assert.Equal("-5000000000 1", await Vector(-5_000_000_000, 1));
        Assert.Equal("1E+19 1", await Vector(10_000_000_000_000_000_000, 1ul));
        Assert.Equal("0.1 -2", await Vector(0.1, -2));
        Assert.Equal("0.1 -2", await Vector(0.1m, -2));
        Assert.Contains("column 2 ('Values_2'): 'Infinity'",
            (await Assert.ThrowsAsync<ClusteringException>(() => Vector(1, float.PositiveInfinity))).Message);

        static async Task<string> Vector<T>(params T[] values)
        {
            var stream = new MemoryStream();
            await ParquetSerializer.SerializeAsync([new Holder<T>([.. values])], stream);
            return Read(stream.ToArray()).Points.Show();
        }
    }

    [Fact]
    public async Task Text_beside_Parquet_vectors_is_decoded_only_when_it_is_wanted()
    {
        using var folder = new ScratchFolder();
        var file = await Parquet([.. new[] { "a", null, "c" }.Select(
            (title, row) => new Film { Title = title, Year = row, Embedding = [row, 0.5f] })]);

        DataWriter.WriteTable(folder["out.csv"], Read(file), new[] { 7, 8, 9 });

        Assert.Equal(
            ["Title,Score,Embedding_1,Embedding_2,Year,cluster", "a,,0,0.5,0,7", ",,1,0.5,1,8", "c,,2,0.5,2,9"],
            File.ReadAllLines(folder["out.csv"]));
        // The first page of titles follows the magic number.
        file.AsSpan(5, 12).Fill(0xFF);
        Assert.Equal("0 0.5|1 0.5|2 0.5", Read(file).Points.Show());
        Assert.Contains("Parquet file", Refusal(file, new() { TextColumns = ["Title"] }));
    }

    private static async Task<byte[]> Parquet(params Film[] films)
    {
        var stream = new MemoryStream();
        await ParquetSerializer.SerializeAsync(films, stream, new Parquet.ParquetOptions { RowGroupSize = 2 });
        return stream.ToArray();
    }

    public sealed record Gappy(List<float?> Values);

    public sealed record Holder<T>(List<T> Values);

    public sealed class Film
    {
        public string Title { get; set; }

        public double? Score { get; set; }

        public List<float> Embedding { get; set; }

        public int Year { get; set; }
    }
}
