using System.Text;
using Centroidal.Tests;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public class RobustnessTests
{
    private const int Trials = 500;

    private const string Csv =
        "# note\nTitle\n\nid,name,x,y\n1,\"a,\"\"b\",1.5,-2e3\n2,c,NA,\"1,234.5\"\n3,d,7,8\nTotal,,8,9\n";

    private static readonly Dictionary<string, byte[]> Originals = new()
    {
        ["a.csv"] = Utf8(Csv),
        ["semicolons.csv"] = Utf8("sep=;\r\n;0;1;;\r\na;1,5;$2;;\r\nb;(3);4 000;;\r\n"),
        ["spaces.txt"] = Utf8("3 2\n 1  2\n3\t4\n#5 6\n7 8\n"),
        ["short.csv"] = Utf8("x\n1\n2\n"),
        ["wide.csv"] = [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Csv)],
        ["a.csv.gz"] = Gzip(Utf8(Csv)),
        ["a.npy"] = Npy("<f4", "2, 3", Bytes(1f, 2, 3, 4, 5, 6)),
        ["fortran.npy"] = Npy(">i2", "2, 1, 3", Bytes<short>(1, 2, 3, 4, 5, 6), fortran: true),
        ["text.npy"] = Npy("<U1", "2,", Bytes(65, 66)),
        ["a.idx"] = [0, 0, 8, 3, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 2, 1, 2, 3, 4],
        ["a.fvecs"] = Fvecs([1, 2], [3, 4]),
        ["a.jsonl"] =
            Utf8("{\"t\":\"\\u00e9\",\"o\":{\"n\":1},\"v\":[1,2.5]}\n{\"v\":[3,null],\"t\":null}\n{\"v\":[5,6]}\n"),
        ["lists.csv"] = Utf8("n,v,w\na,\"[1, 2.5, nan]\",1\nb,[3. 4. 5.],2\nc,\"[6,7,8]\",3\n\nSource: a, b\n"),
        ["quotes.tsv"] = Utf8("n\tx\ty\n\"a\t1\t$ -\nb\t2\t..\nc\"\t3\t4\nd\t5\t6\ne\t7\t8\nAverage\t2\t3\n"),
        ["a.arff"] =
            Utf8("% c\n@relation r\n@attribute 'a b' real\n@attribute c {1,'x y'}\n@data\n1,1\n?,'x y'\n2,1\n"),
        ["records.json"] = Utf8("{\"d\":[{\"x\":1,\"r\":[{\"v\":[1,NaN]}]},\n{\"x\":\"2\",\"r\":[{\"v\":[3,4]}]}]}"),
        ["grid.json"] = Utf8("{\"x\":{\"0\":1,\"1\":2},\"y\":{\"0\":3,\"1\":-Infinity},\"z\":{\"0\":5,\"1\":6}}"),
        ["split.json"] = Utf8("{\"columns\":[\"x\",\"v\"],\"data\":[[1,\"[1,2,3]\"],[2,\"[4,5,6]\"]]}"),
        ["a.zip"] = Zipped(("readme.txt", Utf8("notes")), ("a.csv", Utf8("x,y\n1,2\n3,4\n"))),
        ["a.npz"] = Zipped(("x.npy", Npy("<f4", "1, 2", Bytes(1f, 2))), ("y.npy", Npy("|u1", "1,", [1]))),
        ["a.safetensors"] = Safetensors(("b", "U8", "1", [1]), ("w", "BF16", "2,2", Bytes<short>(1, 2, 3, 4))),
        ["a.bvecs"] = [2, 0, 0, 0, 1, 2, 2, 0, 0, 0, 3, 4],
        ["a.fbin"] = [.. Bytes(2, 2), .. Bytes(1f, 2, 3, 4)],
        ["a.xlsx"] = Xlsx(("S", [["x", "y"], [1, 2], [3, 4]])),
    };

    public static TheoryData<string> Names => [.. Originals.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Mutated_files_give_finite_points_or_a_clear_error(string name)
    {
        using var folder = new ScratchFolder();
        var rows = Read("1\n2\n3\n");
        var random = new Random(name.Sum(letter => letter));
        var refused = 0;
        for (var trial = 0; trial < Trials; trial++)
        {
            var bytes = Mutate(Originals[name], random);
            var options = new ReadOptions
            {
                Missing = (MissingCells)(trial % 3),
                Header = trial % 11 == 0 ? true : null,
                Columns = trial % 7 == 0 ? ["1..2"] : null,
                MissingValues = trial % 13 == 0 ? ["2", "a"] : [],
            };
            try
            {
                if (trial % 5 == 0)
                    File.WriteAllBytes(folder[name], bytes);
                if (trial % 10 == 0)
                    rows.ReadLabels(folder[name]);
                var points = trial % 10 == 5
                    ? DataFile.ReadCentroids(folder[name]).Centroids
                    : Read(bytes, options, name).Points;
                Assert.True(points.Count > 0 && points.GetRow(points.Count - 1).All(double.IsFinite));
            }
            catch (ClusteringException error)
            {
                Assert.DoesNotContain(error.Message, char.IsControl);
                refused++;
            }
            catch (Exception error)
            {
                Assert.Fail($"Trial {trial}, {Convert.ToHexString(bytes)}: {error}");
            }
        }
        Assert.NotEqual(0, refused);
    }

    [Fact]
    public void A_header_that_claims_too_much_allocates_nothing()
    {
        var claim = Npy("<f4", "1000000, 100", new byte[64]);
        byte[][] files =
        [
            claim, Gzip(claim), Npy("<f8", "9000000000000000000, 9000000000000000000", []),
            [0, 0, 8, 2, 0x7F, 0xFF, 0xFF, 0xFF, 0, 0, 1, 0, 1, 2], Zipped(("x.npy", claim)),
            Safetensors(("w", "F32", "1000000,100", new byte[64])),
        ];
        foreach (var file in files)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Contains("truncated", Refusal(file));
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 << 20);
        }
    }

    [Fact]
    public void Limits_are_stated_when_they_are_passed()
    {
        var zeros = Gzip(new byte[1 << 24]);
        var smallest = new MemoryStream();
        using (var stream = new System.IO.Compression.GZipStream(
            smallest, System.IO.Compression.CompressionLevel.Optimal))
            stream.Write(new byte[1 << 24]);
        var line = new byte[Limits.LineBytes + 1];
        line.AsSpan().Fill((byte)'1');

        Assert.Contains("limit is 1000000", Refusal(string.Concat(Enumerable.Repeat("1,", Limits.Columns)) + "1\n"));
        Assert.Contains("limit is 1000000", Refusal(Npy("|u1", "1, 1000001", new byte[1_000_001])));
        Assert.Contains("limit of 64 MB", Refusal(line));
        Assert.Contains(
            "limit of 1 GB", Refusal([.. Enumerable.Repeat(smallest.ToArray(), 200).SelectMany(member => member)]));
        Assert.Contains("neither text nor a known binary format", Refusal(zeros));
    }

    [Fact]
    public void Absent_files_and_cancellation_stop_the_reading()
    {
        using var folder = new ScratchFolder();

        Assert.Contains("no file", Assert.Throws<ClusteringException>(() => DataFile.Read(folder["x.csv"])).Message);
        Assert.Contains("is a folder", Assert.Throws<ClusteringException>(() => DataFile.Read(folder.Root)).Message);
        Assert.Throws<OperationCanceledException>(() => DataFile.Read(folder.Write("a.csv", Csv), null, new(true)));
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        var bytes = original.ToList();
        var telling = "\0\n\r\t \",;#.-e019[]{}():'\\"u8;
        for (var edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var length = random.Next(Math.Min(12, bytes.Count - at) + 1);
            var value = random.Next(3) == 0 ? (byte)random.Next(256) : telling[random.Next(telling.Length)];
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 3:
                    bytes.Insert(at, value);
                    break;
                default:
                    bytes[at] = value;
                    break;
            }
        }
        return [.. bytes];
    }
}
