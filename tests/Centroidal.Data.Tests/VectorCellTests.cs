using Centroidal.Tests;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

/// <summary>Vectors that are written as one cell of text.</summary>
public class VectorCellTests
{
    private const string Values = "1.5 -2 3|4.5 5 0.006|7.5 8 9";

    private const string Reviews =
        "stars,v,weight\n5,\"[1.5, -2, 3]\",1\n1,\"[4.5, 5, 6e-3]\",2\n3,\"[7.5, 8, 9]\",4\n";

    [Theory]
    [InlineData(",", "{0} {1} {2}"), InlineData(",", "[ {0}  {1} {2} ]"), InlineData(",", "\"[{0}, {1}, {2}]\"")]
    [InlineData(",", "\"[{0} {1}\n {2}]\""), InlineData(",", "{0};{1};{2}"), InlineData(",", "{0}|{1}|{2}")]
    [InlineData(",", "\"{{{0},{1},{2}}}\""), InlineData(",", "\"tensor([{0}, {1}, {2}])\"")]
    [InlineData(",", "\"array([{0}, {1}, {2}], dtype=float32)\""), InlineData(",", "\"({0}, {1}, {2})\"")]
    [InlineData(",", "\"[np.float32({0}), np.float32({1}), np.float32({2})]\"")]
    [InlineData(",", "\"[[{0}, {1}, {2}]]\"")]
    [InlineData("\t", "[{0}, {1}, {2}]"), InlineData("\t", "{0},{1},{2}"), InlineData("\t", "{0} {1} {2}")]
    [InlineData(";", "[{0},{1},{2}]")]
    public void A_list_in_a_cell_is_the_features(string separator, string form)
    {
        string[][] rows = [["1.5", "-2", "3"], ["4.5", "5", "6e-3"], ["7.5", "8", "9"]];
        var text = $"stars{separator}embedding\n" +
            string.Concat(rows.Select((row, i) => $"{i}{separator}{string.Format(null, form, row)}\n"));

        var data = Read(text);

        Assert.Equal(Values, data.Points.Show());
        Assert.Equal("stars", Assert.Single(data.SetAside).Name);
    }

    [Fact]
    public void Any_format_may_hold_such_a_list()
    {
        string[] lists = ["[1.5, -2, 3]", "[4.5, 5, 6e-3]", "[7.5, 8, 9]"];
        byte[][] files =
        [
            Utf8(string.Concat(lists.Select(list => $"{{\"n\":1,\"v\":\"{list}\"}}\n"))),
            Xlsx(("S", [["n", "v"], .. lists.Select(list => new object[] { 1, list })])),
            Utf8(string.Concat(lists.Select(list => list.Replace(",", "") + "\n"))),
            Utf8("v\n" + string.Concat(lists.Select(list => $"\"{list.Replace(", 3", "\n 3").Replace(",", "")}\"\n"))),
            Utf8("v,n\n" + string.Concat(lists.Select(list => $"\"{list.Replace(",", "\n")}\",1\n"))),
            Utf8(string.Concat(lists.Prepend("v").Select(list => list + "\n"))),
        ];

        Assert.All(files, file => Assert.Equal(Values, Read(file).Points.Show()));
    }

    [Fact]
    public void Columns_keep_the_names_and_numbers_that_the_file_gives_them()
    {
        Assert.Equal(Values, Read(Reviews, new() { Columns = ["2"] }).Points.Show());
        Assert.Equal(Values, Read(Reviews, new() { Columns = ["V"] }).Points.Show());
        Assert.Equal(Values, Read(Reviews, new() { Field = "v" }).Points.Show());
        Assert.Equal([1, 2, 4], Read(Reviews, new() { NumberColumns = ["3"] }).GetNumbers("3"));
        Assert.StartsWith("1.5 -2 3 1|", Read(Reviews, new() { Columns = ["2..3"] }).Points.Show());
        Assert.Equal("5 1|1 2|3 4", Read(Reviews, new() { Ignore = ["v"] }).Points.Show());
        Assert.Equal("1 5|2 1|4 3", Read(Reviews, new() { ModelColumns = ["weight", "stars"] }).Points.Show());
        Assert.Contains("from 1 to 3", Refusal(Reviews, new() { Ignore = ["4"] }));
        Assert.Contains("line 5, column 3 ('weight')",
            Refusal(Reviews + "1,\"[1, 2, 3]\",\n", new() { NumberColumns = ["weight"] }));
    }

    [Fact]
    public void A_list_column_is_streamed_and_is_written_back_as_it_was()
    {
        using var folder = new ScratchFolder();
        var path = folder.Write("in.csv", Reviews);

        DataWriter.WriteTable(folder["out.csv"], DataFile.Read(path), new[] { 0, 1, 1 });

        Assert.Equal("5,\"[1.5, -2, 3]\",1,0", File.ReadAllLines(folder["out.csv"])[1]);
        Assert.Equal([Values],
            StreamedFile.Open(path).ReadBatches(TestContext.Current.CancellationToken).Select(batch => batch.Show()));
    }

    [Theory]
    [InlineData("\"[1, 2]\"", "'v' has 2 values, but the first vector has 3"), InlineData("", "the value is missing")]
    [InlineData("[1 ... 3]", "in place of most of its numbers"), InlineData("oops", "'oops' is not a list")]
    public void A_faulty_list_names_its_line(string cell, string fault) => Assert.Matches(
        $"line 14.*{fault}", Refusal("n,v\n" + string.Concat(Enumerable.Repeat("1,[1 2 3]\n", 12)) + $"1,{cell}\n"));

    [Fact]
    public void Places_intervals_and_ragged_lists_stay_text()
    {
        Assert.Equal("1|2", Read("x,p\n1,\"(51.5, -0.1)\"\n2,\"(48.9, 2.4)\"\n").Points.Show());
        Assert.Equal("1|2", Read("x,p\n1,020 7946 0000\n2,020 7946 0001\n").Points.Show());
        Assert.Contains("holds lists", Assert.Single(Read("x,p\n1,\"[0, 10]\"\n2,\"[0, 10]\"\n").Warnings));
        Assert.Contains("holds lists", Assert.Single(Read("x,p\n1,[1 2 3]\n2,[1 2 3 4]\n").Warnings));
        Assert.Contains("holds lists", Assert.Single(Read("x,p\n1,0.5 0.25\n2,0.75 1.5\n").Warnings));
        Assert.Equal("0.5 0.25|0.75 1.5", Read("x,p\n1,0.5 0.25\n2,0.75 1.5\n", new() { Field = "p" }).Points.Show());
        Assert.Contains("Choose one with ReadOptions.Field", Refusal("a,b\n[1 2 3],[1 2 3]\n[4 5 6],[1 2 4]\n"));
    }
}
