using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

/// <summary>Marks for missing values, numbers written as text, and quotes.</summary>
public class CellTests
{
    [Theory]
    [InlineData(".."), InlineData("..."), InlineData(":"), InlineData("(D)"), InlineData("n.a."), InlineData("\u2014")]
    [InlineData("#DIV/0!"), InlineData("#VALUE!"), InlineData("#NAME?"), InlineData("#WERT!"), InlineData("#NV")]
    [InlineData("nan"), InlineData("<NA>"), InlineData("NaT"), InlineData("\\N"), InlineData("-1.#IND")]
    public void The_marks_of_offices_spreadsheets_and_programs_are_missing_cells(string mark)
    {
        var text = $"x,y\n1,2\n{mark},3\n4,{mark}\n5,6\n";

        Assert.Equal("1 2|5 6", Read(text, new() { Missing = MissingCells.Drop }).Points.Show());
        Assert.Contains("line 3, column 1 ('x'): the value is missing", Refusal(text));
    }

    [Fact]
    public void More_marks_and_codes_can_be_named_in_any_format()
    {
        var options = new ReadOptions { MissingValues = ["unknown", "-99.9"], Missing = MissingCells.Drop };
        byte[][] files =
        [
            Utf8("x,y\nUnknown,unknown\n1,2\n3,-99.90\n5,6\n"),
            Utf8("x;y\n1;2\n3;-99,9\n5;6\n"),
            Utf8("{\"x\":1,\"y\":2}\n{\"x\":\"unknown\",\"y\":1}\n{\"x\":3,\"y\":-99.9}\n{\"x\":5,\"y\":6}\n"),
            Utf8("n,v\na,\"[1, 2]\"\nb,\"[3, -99.9]\"\nc,\"[5, 6]\"\n"),
            Xlsx(("S", [["x", "y"], [1, 2], ["unknown", 1], [3, -99.9], [5, 6]])),
            Npy("<f4", "3, 2", Bytes(1f, 2, 3, -99.9f, 5, 6)),
        ];
        using var folder = new Centroidal.Tests.ScratchFolder();
        foreach (var file in files)
        {
            File.WriteAllBytes(folder["input"], file);

            Assert.Equal("1 2|5 6", Read(file, options).Points.Show());
            Assert.Equal(["1 2|5 6"], StreamedFile.Open(folder["input"], options)
                .ReadBatches(TestContext.Current.CancellationToken).Select(batch => batch.Show()));
            Assert.Contains("the value is missing", Refusal(file, options with { Missing = MissingCells.Error }));
        }
        Assert.Contains("ReadOptions.MissingValues", Refusal("x,y\n1,2\nunknown,3\n5,6\n"));
    }

    [Theory]
    [InlineData(" $-   ", " $1.50 "), InlineData("$ -", "$ 1.50"), InlineData("- \u20AC", "1.50 \u20AC")]
    public void An_accountants_dash_is_zero(string zero, string amount) =>
        Assert.Equal("1 0|2 1.5|3 0", Read($"x,y\n1,{zero}\n2,{amount}\n3,{zero}\n").Points.Show());

    [Theory]
    [InlineData("R$ 1.5|R$ -2|R$ 1,234.5"), InlineData("CHF 1.5|CHF -2|CHF 1'234.5")]
    [InlineData("1.5 USD|-2 USD|1234.5 USD"), InlineData("1.5kg|-2kg|1234.5kg"), InlineData("1,5 kr|-2 kr|1.234,5 kr")]
    [InlineData("\u20B91.5|-\u20B92|\u20B91,234.5"), InlineData("1.5 m2|-2 m2|1234.5 m2")]
    public void Amounts_in_one_unit_are_offered_and_are_numbers_when_named(string cells)
    {
        var text = "x\ty\n" + string.Concat(cells.Split('|').Select(cell => $"7\t{cell}\n"));

        Assert.Equal("7|7|7", Read(text).Points.Show());
        Assert.Matches("'y'.*list it in ReadOptions.Columns", Assert.Single(Read(text).Warnings));
        Assert.Equal("1.5|-2|1234.5", Read(text, new() { Columns = ["y"] }).Points.Show());
        Assert.Equal("1.5|-2|1234.5", Read(text, new() { ModelColumns = ["y"] }).Points.Show());
        Assert.Contains("line 5, column 2 ('y'): '3 lb'", Refusal(text + "7\t3 lb\n", new() { Columns = ["y"] }));
    }

    [Fact]
    public void Codes_that_hold_digits_are_not_offered_as_amounts() =>
        Assert.Empty(Read("a,b,c,x\nSKU12,Room 4,2b,1\nSKU13,Room 5,3c,2\n").Warnings);

    [Fact]
    public void Yes_and_no_are_one_and_zero_when_named()
    {
        byte[][] files =
        [
            Utf8("x,a,b\n5,True,No\n6,FALSE,yes\n"),
            Utf8("{\"x\":5,\"a\":true,\"b\":\"N\"}\n{\"x\":6,\"a\":false,\"b\":\"Y\"}\n"),
            Xlsx(("S", [["x", "a", "b"], [5, "TRUE", "no"], [6, "false", "Yes"]])),
        ];
        foreach (var file in files)
        {
            Assert.Equal("5|6", Read(file).Points.Show());
            Assert.Equal("5 1 0|6 0 1", Read(file, new() { Columns = ["x", "a", "b"] }).Points.Show());
            Assert.Equal("5 1|6 0",
                Read(file, new() { Columns = ["x", "a", "b"], CategoryColumns = ["b"] }).Points.Show());
        }
        Assert.Contains("'maybe' is not a number", Refusal("x,a\n1,yes\n2,maybe\n", new() { Columns = ["x", "a"] }));
    }

    [Fact]
    public void Numbers_stored_as_text_are_numbers()
    {
        const string Json = "{\"a\":\"20\",\"b\":\"1,234.5\"}\n{\"a\":\"21\",\"b\":\"-2\"}\n";

        Assert.Equal("20 1234.5|21 -2", Read(Json, new() { Columns = ["a", "b"] }).Points.Show());
        Assert.Equal("1|2", Read("{\"a\":1}\n{\"a\":\"2\"}\n").Points.Show());
        Assert.Equal("1.125 1234.5|2 45000",
            Read(Xlsx(("S", [["x", "y"], [1.125, "1,234.50"], [2, "45,000"]]))).Points.Show());
        Assert.Equal("1.125 1234.5|2 45000",
            Read(Xlsx(("S", [["x", "y"], [1.125, "1.234,50"], [2, "45.000"]]))).Points.Show());
    }

    [Theory]
    [InlineData("\t", true), InlineData(" ", false), InlineData(" ", true)]
    [InlineData(",", true), InlineData(";", true)]
    public void Stray_quotes_do_not_swallow_rows(string separator, bool header)
    {
        string[] words = ["a", "\"b", "c", "d", "e\"", "\"", "f", "\"", "g"];
        var text = (header ? "n,x,y\n" : "") + string.Concat(words.Select((word, row) => $"{word},{row},7\n"));
        foreach (var quote in new[] { null, "" })
        {
            var data = Read(text.Replace(",", separator), new() { Quote = quote, TextColumns = ["1"] });

            Assert.Equal(string.Join('|', words.Select((_, row) => $"{row} 7")), data.Points.Show());
            Assert.Equal(words, data.GetText("1"));
        }
    }

    [Theory]
    [InlineData("x,n,y\n1,\"Flat 4, Block\n12, Main St\",2\n3,b,4\n", null)]
    [InlineData("x\tn\ty\n1\t\"two\nlines\"\t2\n3\tb\t4\n", null)]
    [InlineData("x,n,y\n1,'a, \"b',2\n3,'it''s',4\n", "'")]
    public void Quoted_cells_keep_their_separators_and_lines(string text, string? quote) =>
        Assert.Equal("1 2|3 4", Read(text, new() { Quote = quote }).Points.Show());

    [Fact]
    public void An_arff_file_gives_its_names_and_nominal_columns()
    {
        const string Text = """
            % Title: plant data, 2
            @RELATION plant

            @attribute day string
            @attribute 'flow rate' numeric
            @attribute grade {1, 2}
            @ATTRIBUTE ph REAL
            @data
            'Mon, 1',1.5,1,7
            % a comment, 1, 2
            Tue,?,2,8
            Wed,3,2,9
            %
            """;

        var data = Read(Text, new() { Missing = MissingCells.Drop });

        Assert.Equal("1.5 7|3 9", data.Points.Show());
        Assert.Equal(["flow rate", "ph"], data.ColumnNames);
        Assert.Equal(["1", "2"],
            Read(Text, new() { Missing = MissingCells.Drop, TextColumns = ["grade"] }).GetText("grade"));
        Assert.Contains("line 11", Refusal(Text));
        Assert.Contains("sparse form", Refusal("@relation r\n@attribute a real\n@data\n{0 1}\n"));
    }
}
