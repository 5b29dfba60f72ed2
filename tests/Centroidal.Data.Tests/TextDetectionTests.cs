using System.Text;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public class TextDetectionTests
{
    private const string Values = "1.5 -2|3 1234.25|5 6";

    [Theory]
    [InlineData("x,y\n1.5,-2\n3,1234.25\n5,6\n")]
    [InlineData("x,y\r\n1.5,-2\r3,1234.25\n5,6")]
    [InlineData("x;y\n1,5;-2\n3;1234,25\n5;6\n")]
    [InlineData("x;y;;\n1,5;-2;;\n3;1.234,25;;\n;;;\n5;6\n;;;\n")]
    [InlineData("x\ty\n1,5\t\u22122\n3\t1\u00A0234,25\n5\t6\n")]
    [InlineData("x|y\n1.5|(2)\n3|1'234.25\n5|6\n")]
    [InlineData("x,y\n1.5,2-\n3,\"1,234.25\"\n+5,6.\n")]
    [InlineData("x,y\n\"1,5\",-2\n3,\"1234,25\"\n5,6\n")]
    [InlineData("  x   y\n 1.5  -2\n 3 \t 1234.25 \n\n 5   6\n")]
    [InlineData("x y\n1,5 -2\n3 1234,25\n5 6\n")]
    [InlineData("x\ty\n1.5\t\t-2\n3\t1234.25\n5\t6\n")]
    [InlineData("\"x\", \"y\"\n\"1.5\", \"-2\"\n 3 , 1.23425E+3\n   \n5, 6\n")]
    [InlineData("\uFEFFsep=;\nx;y\n1.5;-2\n3;1234.25\n5;6\n")]
    [InlineData("# made by \"me\n# on 3, 4\nx,y\n1.5,-2\n#7,8\n3,1234.25\n5,6\n")]
    [InlineData("# x y\n1.5 -2\n3 1234.25\n5 6\n")]
    [InlineData("Sales, by region, 2024\n\nx,y\n1.5,-2\n3,1234.25\n5,6\n")]
    [InlineData("Report,\n,\nx,y\n1.5,-2\n3,1234.25\n5,6\n")]
    [InlineData("Rows,3,\nBy,me,\nname,x,y\na,1.5,-2\nb,3,1234.25\nc,5,6\n")]
    [InlineData(",size,\nname,x,y\na,1.5,-2\nb,3,1234.25\nc,5,6\n")]
    [InlineData("x,y\nmm,kg\n1.5,-2\n3,1234.25\n5,6\n")]
    [InlineData("name,x,y\na,1.5,-2\nb,3,1234.25\nc,5,6\nTotal,9.5,1238.25\n")]
    [InlineData("x,y\n1.5,-2\n3,1234.25\n5,6\nTotal,\n")]
    [InlineData("\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 3 1234.25\n\"3\" 5 6\n")]
    [InlineData("colour,x,y\n#FF0000,1.5,-2\n#00FF00,3,1234.25\n# note\nblue,5,6\n")]
    [InlineData("#,x,y\n1,1.5,-2\n2,3,1234.25\n3,5,6\n")]
    [InlineData("note,x,y\n\"a,\n\"\"b\"\"\",1.5,-2\n5\" nail,3,1234.25\nc;d,5,6\n")]
    [InlineData("```csv\nx,y\n１．５,－２\n3,1234.25\n5,6\n```\n")]
    [InlineData("Report\nx, y\n1.5, -2\n3, 1234.25\n5, 6\n")]
    [InlineData("x,y\n$1.50,-200%\n$3,123425%\n$5,600 %\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        var data = Read(text);

        Assert.Equal(Values, data.Points.Show());
        Assert.Equal(["x", "y"], data.ColumnNames);
        Assert.True(data.HasColumnNames);
        Assert.IsType<Points<double>>(data.Points);
    }

    [Theory]
    [InlineData("1.5,-2\n3,1234.25\n5,6\n", Values)]
    [InlineData("a,1.5,-2\nb,3,1234.25\nc,5,6\n", Values)]
    [InlineData("1,5;-2\n3;1234,25\n5;6\n", Values)]
    [InlineData("3 2\n1.5 -2\n3 1234.25\n5 6\n", Values)]
    [InlineData("4 2\n1 2\n3 4\n", "4 2|1 2|3 4")]
    [InlineData("2 7\n1 2 3\n4 5 6\n", "1 2 3|4 5 6")]
    [InlineData("My points\n1 2 3\n4 5 6\n", "1 2 3|4 5 6")]
    [InlineData("0,1\n1,0\n2,5\n", "0 1|1 0|2 5")]
    [InlineData("7\n\n8\n", "7|8")]
    [InlineData("Two words\n1\t2\t3\n4\t\t5\t6\n7\t8\t9\n", "1 2 3|4 5 6|7 8 9")]
    [InlineData("7", "7")]
    [InlineData(",4\na,6\nb,3\nc,8\n", "4|6|3|8")]
    public void Without_a_header_every_row_is_data(string text, string expected)
    {
        var data = Read(text);

        Assert.Equal(expected, data.Points.Show());
        Assert.False(data.HasColumnNames);
    }

    [Theory]
    [InlineData(",0,1\n0,7,8\n1,9,9\n", "0,1")]
    [InlineData("0,1,2\n.5,1,1\n2,.5,2\n3,3,.5\n", "0,1,2")]
    [InlineData("country,2019,2020\nA,1,2\nB,3,4\n", "2019,2020")]
    [InlineData("name,x\nStore 1,2\nStore 2,5\n", "x")]
    [InlineData("a,a,\n1,2,3.5\n", "a,a_2,column3")]
    [InlineData("id,2019,2020\n1,1,2\n2,3,4\n", "2019,2020")]
    [InlineData("sample,400,410,420,430\na,1,3,2,4\nb,2,1,5,3\nc,4,4,1,2\n", "400,410,420,430")]
    [InlineData("id,400,410,420,430\n1,1,3,2,4\n2,2,1,5,3\n3,4,4,1,2\n", "400,410,420,430")]
    [InlineData("91.5,90,89,87,86,84,83,81,80,78\n1,3,2,4,1,3,2,4,1,2\n2,1,5,3,1,3,2,4,1,2\n4,4,1,2,1,3,2,4,1,2\n",
        "91.5,90,89,87,86,84,83,81,80,78")]
    public void Headers_may_be_numbers_repeats_or_gaps(string text, string names) =>
        Assert.Equal(names, string.Join(',', Read(text).ColumnNames));

    [Theory]
    [InlineData("2,4,6,8\n1,3,2,9\n2,1,7,3\n4,5,1,2\n", 4, "taken for data")]
    [InlineData("0,7.68E 01,4.6E 01\n0,2.5,2.3\n1,3.5,4\n", 2, "'7.68E 01' is nearly a number")]
    [InlineData("50,60,70,80\n1,2,3,4\n2,1,7,3\n4,5,1,2\n", 4, null)]
    [InlineData("PM2.5,0-14,10.03.2004\n1,2,3\n4,5,6\n", 2, null)]
    public void A_doubtful_first_row_gets_a_warning(string text, int rows, string? warning)
    {
        var data = Read(text);

        Assert.Equal((rows, warning is null ? 0 : 1), (data.Points.Count, data.Warnings.Count));
        Assert.All(data.Warnings, sentence => Assert.Contains(warning, sentence));
    }

    [Theory]
    [InlineData("utf-16", true, null)]
    [InlineData("utf-16", false, null)]
    [InlineData("utf-16BE", true, "utf-16")]
    [InlineData("utf-16BE", false, null)]
    [InlineData("utf-32", true, null)]
    [InlineData("latin1", false, null)]
    [InlineData("latin1", false, "cp1252")]
    public void Encodings_are_detected_or_named(string name, bool mark, string? option)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("größe\ty\n1.5\t2\n3\t4\n")];

        foreach (var data in new[] { bytes, Gzip(bytes) }.Select(file => Read(file, new() { Encoding = option })))
        {
            Assert.Equal("1.5 2|3 4", data.Points.Show());
            Assert.Equal("größe", data.ColumnNames[0]);
            Assert.Equal(name == "latin1" && option is null,
                data.Warnings.Any(text => text.Contains("ReadOptions.Encoding")));
        }
    }

    [Fact]
    public void Each_detection_has_an_override()
    {
        Assert.Equal("3 4", Read("1,2\n3,4\n", new() { Header = true }).Points.Show());
        Assert.Equal("2019 2020|1 2", Read("2019,2020\n1,2\n", new() { Header = false }).Points.Show());
        Assert.Equal("1 2", Read("1:2\n", new() { Separator = ':' }).Points.Show());
        Assert.Equal("1.5|2.5", Read("x\n1,5\n2,5\n", new() { DecimalMark = ',' }).Points.Show());
        Assert.Equal("1234 2", Read("x;y\n1.234;2\n", new() { DecimalMark = ',' }).Points.Show());
        Assert.Equal("1234 2", Read("x;y\n1,234;2\n", new() { Grouping = "," }).Points.Show());
        Assert.Equal("1.234 2", Read("x;y\n1,234;2\n", new() { Grouping = "" }).Points.Show());
        Assert.Equal("3 4", Read("1,\"2\n3,4\n", new() { SkipLines = 1 }).Points.Show());
        Assert.Equal("1 2|3 4", Read("1,2\n% 5,6\n3,4\n", new() { Comment = "%" }).Points.Show());
        Assert.Equal("2|4", Read("# a,2\nb,4\n", new() { Comment = "" }).Points.Show());
        Assert.Equal("2|4", Read("[1],2\n[3],4\n", new() { Format = DataFormat.Csv }).Points.Show());
        Assert.Equal("я", Read([0xFF, .. "\n1\n"u8], new() { Encoding = "windows-1251" }).ColumnNames[0]);
        Assert.Contains("ReadOptions.Sheet does not apply", Refusal("1,2\n", new() { Sheet = "1" }));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\n \n# only this\n", "no rows")]
    [InlineData("x,y\n", "no rows")]
    [InlineData("x,y\na,b\nc,d\n", "no numeric column")]
    [InlineData("x,y\n1,2\n3\n4,5\n", "line 3: the row has 1 cell")]
    [InlineData("x,y\n1,2\n3,4,5\n6,7\n", "line 3: the row has 3 cells")]
    [InlineData("x,y,z\n1,2,3\n4,5\n6,7\n8,9\n", "line 3: the row has 2 cells")]
    [InlineData("1,2,3\n4,5\n6,7\n8,9\n", "line 1: the row has 3 cells")]
    [InlineData("x,y\n5,2,3\n4,5,6\n7,8,9\n", "line 1: the header has 2 names")]
    [InlineData("x,y\n1,about 2\n3,4\n5,6\n", "line 2, column 2 ('y'): 'about 2' is not a number")]
    [InlineData("1,oops\n3,4\n5,6\n", "line 1, column 2: 'oops' is not a number")]
    [InlineData("x\noops\n3\n4\n", "line 2, column 1 ('x'): 'oops'")]
    [InlineData("x,y\n1,2\n3,4\n5,oops\n", "line 4, column 2 ('y'): 'oops'")]
    [InlineData("x,y\n1,2\n#DIV/0!,4\n5,6\n", "line 3, column 1 ('x'): the value is missing ('#DIV/0!')")]
    [InlineData("n,x\n\"a\nb\",1\nc,\u001b[31m\nd,3\n", "line 4, column 2 ('x'): '\\u001b[31m'")]
    [InlineData("x,y\n1,2\n3,\n",
        "line 3, column 2 ('y'): the value is missing. Fill it in, or use ReadOptions.Missing")]
    [InlineData("x,y\n1,2\nNaN,4\n", "line 3, column 1 ('x'): the value is missing ('NaN')")]
    [InlineData("x,y\n1,2\n-inf,4\n", "line 3, column 1 ('x'): '-inf' is not a finite number")]
    [InlineData("x,y\n1,2\n1e999,4\n", "'1e999' is not a finite number")]
    [InlineData("x;y\n1,234;2\n", "ReadOptions.DecimalMark")]
    [InlineData("x;y\n1.234;2\n", "ReadOptions.DecimalMark")]
    [InlineData("x\n1,5\n2,5\n", "ReadOptions.DecimalMark")]
    [InlineData("x,y\n950,1.5\n1.360,2\n", "line 3, column 1: '1.360' may be a fraction")]
    [InlineData("x;y\n1,5;2\n2,5;3\n4.5;1\n", "line 4, column 1 ('x'): '4.5' has another decimal mark")]
    [InlineData("x,y\n1,5%\n2,7\n", "'5%' is in another unit")]
    [InlineData("x,y\n1,$5\n2,£7\n", "'£7' is in another unit")]
    [InlineData("n,x\n\"a\nb,2\n", "line 2: a cell opens with a quote")]
    [InlineData("n,x\n\"a\nb,2\n\"c,3\n", "line 2: a cell opens with a quote")]
    [InlineData("n,x\na,1\n\"b,2", "line 3: a cell opens with a quote")]
    [InlineData("5 3\n1 2 3\n4 5 6\n", "truncated")]
    public void Faults_and_ambiguities_name_their_cause_and_place(string text, string expected) =>
        Assert.Contains(expected, Refusal(text));
}
