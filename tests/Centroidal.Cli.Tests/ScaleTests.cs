using System.Diagnostics;
using System.Text.Json;
using Centroidal.Data;

namespace Centroidal.Cli.Tests;

public sealed class ScaleTests : Workspace
{
    private static readonly string[] Outputs = ["labels.csv", "table.csv", "centres.npy", "model.json"];

    public ScaleTests()
    {
        // Rows 8, 48, ... have a hole.
        var rows = Sample.Blobs(200, 3, 4, side: 4).ToRows().Select((row, i) => FormattableString.Invariant(
            $"r{i % 7},{row[0]:F3},{(i % 40 == 7 ? null : 100 * row[1]):F1},{row[2]:F3},{i % 4}")).ToArray();
        Write("rows.csv", "tag,x,y,z,w\n" + string.Join('\n', rows));
        Directory.CreateDirectory(PathOf("parts"));
        foreach (var (part, lines) in rows.Chunk(17).Index())
            Write($"parts/part{part}.csv", "tag,x,y,z,w\n" + string.Join('\n', lines));
        Write("weights.csv", string.Join('\n', Enumerable.Range(0, 200).Select(i => i < 30 ? 0 : i * 7 % 5)));
        Write("start.csv", "name,x,y,z\na,1,100,1\nb,2,300,0\nc,3,200,4\n");
    }

    [Theory]
    [InlineData("rows.csv --memory 8KB", "--missing drop --weights w")]
    [InlineData("parts/", "--missing drop --ignore w --weights weights.csv --scale standard")]
    [InlineData("parts/ --memory 8KB", "--missing mean --weights w --scale minmax --metric cosine")]
    [InlineData("rows.csv --device simulator", "--missing drop --weights w --scale standard")]
    [InlineData("parts/ --device simulator --memory 16KB", "--missing mean --weights w --metric cosine")]
    public void Fit_and_predict_give_what_they_do_in_memory(string where, string flags)
    {
        const string Files = "--labels labels.csv --output table.csv";
        var rest = $"{flags} --init start.csv {Files} --centroids centres.npy --model model.json";
        var expected = Json($"fit rows.csv {rest}");
        var (labels, table, centres) = (Read("labels.csv"), Read("table.csv"), Numbers("centres.npy").ToValues());
        Array.ForEach(Outputs, name => File.Delete(PathOf(name)));

        var fit = Json($"fit {where} {rest}");
        AssertSame(fit);
        Assert.Equal(expected.Number("iterations"), fit.Number("iterations"));
        Assert.Equal(centres, Numbers("centres.npy").ToValues(), (x, y) => Math.Abs(x - y) < 1e-10);
        Array.ForEach(Outputs[..2], name => File.Delete(PathOf(name)));
        var reading = flags.Split(" --scale")[0].Split(" --metric")[0].Replace("--missing mean", "");
        AssertSame(Json($"predict model.json {where} {reading} {Files}"));
        AssertSame(Json($"predict model.json {where} {reading}"));

        void AssertSame(JsonElement actual)
        {
            Assert.Equal((labels, table), (Read("labels.csv"), Read("table.csv")));
            Assert.Equal(expected.Integers("sizes"), actual.Integers("sizes"));
            Assert.Equal(expected.Number("droppedRows"), actual.Number("droppedRows"));
            Assert.Equal(1, actual.Number("inertia") / expected.Number("inertia"), 1e-10);
            Assert.Equal(where.Contains("--device"), actual.TryGetProperty("device", out _));
        }
    }

    [Fact]
    public void A_device_serves_a_search_for_k_and_scores()
    {
        Succeeds("generate blobs --rows 60 -k 3 --noise 0.1 -o blobs.csv");
        var fit = Json("fit blobs.csv --truth label --range 2..4 --device simulator");
        Assert.Equal((3, 1), (fit.Number("clusters"), fit.Number("ari")));
    }

    [Fact]
    public void A_stopped_run_resumes_from_its_checkpoint_and_then_removes_it()
    {
        const string Line = "fit customers.csv -k 6 --memory 1MB --tol 0 --refine none --centroids centres.csv";
        Succeeds(Line);
        var expected = Read("centres.csv");
        var options = new KMeansOptions(6)
        {
            Tolerance = 0,
            Refinement = Refinement.None,
            Observer = pass => _ = pass.Iteration < 2 ? 0 : throw new TimeoutException(),
        };
        Assert.Throws<TimeoutException>(() =>
            StreamedKMeans.Fit(StreamedFile.Open(PathOf("customers.csv")), options, PathOf("state.json")));
        Fails(1, Line + " --seed 1 --checkpoint state.json", "other settings");
        Assert.Contains("Resumed from state.json after 2 passes", Succeeds(Line + " --checkpoint state.json"));
        Assert.Equal(expected, Read("centres.csv"));
        Assert.DoesNotContain("state.json", Entries());
    }

    [Fact]
    public void Data_that_would_not_fit_is_streamed_and_that_is_said()
    {
        DataWriter.WriteMatrix(PathOf("large.npy"), Points.Wrap(new float[10_000_000], 50));
        using var process = Process.Start(new ProcessStartInfo(
            Child.CommandLine[0], [.. Child.CommandLine[1..], .. Words("fit large.npy -k 1 --json")])
        {
            RedirectStandardOutput = true,
            Environment = { ["DOTNET_GCHeapHardLimit"] = "0x4000000" },
        });
        var fit = JsonElement.Parse(process.StandardOutput.ReadToEnd());
        Assert.True(fit.GetProperty("streamed").GetBoolean());
        Assert.Contains("was streamed, because it would take about 38 MB of the 64 MB", fit.Texts("warnings")[0]);
        Assert.False(Json("fit large.npy -k 1").TryGetProperty("streamed", out _));
    }

    [Theory]
    [InlineData(2, "customers.csv -k 2 --memory 256", "with its unit")]
    [InlineData(2, "customers.csv -k 2 --memory 0MB", "with its unit")]
    [InlineData(2, "customers.csv --memory 1GB", "Give -k")]
    [InlineData(2, "- -k 2 --memory 1gib", "Standard input does not work on streamed data")]
    [InlineData(2, "customers.csv -k 2 --memory 1.5G --refine standard", "--refine does not work")]
    [InlineData(2, "customers.csv -k 2 --checkpoint state.json --pca 2", "leave out --checkpoint")]
    [InlineData(2, "customers.csv -k 2 --checkpoint customers.csv", "also an input")]
    [InlineData(2, "parts/ --method dbscan", "name one file")]
    [InlineData(2, "parts/ -k 2 --labels parts/part1.csv", "among the shards")]
    [InlineData(2, "customers.csv -k 2 --device simulator --metric manhattan", "on a device")]
    [InlineData(1, "parts/ -k 2 --labels labels.csv", "part0.csv")]
    [InlineData(1, "customers.csv -k 2 --memory 1MB --weights weights.csv", "each of the 240 rows")]
    [InlineData(1, "rows.csv -k 2 --memory 8KB --missing drop --weights z", "has the weight -")]
    public void What_cannot_be_done_is_refused(int code, string line, string words) =>
        Fails(code, "fit " + line, words);

    [Fact]
    public void An_absent_device_is_an_error()
    {
        var outcome = Run("fit customers.csv -k 2 --device cuda --json");
        Assert.SkipWhen(outcome.Output.Contains("\"device\":\"cuda\"") && HasDriver(), "There is a card.");
        Assert.Equal((1, ""), (outcome.Code, outcome.Output));
        Assert.Contains("No usable CUDA device", outcome.Error);

        static bool HasDriver() => System.Runtime.InteropServices.NativeLibrary.TryLoad(
            OperatingSystem.IsWindows() ? "nvcuda" : "libcuda.so.1", out _);
    }
}
