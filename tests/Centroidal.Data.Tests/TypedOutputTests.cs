using System.IO.Compression;
using Apache.Arrow.Types;
using Centroidal.Tests;
using ExcelDataReader;
using Parquet;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

/// <summary>Labelled tables as workbooks, Parquet and JSON Lines, read back by other libraries.</summary>
public sealed class TypedOutputTests : IDisposable
{
    private const string Text = "code,note,ok,n,x,big\n" +
        "00501,=1+1,true,1,1.50,1000000000000000001\n" +
        "12345,\"<b>\"\"\u00e9\",False,NA,2,1000000000000000002\n" +
        "00007,,TRUE,-3,4e-3,1000000000000000003\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Json_lines_have_each_columns_type() => Assert.Equal(
        [
            "{'code':'00501','note':'=1+1','ok':true,'n':1,'x':1.5,'big':1000000000000000001,'cluster':1," +
                "'distance':0.5}",
            "{'code':'12345','note':'<b>\\'é','ok':false,'n':null,'x':2,'big':1000000000000000002,'cluster':-1," +
                "'distance':null}",
            "{'code':'00007','note':null,'ok':true,'n':-3,'x':0.004,'big':1000000000000000003,'cluster':0," +
                "'distance':2}",
        ],
        File.ReadAllLines(Write("out.jsonl")).Select(line => line.Replace('"', '\'')));

    [Fact]
    public void Json_lines_keep_their_nesting()
    {
        var data = Read("{\"a\": {\"v\": [1, 2.50]}, \"t\": [\"x\"]}\n{\"a\": {\"v\": [3, 4]}, \"n\": NaN}\n");

        DataWriter.WriteTable(folder["out.jsonl"], data, new[] { 1, 0 });

        Assert.Equal(
            ["""{"a": {"v": [1, 2.50]}, "t": ["x"],"cluster":1}""", """{"a": {"v": [3, 4]}, "n": null,"cluster":0}"""],
            File.ReadAllLines(folder["out.jsonl"]));
    }

    [Fact]
    public void A_workbook_has_typed_cells_and_no_formula()
    {
        var path = Write("out.xlsx");

        Assert.Equal(
            [
                ["code", "note", "ok", "n", "x", "big", "cluster", "distance"],
                ["00501", "=1+1", true, 1.0, 1.5, "1000000000000000001", 1.0, 0.5],
                ["12345", "<b>\"é", false, null, 2.0, "1000000000000000002", -1.0, null],
                ["00007", null, true, -3.0, 0.004, "1000000000000000003", 0.0, 2.0],
            ],
            Cells(path));
        using var zip = ZipFile.OpenRead(path);
        using var sheet = new StreamReader(zip.GetEntry("xl/worksheets/sheet1.xml").Open());
        Assert.DoesNotContain("<f>", sheet.ReadToEnd());
    }

    [Theory]
    [InlineData("00000", 501, "00501"), InlineData("000\\-00\\-0000", 1234, "000-00-1234")]
    [InlineData("yyyy-mm-dd", 45351, "2024-02-29")]
    public void A_worksheets_codes_and_dates_stay_as_they_are_shown(string format, int number, string shown)
    {
        var book = Xlsx(format, false, ("S", [["p", "t", "x"], [new Styled(number), "7", 1.5], [null, "a", 2]]));
        var data = Read(book, new() { Columns = ["x"] });

        DataWriter.WriteTable(folder["out.csv"], data, new[] { 0, 1 });
        DataWriter.WriteTable(folder["out.xlsx"], data, new[] { 0, 1 });

        Assert.Equal($"{shown},7,1.5,0", File.ReadAllLines(folder["out.csv"])[1]);
        Assert.Equal([format[0] == 'y' ? new DateTime(2024, 2, 29) : shown, "7", 1.5, 0.0],
            Cells(folder["out.xlsx"])[1]);
    }

    [Fact]
    public async Task Parquet_has_each_columns_type()
    {
        Assert.SkipUnless(NativeParquetFile.IsAvailable, "Arrow has no build for this platform.");
        var path = Write("out.parquet");

        Assert.Equal("code text, note text, ok Boolean, n Int64, x Double, big Int64, cluster Int32, distance Double",
            await Schema(path));
        var data = DataFile.Read(path, new()
        {
            Columns = ["n", "x", "cluster", "distance"],
            TextColumns = ["code", "big"],
            Missing = MissingCells.Drop,
        });
        Assert.Equal("1 1.5 1 0.5|-3 0.004 0 2", data.Points.Show());
        Assert.Equal(["00501", "00007", "1000000000000000001", "1000000000000000003"],
            data.GetText("code").Concat(data.GetText("big")));
    }

    [Fact]
    public async Task Parquet_keeps_its_own_types_and_any_vector_as_a_list()
    {
        Assert.SkipUnless(NativeParquetFile.IsAvailable, "Arrow has no build for this platform.");
        var file = ParquetTests.Write(builder => builder, ("n", new byte?[] { 7, null }),
            ("v", new float[][] { [1, 2], [3, 4.5f] }), ("tags", new string[][] { ["a", "b"], [] }));

        DataWriter.WriteTable(folder["copy.parquet"], Read(file), new[] { 1, 0 });
        DataWriter.WriteTable(folder["json.parquet"], Read("{\"v\":[1,2]}\n{\"v\":[3,4.5]}\n"), new[] { 1, 0 });

        Assert.Equal("n Byte, v Single, tags text, cluster Int32", await Schema(folder["copy.parquet"]));
        Assert.Equal("v Double, cluster Int32", await Schema(folder["json.parquet"]));
        foreach (var name in new[] { "copy.parquet", "json.parquet" })
        {
            var data = DataFile.Read(folder[name], new() { NumberColumns = ["cluster"] });

            Assert.Equal("1 2|3 4.5", data.Points.Show());
            Assert.Equal([1, 0], data.GetNumbers("cluster"));
        }
    }

    [Fact]
    public void Parquet_keeps_the_types_that_only_Arrows_schema_holds()
    {
        Assert.SkipUnless(NativeParquetFile.IsAvailable, "Arrow has no build for this platform.");
        var batch = new Apache.Arrow.RecordBatch.Builder()
            .Append("x", false, column => column.Double(values => values.Append(1.5)))
            .Append("wait", false, column => column.Duration(DurationType.Second, values => values.Append(60))).Build();
        using (var builder = new ParquetSharp.Arrow.ArrowWriterPropertiesBuilder())
        using (var writer = new ParquetSharp.Arrow.FileWriter(folder["in.parquet"], batch.Schema, null,
            builder.StoreSchema().Build()))
        {
            writer.WriteRecordBatch(batch);
            writer.Close();
        }

        DataWriter.WriteTable(folder["out.parquet"], DataFile.Read(folder["in.parquet"]), new[] { 0 });

        using var reader = new ParquetSharp.Arrow.FileReader(folder["out.parquet"]);
        Assert.Equal([ArrowTypeId.Double, ArrowTypeId.Duration, ArrowTypeId.Int32],
            reader.Schema.FieldsList.Select(field => field.DataType.TypeId));
    }

    [Fact]
    public void Text_that_Excel_made_gets_the_mark_that_Excel_needs()
    {
        byte[][] marked =
        [
            System.Text.Encoding.Latin1.GetBytes("n;x\nZoë;1\n"), Utf8("\uFEFFn;x\nZoë;1\n"),
            Xlsx(("S", [["n", "x"], ["Zoë", 1]])),
        ];
        foreach (var file in marked.Append(Utf8("n,x\nZoë,1\n")))
        {
            DataWriter.WriteTable(folder["out.csv"], Read(file), new[] { 0 });

            Assert.Equal(marked.Contains(file), File.ReadAllBytes(folder["out.csv"]) is [0xEF, 0xBB, 0xBF, ..]);
            Assert.Contains("Zoë", File.ReadAllText(folder["out.csv"]));
        }
    }

    [Fact]
    public void Distances_use_the_files_decimal_mark()
    {
        DataWriter.WriteTableWithDistances(
            folder["out.csv"], Read("x;y\n1,5;2\n"), ["cluster"], [new[] { 0 }], new[] { 0.25 });

        Assert.Equal("x;y;cluster;distance\n1,5;2;0;0,25\n", File.ReadAllText(folder["out.csv"]));
    }

    private static List<object[]> Cells(string path)
    {
        System.Text.Encoding.RegisterProvider(System.Text.CodePagesEncodingProvider.Instance);
        using var sheet = ExcelReaderFactory.CreateReader(File.OpenRead(path));
        var rows = new List<object[]>();
        while (sheet.Read())
            rows.Add([.. Enumerable.Range(0, sheet.FieldCount).Select(sheet.GetValue)]);
        return rows;
    }

    private static async Task<string> Schema(string path)
    {
        await using var reader = await ParquetReader.CreateAsync(path);
        return string.Join(", ", reader.Schema.GetDataFields().Select(field =>
            $"{field.Path.FirstPart} {(field.ClrType.IsPrimitive ? field.ClrType.Name : "text")}"));
    }

    private string Write(string name)
    {
        var data = Read(Text, new() { Columns = ["n", "x"], Missing = MissingCells.Drop });
        DataWriter.WriteTableWithDistances(folder[name], data, ["cluster"], [new[] { 1, 0 }], new[] { 0.5, 2 });
        return folder[name];
    }
}
