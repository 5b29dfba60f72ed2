using Centroidal.Tests;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public sealed class DiagnosticTests
{
    [Theory]
    [InlineData("", DiagnosticCode.NoRows, "is empty")]
    [InlineData("x,y\n1,2\n3,\n", DiagnosticCode.MissingCell, "ReadOptions.Missing = Drop")]
    [InlineData("x,y\n1,2\n3,four\n5,6\n", DiagnosticCode.NotANumber, "ReadOptions.Ignore")]
    [InlineData("1,2\n3,4\n5,six\n", DiagnosticCode.NotANumber, "ReadOptions.Header = true")]
    [InlineData("x,y\n1,2\n3,inf\n", DiagnosticCode.InvalidValue, "ReadOptions.Ignore")]
    [InlineData("x,y\n1,2\n3,4,5\n6,7\n", DiagnosticCode.ShapeMismatch, "ReadOptions.Separator")]
    [InlineData("x;y\n1,234;2\n", DiagnosticCode.UnreadableFile, "ReadOptions.DecimalMark = ','")]
    public void An_error_has_a_code_and_names_the_option(string text, DiagnosticCode code, string phrase)
    {
        var error = Assert.Throws<ClusteringException>(() => Read(text));
        Assert.Equal(code, error.Code);
        Assert.Contains(phrase, error.Message);
    }

    [Fact]
    public void Warnings_have_codes_and_shards_do_not_repeat_them()
    {
        const string Text = "x,w\n1,1\n2,1\n3,1\n";
        var options = new ReadOptions { Columns = ["x", "w"], NumberColumns = ["w"] };
        var data = Read(Text, options);
        Assert.Equal(DiagnosticCode.Skipped, Assert.Single(data.Diagnostics).Code);
        Assert.Equal([data.Diagnostics[0].Message], data.Warnings);

        using var folder = new ScratchFolder();
        folder.Write("part1.csv", Text);
        folder.Write("part2.csv", Text);
        var shards = StreamedFile.Open(folder.Root, options);
        Assert.Equal(DiagnosticCode.Skipped, Assert.Single(shards.Diagnostics).Code);
        Assert.Equal(data.Warnings, shards.Warnings);
    }

    [Theory]
    [InlineData("a\u200bb", @"'a\u200bb'")]
    [InlineData("a\u001b[2J\n", @"'a\u001b[2J\u000a'")]
    [InlineData("年齢😀", "'年齢😀'")]
    public void A_quoted_name_shows_what_is_invisible(string name, string quoted) =>
        Assert.Contains("no column " + quoted, Refusal("x,y\n1,2\n", new() { Ignore = [name] }));
}
