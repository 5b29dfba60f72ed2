using Parquet;
using Parquet.Schema;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public class DateTests
{
    [Theory]
    [InlineData(14), InlineData(22), InlineData(27), InlineData(31), InlineData(36), InlineData(58), InlineData(71)]
    [InlineData(81), InlineData("dd.mm.yyyy"), InlineData("yyyy-mm-ddThh:mm:ss.000"), InlineData("yyyy年m月d日")]
    [InlineData("[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy"), InlineData("B1dd/mmm/yy;@"), InlineData("[$-411]ge.m.d")]
    public void A_cell_formatted_as_a_date_is_one_under_any_heading(object format)
    {
        foreach (var (from1904, day) in new[] { (false, 45351), (true, 43889) })
        {
            var book = Xlsx(format, from1904, ("a", [["p", "x"], [new Styled(day), 1], [new Styled(day + 1.5), 2]]));

            var data = Read(book);

            Assert.Equal("1|2", data.Points.Show());
            Assert.Equal(SetAsideReason.Date, Assert.Single(data.SetAside).Reason);
            Assert.Equal(["2024-02-29", "2024-03-01 12:00:00"], Read(book, new() { TextColumns = ["p"] }).GetText("p"));
        }
    }

    [Theory]
    [InlineData(0), InlineData(3), InlineData(37), InlineData(44), InlineData(49), InlineData(59)]
    [InlineData("General")]
    [InlineData("0\" days\""), InlineData("[Red]General\\ \\m"), InlineData("#,##0 [$USD]"), InlineData("Standard")]
    public void Other_formats_leave_a_number(object format) => Assert.Equal(
        "45351|7", Read(Xlsx(format, false, ("a", [["p"], [new Styled(45351)], [new Styled(7)]]))).Points.Show());

    [Fact]
    public void One_date_among_numbers_is_an_error() => Assert.Contains(
        "row 3, column 1 ('p'): '2024-02-29' is not a number",
        Refusal(Xlsx(31, false, ("a", [["p"], [1], [new Styled(45351)], [2]]))));

    [Theory, InlineData("created_at"), InlineData("JoinedOn"), InlineData("DOB"), InlineData("Dt_Customer")]
    public void Bare_numbers_are_dates_under_a_date_s_name(string name)
    {
        Assert.Equal("1|2", Read($"{name},x\n25000,1\n45000,2\n").Points.Show());
        Assert.Equal("3 1|4 2", Read($"{name},x\n3,1\n4,2\n").Points.Show());
    }

    [Theory]
    [InlineData(45_000, 1, "counts of days"), InlineData(20_240_101, 1, "year, month and day")]
    [InlineData(1_700_000_000, 60, "Unix"), InlineData(1_700_000_000_000, 60, "Unix")]
    [InlineData(40_000, 5_000, ""), InlineData(20_240_128, 1, "")]
    public void Bare_numbers_under_another_name_stay_with_a_warning_if_all_could_be_dates(
        long first, long step, string warning)
    {
        var values = Enumerable.Range(0, 6).Select(row => first + (row * step)).ToArray();
        var text = "p,x\n" + string.Concat(values.Select(value => $"{value},1\n"));
        var book = Xlsx(("a", [["p", "x"], .. values.Select(value => new object[] { value, 1 })]));
        foreach (var data in new[] { Read(text), Read(book) })
        {
            Assert.Equal(string.Join('|', values.Select(value => $"{value} 1")), data.Points.Show());
            if (warning == "")
                Assert.Empty(data.Warnings);
            else
                Assert.Contains(warning, Assert.Single(data.Warnings));
        }
        Assert.Empty(Read(text, new() { Columns = ["p", "x"] }).Warnings);
    }

    [Theory]
    [InlineData("9:05", true), InlineData("2024-02-29T10:00:00+01:00", true), InlineData("3 Sept 2020", true)]
    [InlineData("3:0.5", false), InlineData("16:9", false), InlineData("1:250", false), InlineData("Market 5", false)]
    public void Only_text_like_a_date_is_called_one(string cell, bool isDate) => Assert.Equal(
        isDate ? SetAsideReason.Date : SetAsideReason.Text, Assert.Single(Read($"p,x\n{cell},1\n").SetAside).Reason);

    [Fact]
    public async Task Parquet_s_dates_and_times_are_not_numbers()
    {
        DataField[] fields =
        [
            new DateTimeDataField("a", DateTimeFormat.Date), new TimeDataField("b", TimeUnitPrecision.Millis),
            new TimeDataField("c", TimeUnitPrecision.Micros), new TimeDataField("d", TimeUnitPrecision.Nanos),
            new DataField<double>("x"),
        ];
        var (stream, cancellation) = (new MemoryStream(), TestContext.Current.CancellationToken);
        await using (var writer =
            await Parquet.ParquetWriter.CreateAsync(new(fields), stream, cancellationToken: cancellation))
        {
            using var group = writer.CreateRowGroup();
            await Write(0, new DateTime(2024, 2, 29));
            await Write(1, 34_200_000);
            await Write(2, 34_200_000_000);
            await Write(3, 34_200_000_000_000);
            await Write(4, 1.5);

            Task Write<T>(int field, T value) where T : struct =>
                group.WriteAsync<T>(fields[field], new[] { value }.AsMemory(), cancellationToken: cancellation);
        }
        string[] dates = ["a", "b", "c", "d"];

        var (data, named) = (Read(stream.ToArray()), Read(stream.ToArray(), new() { TextColumns = dates }));

        Assert.Equal("1.5", data.Points.Show());
        Assert.Equal([SetAsideReason.Date], data.SetAside.Select(column => column.Reason).Distinct());
        Assert.Equal(["2024-02-29", "09:30:00", "09:30:00", "09:30:00"], dates.SelectMany(named.GetText));
    }
}
