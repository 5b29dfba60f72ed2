using Centroidal.Tests;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

/// <summary>Rows and columns that look like data and are not: summaries, notes, keys and codes for missing.</summary>
public class SuspectValueTests
{
    private const int Count = 40;

    [Theory]
    [InlineData("Average,1,2\n", 1), InlineData("Mean:,1,\n", 1), InlineData("Total,9,9\nAverage,1,2\nMax,3,3\n", 3)]
    [InlineData("\nMedian,1,2\n\nSource: a survey\n", 1)]
    public void Closing_summaries_are_dropped_with_a_note(string end, int dropped)
    {
        using var folder = new ScratchFolder();
        var path = folder.Write("a.csv", People() + end);

        var data = DataFile.Read(path);

        Assert.Equal(Read(People()).Points.Show(), data.Points.Show());
        Assert.Equal(Enumerable.Range(Count, dropped), data.DroppedRows);
        Assert.Single(data.Warnings, warning => warning.Contains("of totals or averages"));
        Assert.Equal(Count, StreamedFile.Open(path).RowCount);
    }

    [Fact]
    public void A_name_or_a_rating_is_not_a_summary()
    {
        var rated = People("mark", row => row % 3 == 0 ? "average" : "good");
        foreach (var text in new[] { People() + "Max,30,5.5\n", rated })
        {
            Assert.Empty(Read(text).DroppedRows);
            Assert.Empty(Read(text).Warnings);
        }
    }

    [Fact]
    public void An_unlabelled_row_of_means_gets_a_note()
    {
        var means = Read(People()).ComputeMeans();

        var data = Read(People() + FormattableString.Invariant($"All,{means[0]:F2},{means[1]:F2}\n"));

        Assert.Contains("the last row is the mean", Assert.Single(data.Warnings));
    }

    [Theory]
    [InlineData("\nSource: company records\n"), InlineData("Source: company records,,\n"), InlineData("* provisional")]
    [InlineData(",,\nNotes,,\n\"Data from 2020, 2021\",,\n"), InlineData("\n(40 rows affected)\n")]
    public void Notes_below_the_table_are_skipped(string end)
    {
        var data = Read(People() + end);

        Assert.Equal((Read(People()).Points.Show(), Count), (data.Points.Show(), data.InputRowCount));
        Assert.Contains("skipped as notes below the table", Assert.Single(data.Warnings));
    }

    [Theory]
    [InlineData("Zed,4", "the row has 2 cells"), InlineData("Zed,,\n", "the value is missing")]
    [InlineData("Source: a\nZed,4,5\n", "the row has 1 cell")]
    public void A_row_that_was_cut_short_is_not_a_note(string end, string fault) =>
        Assert.Matches($"line 42.*{fault}", Refusal(People() + end));

    [Theory]
    [InlineData("CLIENTNUM", 1000), InlineData("Account number", 1000), InlineData("invoice_no", 1000)]
    [InlineData("zip", 5), InlineData("Postal Code", 5), InlineData("billing_zipcode", 5)]
    public void Keys_and_postal_codes_are_set_aside(string name, int values)
    {
        var data = Read(People(name, row => 70_000 + (row * 37 % 101 % values * 13)));

        Assert.Equal(["age", "spend"], data.ColumnNames);
        Assert.Equal(SetAsideReason.Id, data.SetAside[^1].Reason);
    }

    [Fact]
    public void Likely_keys_get_a_note_that_names_their_number()
    {
        (string Name, Func<int, object> Cell, string Evidence)[] columns =
        [
            ("n", row => 100_001 + row, "counts the rows"), ("n", row => 500 + (row * 7 % Count), "never repeat"),
            ("n", row => 7_100_000_000 + (row * row * 7919L), "never repeat"),
            ("n", row => $"{row % 4 * 501:D5}", "zeros"),
            ("region_code", row => 10 + (row % 4), "named like a code"),
        ];
        foreach (var (name, cell, evidence) in columns)
        {
            var data = Read(People(name, cell));

            Assert.Equal(3, data.Points.Dimensions);
            Assert.Matches($"{evidence}.*ReadOptions.Ignore = 4", Assert.Single(data.Warnings));
            Assert.Empty(Read(People(name, cell), new() { Columns = ["age", name] }).Warnings);
        }
    }

    [Theory]
    [InlineData(-200), InlineData(-1), InlineData(-9999), InlineData(999), InlineData(-99.9), InlineData(32767)]
    public void A_code_for_missing_gets_a_note_whose_advice_works(double code)
    {
        var text = People("n", row => row % 8 == 0 ? code : 4 + (row % 11));
        var spelled = FormattableString.Invariant($"{code}");

        var mended = Read(text, new() { MissingValues = [spelled], Missing = MissingCells.Drop });

        Assert.Contains($"ReadOptions.MissingValues = {spelled}", Assert.Single(Read(text).Warnings));
        Assert.Equal(Count - 5, mended.Points.Count);
        Assert.Empty(mended.Warnings);
    }

    [Fact]
    public void Ordinary_columns_get_no_note()
    {
        Func<int, object>[] cells =
            [row => (row % 3) - 1, row => (row % 2 * 2) - 1, row => (row * 13 % 30) - 10, row => 61 + (row % 20 * 2)];

        Assert.All(cells, cell => Assert.Empty(Read(People("n", cell)).Warnings));
        Assert.Equal(3, Read(People("zip", row => row % 2)).Points.Dimensions);
    }

    private static string People(string heading = null, Func<int, object> cell = null) =>
        $"name,age,spend{(heading is null ? "" : "," + heading)}\n" + string.Concat(Enumerable.Range(0, Count).Select(
            row => FormattableString.Invariant($"P{row},{20 + (row * 7 % 23)},{row * 11 % 17 * 1.25}") +
                (cell is null ? "\n" : FormattableString.Invariant($",{cell(row)}\n"))));
}
