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
        Assert.Contains("--sheet", Assert.Single(data.Warnings));
        Assert.Contains("row 5, column 3", Refusal(book));
        Assert.Equal("7 8", Read(book, new() { Sheet = "more" }).Points.Show());
        Assert.Equal("7 8", Read(book, new() { Sheet = "3" }).Points.Show());
        Assert.Contains("no sheet 'x'", Refusal(book, new() { Sheet = "x" }));
        Assert.Contains("Excel workbook", Refusal(book[..^30]));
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
    [InlineData("{\"a\": [1], \"b\": [2]}", "--field")]
    [InlineData("{\"a\": [1, 2]}\n{\"a\": [1]}", "line 2: 'a' has 1 value, but the first vector has 2")]
    [InlineData("{\"a\": [1, 2]}\n{\"a\": [1, \"x\"]}", "line 2, column 2 ('a_2'): 'x' is not a number")]
    [InlineData("{\"a\": [1, 2]}\n{\"a\": [1, 2", "line 2")]
    [InlineData("{\"a\": 1, \"a\": 2}", "twice")]
    [InlineData("[[1, 2], [3, 4]]", "on each line")]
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

        var data = Read(stream.ToArray(), new() { Missing = MissingCells.Mean, Means = [0, 0, 0] });

        Assert.Equal("0 2 3|0 0 0|4 0 6|0 0 0|7 8 9|1 1 0", data.Points.Show());
    }

    private static async Task<byte[]> Parquet(params Film[] films)
    {
        var stream = new MemoryStream();
        await ParquetSerializer.SerializeAsync(films, stream, new Parquet.ParquetOptions { RowGroupSize = 2 });
        return stream.ToArray();
    }

    public sealed record Gappy(List<float?> Values);

    public sealed class Film
    {
        public string Title { get; set; }

        public double? Score { get; set; }

        public List<float> Embedding { get; set; }

        public int Year { get; set; }
    }
}
