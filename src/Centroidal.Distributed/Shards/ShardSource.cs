using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Centroidal.Data;

namespace Centroidal.Distributed;

/// <summary>All that a worker needs to load a shard: the files, how to read them, and which rows.</summary>
/// <param name="Fit">A short name for the fit, by which its lines in the workers' logs can be matched.</param>
/// <param name="Path">The full path of a file, or of a folder of files.</param>
/// <param name="Weights">The full path of a file of weights, or null.</param>
/// <param name="Stamp">Stands for the files' names, sizes and times when the fit began.</param>
/// <param name="Reading">The <see cref="ReadOptions"/> as JSON. The first number column holds weights.</param>
/// <param name="Steps">What is done to the rows, as JSON.</param>
/// <param name="Metric">The metric's name.</param>
/// <param name="MemoryBudget">What the shard may spend on bounds.</param>
/// <param name="First">The index of its first row among those that are kept.</param>
/// <param name="Count">Its number of rows.</param>
[GenerateSerializer, Immutable, Alias("centroidal-source")]
internal sealed record ShardSource(
    string Fit, string Path, string? Weights, string Stamp, string Reading, byte[] Steps, string Metric,
    long? MemoryBudget, long First = 0, int Count = 0)
{
    private ReadOptions Options => JsonSerializer.Deserialize<ReadOptions>(Reading)!;

    /// <summary>Describes the files as they are now, without any rows chosen.</summary>
    public static ShardSource Of(SharedData data, KMeansOptions options)
    {
        using var steps = new MemoryStream();
        using (var json = new Utf8JsonWriter(steps))
        {
            json.WriteStartObject();
            new ModelWriter(json).Objects("steps", data.Steps, (step, writer) => step.Write(writer));
            json.WriteEndObject();
        }
        var source = new ShardSource(RandomNumberGenerator.GetHexString(8, lowercase: true),
            Full(data.Path), data.WeightsPath is { } weights ? Full(weights) : null, "",
            JsonSerializer.Serialize(data.Options), steps.ToArray(), options.Metric.ToString(), options.MemoryBudget);
        return source with { Stamp = StampOf(source.Files()) };
    }

    /// <summary>Refuses files outside the root, and files that have changed, without opening any.</summary>
    public void Verify(DataRoot root)
    {
        root.Admit(Path);
        root.Admit(Weights ?? Path);
        var files = Files();
        Array.ForEach(files, root.Admit);
        if (StampOf(files) != Stamp)
        {
            throw new ClusteringException(DiagnosticCode.ChangedData,
                $"{Path}{(Weights is null ? "" : " or " + Weights)} changed during the " +
                "fit, or a worker has another file at that path. Run again once nothing is writing to it, with the " +
                "same storage on every host.");
        }
    }

    /// <summary>Reads the rows, from files that have just been verified.</summary>
    public Shard Load(FitContext context)
    {
        var options = Options with { Threads = context.Threads };
        var data = StreamedData.Open(Path, options, context.Cancellation);
        var steps = ReadSteps();
        // What is free leaves out the shards that the worker holds already, and their bounds.
        MemoryLimit.Require((double)Count * BytesPerRow(data, steps), null, $"A worker's share of {Path}",
            $"Add workers, wait for their other fits to end, or stream the data on one machine.");

        var points = Points.Allocate(Count, data.Dimensions, data.IsSingle);
        var weights = options.NumberColumns.Count > 0 ? new double[Count] : null;
        using (var reader = data.OpenReader(First, context.Cancellation))
        {
            if (reader.Read(points, weights) != Count)
                throw Source.Changed(Path);
        }
        if (Weights is not null)
            weights = ReadWeights(data, context.Cancellation);
        var rows = RowErrors.From(First, () => Prepare(points, weights, steps, context));
        return new Shard(rows, First, MemoryBudget, context);
    }

    private static string Full(string path) =>
        string.IsNullOrEmpty(path) || path.Contains('\0', StringComparison.Ordinal)
            ? throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"'{path}' is not a path. Name a file or a folder.")
            : System.IO.Path.GetFullPath(path);

    private static string StampOf(string[] files)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var file in files)
        {
            // Pipes and devices have no length, and opening one could block for ever.
            if (new FileInfo(DataRoot.Resolve(file) ?? file) is not { Exists: true, Length: > 0 } real)
            {
                throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{file} is absent, empty or not an ordinary file. Every worker and " +
                    "the client must find the data at that path.");
            }
            hash.AppendData(Encoding.UTF8.GetBytes(
                FormattableString.Invariant($"{file}\0{real.Length}\0{real.LastWriteTimeUtc.Ticks}\0")));
        }
        return Convert.ToHexString(hash.GetHashAndReset());
    }

    private string[] Files() =>
        [.. ShardFiles.List(Path, Options, []), .. Weights is null ? [] : ShardFiles.List(Weights, new(), [])];

    private double[] ReadWeights(StreamedData data, CancellationToken cancellation)
    {
        var listed = StreamedData.Open(Weights!, new ReadOptions { Columns = ["1"] }, cancellation);
        long row = 0;
        return [.. data.Kept(listed.Values(cancellation)).SkipWhile(_ => row++ < First).Take(Count)];
    }

    private FittedStep[] ReadSteps()
    {
        using var json = JsonDocument.Parse(Steps);
        return [.. new ModelReader(json.RootElement, "").Objects("steps").Select(FittedStep.Read)];
    }

    /// <summary>A row as it is read and after each step, its weight, and the two labels that a pass keeps.</summary>
    private long BytesPerRow(StreamedData data, FittedStep[] steps) =>
        ((data.Dimensions + steps.Sum(step => (long)step.OutputDimensions)) * (data.IsSingle ? 4 : 8))
        + (Weights is not null || Options.NumberColumns.Count > 0 ? sizeof(double) : 0) + (2 * sizeof(int));

    private MetricView Prepare(Points points, double[]? weights, FittedStep[] steps, FitContext context)
    {
        // A shard may be without weight, so long as another has some.
        if (weights is not null && Array.Exists(weights, weight => weight != 0))
            weights = Require.Weights(weights, Count);
        foreach (var step in steps)
            points = step.Transform(points, context);
        return MetricView.Of(points.Reweighted(weights), Centroidal.Metric.Parse(Metric), context);
    }
}
