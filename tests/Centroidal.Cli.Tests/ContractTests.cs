using System.Text.Json;
using System.Text.RegularExpressions;

namespace Centroidal.Cli.Tests;

/// <summary>
/// Flags and JSON keys are promises. After adding some, run with UPDATE_SNAPSHOTS=1 and review the change.
/// </summary>
public sealed partial class ContractTests : Workspace
{
    private static string Manual => File.ReadAllText(Path.Combine(Repository.Root, "docs", "command.md"));

    [Fact]
    public void The_help_is_as_recorded() => Compare("help.txt", string.Join("\n", Command.All
        .Select(command => command.Name + " --help").Prepend("--help")
        .Select(line => $"$ centroidal {line}\n{Succeeds(line)}")));

    [Fact]
    public void The_json_keys_are_as_recorded_and_documented()
    {
        string[] lines =
        [
            "fit customers.csv -k 4 --centroids centres.csv --model model.json",
            "fit customers.csv --scale standard --pca 2 --truth segment",
            "fit customers.csv --init centres.csv --metric manhattan --silhouette",
            "fit customers.csv -k 2 --group-by region --truth segment",
            "fit customers.csv --method hierarchical --levels 4,2",
            "fit customers.csv -k 4 --method constrained --capacity 70",
            "fit customers.csv -k 4 --categorical region --describe segment",
            "fit customers.csv -k 4 --method soft",
            "fit customers.csv --method gmm --range 3..4",
            "fit customers.csv -k 4 --method medoids",
            "fit customers.csv -k 4 --method agglomerative",
            "fit customers.csv --method dbscan",
            "fit customers.csv --method optics",
            "fit customers.csv --init centres.csv --memory 1MB --device simulator --max-iter 1",
            "predict model.json customers.csv --memory 1MB",
            "predict model.json customers.csv --truth segment",
            "score customers.csv --labels region --truth segment",
            "choose-k customers.csv --range 2..4 --truth segment",
            "sweep customers.csv -k 4 --pca 1..2",
            "split customers.csv --labels segment --cluster family",
            "neighbors customers.csv -k 1",
            "export model.json --onnx model.onnx",
            "generate moons -o moons.csv",
            "check-device simulator --rows 110 --dimensions 2 -k 2",
        ];
        var keys = lines.Select(line => (Line: line, Keys: Keys(Json(line), "").Distinct().ToArray())).ToArray();
        Compare("json-keys.txt",
            string.Join("\n", keys.Select(run => $"$ centroidal {run.Line} --json\n{string.Join('\n', run.Keys)}\n")));
        var manual = Manual;
        Assert.All(keys.SelectMany(run => run.Keys).Select(key => key.Split('.')[^1]).Distinct(), key =>
            Assert.Contains($"`{key}`", manual));
    }

    [Fact]
    public void The_manual_names_exactly_the_flags_that_there_are() => Assert.Equal(
        Command.All.SelectMany(command => command.Flags).Select(flag => flag.Name).Where(name => name != "-k")
            .Concat(["--help", "--version"]).Distinct().Order(),
        LongFlag().Matches(Manual).Select(match => match.Value).Distinct().Order());

    [Fact]
    public void Every_example_in_the_help_and_the_manual_runs()
    {
        Succeeds("generate moons --rows 200 --noise 0.05 -o moons.csv");
        Succeeds("generate blobs --rows 200 --dimensions 10 -o vectors.npy --labels labels.npy");
        Succeeds("generate blobs --rows 20 --dimensions 10 -o more.npy");
        Succeeds("fit customers.csv -k 4 --model model.json");
        var pages = Succeeds("--help") +
            string.Concat(Command.All.Select(command => Succeeds("help " + command.Name))) + Manual;
        // A worker runs until it is stopped, so ClusterTests has its own.
        var examples = Example().Matches(pages).Select(match => match.Groups[1].Value).Distinct()
            .Where(example => example.Split(' ')[0] != "worker").ToArray();
        Assert.True(examples.Length > 20);
        Assert.All(examples, example => Succeeds(example));
    }

    [Fact]
    public void The_version_is_a_plain_number() => Assert.Matches(@"^\d+\.\d+\.\d+[-\w.]*\n$", Succeeds("--version"));

    private static IEnumerable<string> Keys(JsonElement json, string prefix) => json.ValueKind switch
    {
        JsonValueKind.Object => json.EnumerateObject()
            .SelectMany(key => Keys(key.Value, $"{prefix}{key.Name}.").Prepend(prefix + key.Name)),
        JsonValueKind.Array => json.EnumerateArray().SelectMany(item => Keys(item, prefix)),
        _ => [],
    };

    private static void Compare(string name, string actual)
    {
        var path = Path.Combine(Repository.Root, "tests", "Centroidal.Cli.Tests", "Snapshots", name);
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") == "1")
            File.WriteAllText(path, actual);
        Assert.Equal(File.ReadAllText(path), actual);
    }

    [GeneratedRegex("--[a-z][a-z-]*")]
    private static partial Regex LongFlag();

    [GeneratedRegex(@"^ +centroidal (.*)$", RegexOptions.Multiline)]
    private static partial Regex Example();
}
