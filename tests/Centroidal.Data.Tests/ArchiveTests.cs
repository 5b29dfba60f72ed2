using Centroidal.Tests;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

/// <summary>Zip archives, files of several arrays, and the formats that are named but not read.</summary>
public class ArchiveTests
{
    private const string Values = "1 2|3 4";

    private static readonly byte[] Csv = Utf8("x,y\n1,2\n3,4\n"), Matrix = Npy("<f4", "2, 2", Bytes(1f, 2, 3, 4));

    [Fact]
    public void A_zipped_table_is_found_among_its_notes()
    {
        (string, byte[])[] tables =
        [
            ("data/a.csv", Csv), ("a.txt", Csv), ("a.csv.gz", Gzip(Csv)), ("a.npy", Matrix),
            ("a.xlsx", Xlsx(("S", [[1, 2], [3, 4]]))), ("a.json", Utf8("[[1,2],[3,4]]")),
        ];
        foreach (var table in tables)
        {
            var zip = Zipped(("README.txt", Utf8("7\n")), ("data/", []), ("__MACOSX/._a.csv", [0, 5]), table);

            Assert.Equal(Values, Read(zip, name: "a.zip").Points.Show());
        }
    }

    [Fact]
    public void One_of_several_files_or_arrays_is_chosen_by_name()
    {
        var zip = Zipped(("a.csv", Utf8("9\n")), ("b.csv", Csv));
        var labelled = Zipped(("y.npy", Npy("|u1", "2,", [7, 8])), ("x.npy", Matrix));
        var lists = Zipped(("a.jsonl", Utf8("{\"a\":[9,9],\"b\":[1,2]}\n{\"a\":[9,9],\"b\":[3,4]}\n")));

        Assert.Contains("'a.csv' and 'b.csv'. Choose one with ReadOptions.Field", Refusal(zip));
        Assert.Equal(Values, Read(zip, new() { Field = "b.csv" }).Points.Show());
        Assert.Equal(Values, Read(labelled, name: "a.npz").Points.Show());
        Assert.Equal("7|8", Read(labelled, new() { Field = "y" }).Points.Show());
        Assert.Contains("'y' and 'x'", Refusal(labelled, new() { Field = "z" }));
        Assert.Contains("2 arrays", Refusal(Zipped(("a.npy", Matrix), ("b.npy", Matrix))));
        Assert.Equal(Values, Read(lists, new() { Field = "b" }).Points.Show());
    }

    [Fact]
    public void A_damaged_archive_is_refused_and_a_whole_one_is_streamed()
    {
        using var folder = new ScratchFolder();
        var zip = Zipped(("a.csv", Csv));
        File.WriteAllBytes(folder["a.zip"], zip);

        Assert.Equal([Values], StreamedFile.Open(folder["a.zip"])
            .ReadBatches(TestContext.Current.CancellationToken).Select(batch => batch.Show()));
        Assert.Contains("a zip archive", Refusal(zip[..^10], name: "a.zip"));
        Assert.Contains("holds no", Refusal(Zipped()));
        zip[zip.AsSpan().IndexOf("3,4"u8)] = (byte)'9';
        Assert.Contains("checksum", Refusal(zip));
    }

    [Fact]
    public void An_entry_that_claims_too_much_is_refused_before_it_is_unpacked()
    {
        var zip = Zipped(("a.csv", Csv));
        // The directory's record has the unpacked size 24 bytes in.
        Bytes(int.MaxValue).CopyTo(zip, zip.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24);

        Assert.Contains("limit of 1 GB", Refusal(zip));
    }

    [Fact]
    public void Safetensors_give_their_matrix_in_any_type()
    {
        (string Type, byte[] Values)[] types =
        [
            ("F32", Bytes(1f, 2, 3, 4)), ("F64", Bytes(1.0, 2, 3, 4)),
            ("F16", Bytes((Half)1, (Half)2, (Half)3, (Half)4)),
            ("BF16", Bytes<ushort>(0x3F80, 0x4000, 0x4040, 0x4080)), ("I8", [1, 2, 3, 4]), ("I64", Bytes(1L, 2, 3, 4)),
        ];
        foreach (var (type, values) in types)
        {
            var file = Safetensors(("bias", "U8", "2", [7, 8]), ("w", type, "2,2", values), ("ids", "U8", "1", [9]));

            Assert.Equal(Values, Read(file).Points.Show());
            Assert.Equal("7|8", Read(file, new() { Field = "bias" }).Points.Show());
            Assert.Contains("truncated", Refusal(file[..^2]));
        }
        Assert.Contains("'F8_E4M3', which is not read", Refusal(Safetensors(("w", "F8_E4M3", "1,1", [1]))));
    }

    [Fact]
    public void Benchmark_vectors_take_their_type_from_their_name()
    {
        (string Name, byte[] Bytes, string Values)[] files =
        [
            ("a.bvecs", [.. Bytes(2), 1, 200, .. Bytes(2), 3, 4], "1 200|3 4"), ("a.ivecs", Bytes(1, -5, 1, 6), "-5|6"),
            ("a.fbin", [.. Bytes(2, 2), .. Bytes(1f, 2, 3, 4)], Values), ("a.u8bin", [.. Bytes(1, 2), 1, 200], "1 200"),
            ("a.i8bin", [.. Bytes(1, 2), 1, 200], "1 -56"),
        ];
        foreach (var (name, bytes, values) in files)
        {
            Assert.Equal(values, Read(bytes, name: name).Points.Show());
            Assert.Equal(values, Read(Gzip(bytes), name: name + ".gz").Points.Show());
            Assert.Contains("truncated", Refusal(bytes[..^1], name: name));
        }
    }

    [Theory]
    [InlineData("xl/workbook.bin", ".xlsb"), InlineData("mimetype content.xml", "OpenDocument")]
    public void A_valid_file_that_is_not_read_is_named(string entries, string kind)
    {
        var message = Refusal(Zipped([.. entries.Split(' ').Select(entry => (entry, Csv))]), name: "a.xlsx");

        Assert.Contains(kind, message);
        Assert.DoesNotContain("damaged", message);
    }

    [Fact]
    public void A_hidden_sheet_is_offered_by_name()
    {
        var book = Xlsx(("Cover", [["See inside"]]), ("Data' state='hidden", [["x", "y"], [1, 2], [3, 4]]));

        Assert.Contains("hidden 'Data', name it with ReadOptions.Sheet", Refusal(book));
        Assert.Equal(Values, Read(book, new() { Sheet = "Data" }).Points.Show());
        Assert.DoesNotContain("Separator", Refusal(Xlsx(("S", [["x", "y"], ["a", "b"], ["c", "d"]]))));
    }
}
