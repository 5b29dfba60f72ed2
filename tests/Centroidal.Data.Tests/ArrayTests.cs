using Centroidal.Tests;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public class ArrayTests
{
    public static TheoryData<string> Types => ["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"];

    [Theory]
    [MemberData(nameof(Types))]
    public void Npy_reads_in_every_order_and_byte_order(string type)
    {
        var first = type[0] == 'u' ? 200 : -100;
        foreach (var (fortran, order) in new[] { (false, '<'), (false, '>'), (true, '<'), (true, '>') })
        {
            int[] values = fortran ? [first, 4, 2, 5, 3, 6] : [first, 2, 3, 4, 5, 6];
            var bytes = values.SelectMany(value => order == '<' ? Encode(value) : Encode(value).Reverse());
            var file = Npy(order + type, "2, 3", [.. bytes], fortran);

            Assert.Equal($"{first} 2 3|4 5 6", Read(file).Points.Show());
            Assert.Equal($"3 {first}|6 4", Read(Gzip(file), new() { Columns = ["3", "1"] }).Points.Show());
            Assert.Equal(type == "f4" || type[1] <= '2', Read(file).Points is Points<float>);
        }

        byte[] Encode(int value) => type switch
        {
            "f2" => Bytes((Half)value),
            "f4" => Bytes((float)value),
            "f8" => Bytes((double)value),
            _ => Bytes((long)value)[..(type[1] - '0')],
        };
    }

    [Fact]
    public void Further_axes_make_up_the_row()
    {
        Assert.Equal("1|0", Read(Npy("|b1", "2,", [1, 0])).Points.Show());
        Assert.Equal("1 2 3 4 5 6", Read(Npy("|u1", "1, 2, 3", [1, 4, 2, 5, 3, 6], fortran: true)).Points.Show());
        Assert.Equal("1 2|3 255", Read([0, 0, 8, 3, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 2, 1, 2, 3, 255]).Points.Show());
        Assert.Equal("-2", Read(Gzip([0, 0, 0x0B, 1, 0, 0, 0, 1, 0xFF, 0xFE])).Points.Show());
        Assert.Equal("1 2|3 4.5", Read(Fvecs([1, 2], [3, 4.5f])).Points.Show());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_array_of_many_parts_keeps_every_value(bool fortran)
    {
        const int Rows = 1_500_001, Columns = 3;
        var values = new float[Rows * Columns];
        for (var i = 0; i < values.Length; i++)
            values[fortran ? (i % Columns * Rows) + (i / Columns) : i] = i;
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder["a.npy"], Npy("<f4", $"{Rows}, {Columns}", Bytes(values), fortran));

        var points = DataFile.Read(folder["a.npy"], new() { Threads = 3 }).Points;

        Assert.Equal(Rows, points.Count);
        Assert.DoesNotContain(Enumerable.Range(0, values.Length), i => points[i / Columns, i % Columns] != i);
    }

    [Fact]
    public void Values_that_are_not_finite_are_found_wherever_they_are()
    {
        for (var at = 0; at < 9; at++)
        {
            var values = Enumerable.Repeat(float.MaxValue, 9).ToArray();
            values[at] = at % 2 == 0 ? float.NaN : float.NegativeInfinity;
            var place = $"row {(at / 3) + 1}, column {(at % 3) + 1}";
            Assert.Contains(place, Refusal(Npy("<f4", "3, 3", Bytes(values))));
            Assert.Contains(place, Refusal(Npy("<f8", "3, 3", Bytes([.. values.Select(value => (double)value)]))));
        }
        var data = Read(Npy("<f4", "2, 2", Bytes(float.NaN, 1, 2, 3)), new() { Missing = MissingCells.Drop });
        Assert.Equal(("2 3", "row 2"), (data.Points.Show(), data.Place(0)));
        Assert.IsType<Points<float>>(data.Points);
    }

    [Fact]
    public void Damaged_and_unsuitable_arrays_are_refused()
    {
        Assert.Contains("truncated", Refusal(Npy("<f4", "2, 2", new byte[15])));
        Assert.Contains("too long", Refusal(Npy("<f4", "2, 2", new byte[17])));
        Assert.Contains("without rows", Refusal(Npy("<f4", "0, 2", [])));
        Assert.Contains("'<c8'", Refusal(Npy("<c8", "1,", new byte[8])));
        Assert.Contains("'|O'", Refusal(Npy("|O", "1,", new byte[8])));
        Assert.Contains("no valid .npy header", Refusal(Utf8("1,2\n3,4\n5,6\n7,8\n"), name: "a.npy"));
        Assert.Contains("truncated", Refusal(Fvecs([1, 2], [3, 4])[..^1], name: "a.fvecs"));
        Assert.Contains("row 2", Refusal(Fvecs([1], [3, 4, 5]), name: "a.fvecs"));
    }

    [Fact]
    public void Gzip_may_have_several_members_but_not_stop_short()
    {
        var whole = Gzip(Utf8(string.Concat(Enumerable.Range(10, 40).Select(row => $"{row},7\n"))));

        Assert.Equal(80, Read([.. whole, .. whole]).Points.Count);
        for (var length = 3; length < whole.Length; length++)
            Assert.Contains("truncated or damaged gzip", Refusal(whole[..length]));
    }
}
