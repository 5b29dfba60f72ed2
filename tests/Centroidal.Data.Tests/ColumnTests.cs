using System.Globalization;
using System.Text;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public class ColumnTests
{
    private const string Table = "id,kind,x,y,w\n7,a,1,10,1\n8,b,NA,20,2\n\n9,a,3,,3\n10,1.0,8,60,4\n";

    [Fact]
    public void Columns_are_set_aside_with_their_reasons()
    {
        var data = Read(",CustomerID,shop_id,paid,when,Date,name,blank,x,skip\n" +
            "0,5,1,1,2020-01-02,20200102,Ann,,1.5,1\n1,9,1,2,3 Jan 2020,20200102,Bo,,2,2\n",
                new() { Ignore = ["skip"] });

        Assert.Equal(["shop_id", "paid", "x"], data.ColumnNames);
        Assert.Equal("1 Id, 2 Id, 5 Date, 6 Date, 7 Text, 8 Empty, 10 Ignored",
            string.Join(", ", data.SetAside.Select(column => $"{column.Number} {column.Reason}")));
        Assert.Contains("shop_id", Assert.Single(data.Warnings));
    }

    [Fact]
    public void Row_numbers_and_sums_that_may_be_data_are_kept_with_a_warning()
    {
        var counted = Read(string.Concat(Enumerable.Range(1, 12).Select(row => $"{row},0.5\n")));
        var summed = Read("1\n2\n3\n4\n5\n15\n");

        Assert.Equal((2, 6), (counted.Points.Dimensions, summed.Points.Count));
        Assert.Contains("ReadOptions.Ignore = 1", Assert.Single(counted.Warnings));
        Assert.Contains("totals", Assert.Single(summed.Warnings));
    }

    [Fact]
    public void Dropped_rows_leave_roles_places_and_labels_aligned()
    {
        var data = Read(Table, new() { Missing = MissingCells.Drop, TextColumns = ["kind"], NumberColumns = ["5"] });

        Assert.Equal("1 10|8 60", data.Points.Show());
        Assert.Equal(["a", "1"], data.GetText("kind"));
        Assert.Equal([1, 4], data.GetNumbers("w"));
        Assert.Equal([1, 2], data.DroppedRows);
        Assert.Equal((4, 3, "line 6"), (data.InputRowCount, data.InputRow(1), data.Place(1)));
        Assert.Equal([5, -1, -1, 6], data.AlignLabels([5, 6]));
    }

    [Fact]
    public void Missing_cells_take_this_files_means_or_the_training_ones()
    {
        var options = new ReadOptions { Missing = MissingCells.Mean, Columns = ["y", "X"] };
        var data = Read(Table, options);

        Assert.Equal("10 1|20 4|30 3|60 8", data.Points.Show());
        Assert.Equal(2, data.FilledCells);
        Assert.Equal([30, 4], data.ComputeMeans());
        Assert.Equal("10 1|20 -2|-1 3|60 8", Read(Table, options with { FillValues = [-1, -2] }).Points.Show());
        Assert.Contains("line 3", Refusal(Table, options with { Columns = ["y"], NumberColumns = ["x"] }));
    }

    [Fact]
    public void Fill_values_are_refused_where_nothing_is_filled() => Assert.Contains(
        "FillValues", Assert.Throws<ClusteringException>(() => Read("1\n2\n", new() { FillValues = [0] })).Message);

    [Fact]
    public void A_listed_column_with_another_role_is_left_out_with_a_warning()
    {
        const string Weighted = "a,b,w\n1.5,2.5,3\n4.5,5.5,6\n";
        var data = Read(Weighted, new() { Columns = ["a", "w"], NumberColumns = ["w"] });
        Assert.Equal(["a"], data.ColumnNames);
        Assert.Matches("'w'.*not clustered", Assert.Single(data.Warnings));
        Assert.Empty(Read(Weighted, new() { Columns = ["a"], NumberColumns = ["w"] }).Warnings);
    }

    [Fact]
    public void A_models_columns_are_found_by_name()
    {
        var options = new ReadOptions { ModelColumns = ["id", "Annual income"] };

        Assert.Equal("1 5|2 6", Read("annual_income,extra,id\n5,,1\n6,oops,2\n", options).Points.Show());
        Assert.Equal("1 5", Read("1,5\n", options).Points.Show());
        Assert.Equal("1 9",
            Read("id,Annual income\n1,\n", options with { Missing = MissingCells.Mean, FillValues = [0, 9] })
            .Points.Show());
        Assert.Equal("4 3", Read("7,5\n3,4\n", new() { ModelColumns = ["5", "7"] }).Points.Show());
        Assert.Contains("needs 'Annual income'", Refusal("id,other\n1,2\n", options));
        Assert.Contains("3 feature columns, but the model has 2", Refusal("1,2,3\n", options));
    }

    [Fact]
    public void A_model_keeps_its_order_of_unnamed_columns()
    {
        var options = new ReadOptions { ModelColumns = ["column3", "column2"] };
        var array = Npy("<f8", "1, 2", Bytes(1.0, 2));

        Assert.Equal("2 1|4 3", Read("a,1,2\nb,3,4\n", options).Points.Show());
        Assert.Equal("1 2", Read("1,2\n", options).Points.Show());
        Assert.Equal("2 1", Read(array, new() { ModelColumns = ["column2", "column1"] }).Points.Show());
    }

    [Fact]
    public void Totals_among_the_rows_are_pointed_out() =>
        Assert.Contains("line 4 says 'Total'", Assert.Single(Read("n,x\na,1\nb,3\nTotal,4\nMean,2\n").Warnings));

    [Fact]
    public void Columns_are_chosen_by_name_number_or_range()
    {
        Assert.Equal("4 2 3", Read("a,b,c,d\n1,2,3,4\n", new() { Columns = ["d", "2..3"] }).Points.Show());
        Assert.Contains("no column 'z'", Refusal(Table, new() { Ignore = ["z"] }));
        Assert.Contains("from 1 to 5", Refusal(Table, new() { Columns = ["6"] }));
        Assert.Contains("twice", Refusal(Table, new() { Columns = ["x", "3"] }));
        Assert.Contains("'a' is not a number", Refusal(Table, new() { Columns = ["kind"] }));
        Assert.Contains("Every row", Refusal("x,y\n1,\n,2\n", new() { Missing = MissingCells.Drop }));
    }

    [Fact]
    public void All_the_rows_decide_what_a_column_is()
    {
        var text = "id,late,code,x\n" + string.Concat(Enumerable.Range(0, 30_000).Select(row =>
            row < 9000 ? $"{row},,{row},1\n" : $"{Math.Min(row, 29_998)},2,word,1\n"));

        var data = Read(text, new() { Missing = MissingCells.Drop });

        Assert.Equal(["id", "late", "x"], data.ColumnNames);
        Assert.Equal([9000, 2, 1], data.Points.GetRow(0));
        Assert.Equal(21_000, data.Points.Count);
    }

    [Theory]
    [InlineData("\n", false, 1)]
    [InlineData("\r\n", true, 3)]
    [InlineData("\r\n", false, 2)]
    [InlineData("\r", true, 2)]
    public void A_file_of_many_parts_keeps_every_value_and_line(string lineEnd, bool quotes, int threads)
    {
        var random = new Random(threads);
        var text = new StringBuilder($"note,x{lineEnd}");
        var expected = new List<(double Value, int Line)>();
        for (var line = 2; text.Length < 5 << 20; line++)
        {
            var kind = random.Next(20);
            if (kind > 1)
                expected.Add((random.NextDouble(), line));
            var note = kind == 2 && quotes ? $"\"a{lineEnd}b\"" : new string('n', random.Next(1, 200));
            line += note[0] == '"' ? 1 : 0;
            text.Append(kind switch
            {
                0 => "",
                1 => "# note",
                _ => $"{note},{expected[^1].Value.ToString(CultureInfo.InvariantCulture)}"
            })
                .Append(lineEnd);
        }

        var data = Read(text.ToString(), new() { Threads = threads });

        Assert.Equal(expected.Select(row => (row.Value, $"line {row.Line}")),
            Enumerable.Range(0, data.Points.Count).Select(row => (data.Points[row, 0], data.Place(row))));
    }

    [Theory]
    [InlineData("NA|n/a|NaN|null|None|?|-|#N/A| ", "missing")]
    [InlineData("Inf|infinity|-INF", "not a finite number")]
    [InlineData("1-2|1/2|12:30|1e|1.2.3|--1|0x10|1 2|1,,2|5kg", "is not a number")]
    public void Odd_cells_are_told_apart(string cells, string complaint)
    {
        foreach (var cell in cells.Split('|'))
            Assert.Contains(complaint, Refusal($"x;y\n1;2\n{cell};3\n4;5\n"));
    }

    [Fact]
    public void Numbers_parse_to_the_same_bits_as_the_runtimes()
    {
        var random = new Random(1);
        var fast = 0;
        string[] edges =
            ["9007199254740993", "9007199254740992.5", "1e23", "-0", "0e99", "4.9e-324", "1.7976931348623157e308",
            "18446744073709551616", "0.000000000000000000000000001234567890123456789", "9999999999999999999e27"];
        foreach (var text in edges.Concat(Enumerable.Range(0, 400_000).Select(Make)))
        {
            var expected = BitConverter.DoubleToInt64Bits(double.Parse(text, CultureInfo.InvariantCulture));
            Assert.Equal(CellKind.Number, Notation.Point.Classify(Utf8(text), out var value));
            if (BitConverter.DoubleToInt64Bits(value) != expected)
                Assert.Fail($"{text} was read as {value:R}");
            fast += FastDoubleParser.Read(Utf8(text), 0, (byte)'.', out _) == text.Length ? 1 : 0;
        }
        Assert.InRange(fast, 300_000, 400_000);

        string Make(int index)
        {
            var value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-12, 25));
            // Integers just above 2^53 lie on or beside the midpoints between doubles.
            return (index % 4) switch
            {
                0 => value.ToString("R", CultureInfo.InvariantCulture),
                1 => value.ToString("e" + random.Next(20), CultureInfo.InvariantCulture),
                2 => (value % 1000).ToString("F" + random.Next(18), CultureInfo.InvariantCulture),
                _ => $"{random.NextInt64(1L << 53, 1L << random.Next(54, 63))}{(index % 8 == 3 ? ".0" : "")}",
            };
        }
    }
}
