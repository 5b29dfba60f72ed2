namespace Centroidal.Cli.Tests;

public sealed class ClusterTests : Workspace
{
    [Fact]
    public async Task A_worker_serves_fits_until_it_is_stopped()
    {
        Directory.CreateDirectory(PathOf("root"));
        File.Copy(PathOf("customers.csv"), PathOf("root/customers.csv"));
        Write("root/weights.csv", string.Join('\n', Lines("customers.csv").Skip(1).Select((_, row) => row % 3)));
        var cluster = $"--cluster localhost:{Ports.Free()}";
        using var stop = new CancellationTokenSource();
        var worker = Task.Factory.StartNew(
            () => Run($"worker --data-root root/ {cluster}", cancellation: stop.Token),
            TaskCreationOptions.LongRunning);
        try
        {
            Succeeds("fit customers.csv -k 4 --init random --max-iter 1 --centroids start.csv");
            const string fit = "fit root/customers.csv --init start.csv --scale standard --weights root/weights.csv";
            var expected = Json($"{fit} --labels here.npy --output here.csv");
            var actual = Json($"{fit} --labels there.npy --output there.csv --model model.json {cluster}");
            Assert.Equal(Labels("here.npy"), Labels("there.npy"));
            Assert.Equal(Read("here.csv"), Read("there.csv"));
            Assert.Equal(expected.Number("inertia"), actual.Number("inertia"), 1e-6);
            Assert.Equal(1, actual.Number("workers"));
            Assert.True(actual.GetProperty("seconds").Number("connect") > 0);
            Succeeds("predict model.json customers.csv --labels again.npy");
            Assert.Equal(Labels("here.npy"), Labels("again.npy"));

            Fails(1, $"fit customers.csv -k 2 --labels none.npy {cluster}", "outside a worker's data root");
        }
        finally
        {
            await stop.CancelAsync();
        }
        var outcome = await worker;
        Assert.Equal(130, outcome.Code);
        Assert.StartsWith("Ready at 127.0.0.1:", outcome.Output);
        Assert.Matches(@"Z info: Fit \w+: loaded rows 1 to \d+ of root.customers.csv", outcome.Error);
        Assert.Matches(@"Z warning: Fit \w+: refused. customers.csv is outside", outcome.Error);
    }

    [Fact]
    public void Without_a_worker_the_fit_gives_up() => Fails(
        1, $"fit customers.csv -k 2 --cluster localhost:{Ports.Free()} --cluster-timeout 1", "No worker at localhost:");

    [Theory]
    [InlineData("worker", "needs --data-root")]
    [InlineData("worker root/", "takes only flags")]
    [InlineData("worker --data-root root/ --listen here", "IP addresses")]
    [InlineData("worker --data-root root/ --port 4000", "choose their own ports")]
    [InlineData("worker --data-root root/ --failure-timeout 0.5", "from 1 to 3600")]
    [InlineData("worker --data-root root/", "is not a folder")]
    [InlineData("worker --data-root root/ --certificate me.pem", "needs --trust")]
    [InlineData("worker --data-root root/ --key me.key", "only with --certificate")]
    [InlineData("fit customers.csv -k 2 --trust ca.pem", "only with --cluster")]
    [InlineData("fit customers.csv -k 2 --cluster everywhere", "not a cluster's address")]
    [InlineData("fit absent.csv -k 2 --cluster localhost --cluster-timeout 0", "above 0")]
    [InlineData("fit absent.csv --cluster localhost", "Choosing k does not work on a cluster")]
    [InlineData("fit absent.csv -k 2 --cluster localhost --method soft", "--method soft does not work")]
    [InlineData("fit absent.csv -k 2 --cluster localhost --memory 1GB", "--memory does not work")]
    [InlineData("fit absent.csv -k 2 --cluster localhost --device simulator", "--device does not work")]
    public void Flags_that_cannot_work_are_refused_before_any_connection(string line, string phrase) =>
        Fails(2, line, phrase);
}
