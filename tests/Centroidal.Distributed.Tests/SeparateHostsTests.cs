using System.Text.Json;
using Centroidal.Data;
using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

/// <summary>The command on five hosts, with mutual TLS: Redis, a client behind a slow link, three workers.</summary>
public sealed class SeparateHostsTests : IDisposable
{
    private const int RedisHost = 1, ClientHost = 2, KilledHost = 3, CutHost = 4, SteadyHost = 5;
    private const int Passes = 80, DelayMilliseconds = 25, JitterMilliseconds = 5;

    private static readonly Points Rows = Sample.Uniform(30_000, 8, single: true);

    private readonly ScratchFolder root = new();
    private readonly Authority authority = new();

    public void Dispose()
    {
        authority.Dispose();
        root.Dispose();
    }

    [Fact]
    public async Task A_fit_survives_a_killed_worker_and_a_partition_and_the_next_one_a_restart_of_redis()
    {
        await using var network = await TestNetwork.Create(hosts: 5);
        await network.Delay(ClientHost, DelayMilliseconds, JitterMilliseconds);
        var options = Fits.From(Rows, 40);
        root.Save("rows.npy", Rows);
        root.Save("start.npy", options.InitialCentroids);
        var redis = await StartRedis();
        Child killed = StartWorker(KilledHost), cut = StartWorker(CutHost), steady = StartWorker(SteadyHost);
        await Task.WhenAll(killed.Ready(), cut.Ready(), steady.Ready());
        await Task.WhenAll(new[] { killed, cut, steady }.Select(worker => Logs(worker, "Workers now: 3")));

        // The slow link stretches the passes over seconds, so both faults come long before the last.
        var fit = StartFit(Passes);
        await AfterPasses(3, fit);
        killed.Kill();
        await Logs(steady, $"warning: Worker {TestNetwork.Address(KilledHost)}:7000 was lost");
        await AfterPasses(PassesSaved() + 3, fit);
        await network.Cut(CutHost);
        await Logs(steady, $"warning: Worker {TestNetwork.Address(CutHost)}:7000 was lost");
        foreach (var share in (string[])["1 to 10000", "10001 to 20000", "20001 to 30000"])
            await Logs(steady, $"loaded rows {share} of");

        // The worker comes back with a share that the fit has long left behind.
        await network.Heal(CutHost);
        var result = await AssertSameAsInMemory(fit, Passes);
        Assert.Equal(3, result.GetProperty("workers").GetInt32());
        await JoinsAgain(cut, "warning: This worker was declared dead");

        redis.Kill();
        await StartRedis();
        await JoinsAgain(cut, "warning: This worker is gone from the list of members");
        await JoinsAgain(steady, "warning: This worker is gone from the list of members");
        result = await AssertSameAsInMemory(StartFit(20), 20);
        Assert.Equal(2, result.GetProperty("workers").GetInt32());
        // No load can make this false: it shows that every pass did cross the slow link twice.
        Assert.True(result.GetProperty("seconds").GetProperty("fit").GetDouble()
            > 20 * 2e-3 * (DelayMilliseconds - JitterMilliseconds));

        TestContext.Current.TestOutputHelper.WriteLine($"{cut.Error}\n{steady.Error}");
        Assert.All((cut.Error + steady.Error).TrimEnd().Split('\n'),
            line => Assert.Matches(@"^\d{4}-\d\d-\d\dT[\d:]{8}Z (info|warning): ", line));
        Assert.DoesNotContain("sesame", cut.Error + steady.Error);

        async Task<Child> StartRedis()
        {
            var server = network.Start(RedisHost, Child.Installed("redis-server"),
                "--bind", TestNetwork.Address(RedisHost), "--save", "", "--dir", root.Root, "--requirepass", "sesame");
            await server.Ready();
            return server;
        }

        Child StartWorker(int host) => StartMember(host, "worker", "--data-root", root.Root,
            "--listen", TestNetwork.Address(host), "--port", "7000", "--failure-timeout", "6");

        Child StartFit(int passes) => StartMember(ClientHost, "fit", root["rows.npy"], "--init", root["start.npy"],
            "--tol", "0", "--max-iter", $"{passes}", "--checkpoint", root["state.json"], "--json",
            "--labels", root["labels.npy"], "--centroids", root["centres.npy"]);

        Child StartMember(int host, params string[] arguments)
        {
            var (certificate, key) = authority.IssueFiles();
            return network.Start(host, [
                Child.Dotnet, Path.Combine(AppContext.BaseDirectory, "centroidal.dll"), .. arguments, "--threads", "1",
                "--cluster", $"redis://:sesame@{TestNetwork.Address(RedisHost)}", "--cluster-timeout", "360",
                "--certificate", certificate, "--key", key, "--trust", authority.RootFile]);
        }

        async Task<JsonElement> AssertSameAsInMemory(Child client, int passes)
        {
            var (code, output, error) = await client.Finished();
            Assert.True(code == 0, $"{error}\n{steady.Error}\n{cut.Error}");
            var expected = KMeans.Fit(Rows, options with { MaxIterations = passes });
            Assert.Equal(passes, expected.Iterations);
            Assert.Equal(expected.Centroids.ToValues(), Values("centres.npy"));
            Assert.Equal(expected.Labels, Values("labels.npy").Select(label => (int)label));
            return JsonElement.Parse(output);
        }
    }

    private static Task Logs(Child worker, string words) => Eventually.Logs(() => worker.Error, words);

    private static async Task JoinsAgain(Child worker, string reason)
    {
        await Logs(worker, reason);
        await Eventually.Logs(() => worker.Error.Split(reason)[^1], "Joined the cluster");
    }

    private double[] Values(string name) => DataFile.Read(root[name]).Points.ToValues();

    private async Task AfterPasses(int passes, Child fit)
    {
        await Eventually.True(() => PassesSaved() >= passes || fit.HasExited, () => fit.Error);
        Assert.False(fit.HasExited, $"The fit ended before the fault. {fit.Error}");
    }

    private int PassesSaved() => !File.Exists(root["state.json"]) ? 0
        : JsonElement.Parse(File.ReadAllBytes(root["state.json"])).GetProperty("state").GetProperty("iterations")
            .GetInt32();
}
