using System.Net;
using System.Text.Json;

namespace Centroidal.Cli.Tests;

/// <summary>--describe, and what the report makes of the columns that were set aside.</summary>
public sealed class DescribeTests : Workspace
{
    private const int Count = 50;

    private static readonly string[] Surnames = ["Ash", "Birch", "Cedar", "Elm", "Fir"];

    // Rows 0 to 29 lie around 14.5, and the others around 139.5.
    public DescribeTests() => Write("tickets.csv", "id,name,x,plan,note\n" + Rows(row =>
        $"{700 + row},{(char)('A' + (row / 5))}. {Surnames[row % 5]},{X(row)}," +
        $"{(row < 30 ? "basic" : "pro")},{Note(row)}"));

    [Fact]
    public void Columns_give_words_values_and_typical_rows_and_leave_the_clusters_alone()
    {
        var plain = Json("fit tickets.csv -k 2");
        Assert.False(plain.TryGetProperty("descriptions", out _));
        var fit = Json("fit tickets.csv -k 2 --describe note,plan");
        Assert.Equal(plain.Number("inertia"), fit.Number("inertia"));
        var second = AssertDescribed(fit);
        var value = Assert.Single(second.Items("categories"));
        Assert.Equal("""{"column":"plan","value":"pro","share":1,"overallShare":0.4}""", value.GetRawText());
        Assert.Contains(
            $"Cluster 1 (20 rows): refund\n  plan is pro in 100.0%, against 40.0% of all rows\n  \"{Note(39)}\"",
            Succeeds("fit tickets.csv -k 2 --describe note,plan"));
    }

    [Theory]
    [InlineData("notes.txt", "")]
    [InlineData("notes.txt", "text\n")]
    [InlineData("notes.csv", "")]
    [InlineData("notes.csv", "note\n")]
    public void A_file_beside_the_rows_serves_too(string name, string heading)
    {
        Write("x.csv", Rows(row => $"{X(row)}.5"));
        Write(name, heading + Rows(Note));
        AssertDescribed(Json($"fit x.csv -k 2 --describe {name}"));
        Write(name, Rows(Note) + Rows(Note));
        Fails(1, $"fit x.csv -k 2 --describe {name}", "rows of text", "has 50 rows");
    }

    [Fact]
    public void A_file_with_the_same_ids_may_have_another_order()
    {
        Write("notes.csv", "id,text\n" + Rows(row => $"{749 - row},{Note(49 - row)}"));
        AssertDescribed(Json("fit tickets.csv -k 2 --describe notes.csv"));
    }

    [Fact]
    public void Typical_rows_count_the_rows_that_were_dropped()
    {
        Write("gaps.csv", "x,note\n" + Rows(row => $"{(row == 3 ? "" : X(row))},{Note(row)}"));
        AssertDescribed(Json("fit gaps.csv -k 2 --missing drop --describe note"));
    }

    [Fact]
    public void The_report_is_titled_by_the_file_and_uses_the_columns_that_were_set_aside()
    {
        Succeeds("fit tickets.csv -k 2 --report report.html");
        var page = WebUtility.HtmlDecode(Read("report.html"));
        Assert.All(["<title>2 clusters in tickets.csv</title>", ">refund<", ">pro<", "H. Fir (id 739)", Note(39)],
            expected => Assert.Contains(expected, page));
    }

    [Fact]
    public void Users_text_stays_text_in_the_terminal_and_in_the_file_of_centres()
    {
        Write("odd.csv", "x,=kind,note\n" + Rows(row =>
            $"{X(row)},{(row < 30 ? "\e[31m" : "=1+1")},\"{Note(row)}\e[2J\nover two lines\""));
        var output = Succeeds("fit odd.csv -k 2 --categorical 2 --describe 2,3 --centroids centres.csv");
        Assert.DoesNotContain('\e', output);
        Assert.Contains(@"=kind is \u001b[31m in 100.0%", output);
        Assert.Contains(@"\u001b[2J over two lines", output);
        Assert.DoesNotMatch("(^|,)\"?=", Lines("centres.csv")[0]);
    }

    private static JsonElement AssertDescribed(JsonElement fit)
    {
        var descriptions = fit.Items("descriptions");
        Assert.Equal([0, 1], descriptions.Select(one => one.Number("cluster")));
        Assert.Equal([["parcel"], ["refund"]], descriptions.Select(one => one.Texts("words")));
        Assert.Equal([39, 40, 38], descriptions[1].Integers("typicalRows"));
        Assert.Equal(Note(39), descriptions[1].Texts("typicalTexts")[0]);
        return descriptions[1];
    }

    private static int X(int row) => row < 30 ? row : 100 + row;

    private static string Note(int row) => $"Where is the {(row < 30 ? "parcel" : "refund")} for my order {row}";

    private static string Rows(Func<int, string> line) =>
        string.Concat(Enumerable.Range(0, Count).Select(row => line(row) + "\n"));
}
