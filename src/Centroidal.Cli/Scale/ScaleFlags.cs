namespace Centroidal.Cli;

/// <summary>The flags that take the work out of memory or off the CPU.</summary>
internal static class ScaleFlags
{
    public static readonly Flag Memory = new("--memory", "SIZE",
        "Read the data in batches, within about this much memory, such as 256MB. For kmeans, euclidean or cosine. " +
        "A folder of shards, or a file that would not fit, is streamed without being asked.");

    public static readonly Flag Checkpoint = new("--checkpoint", "FILE",
        "Stream, and save the state here after every pass. The same command resumes from it; success removes it.")
    { Writes = FileKind.Model };

    public static readonly Flag Device = new("--device", "cpu|cuda|opencl|simulator",
        "Where distances are worked out, euclidean or cosine. Default: cpu. The GPU code has not yet run on a real " +
        "card, so try 'centroidal check-device' first; simulator runs it slowly on the CPU.");

    public static readonly FlagGroup DeviceGroup = new("Large data", [Device]);

    /// <summary>The bytes that --memory gives. A kilobyte is 1024 bytes.</summary>
    public static long? MemoryOf(Arguments arguments)
    {
        if (arguments.Text(Memory)?.ToUpperInvariant() is not { } text)
            return null;
        var number = text.TrimEnd('K', 'M', 'G', 'T', 'I', 'B');
        var power = text[number.Length..] is [var unit, .. "" or "B" or "IB"]
            ? "KMGT".IndexOf(unit, StringComparison.Ordinal) + 1
            : 0;
        return power > 0 && Arguments.TryNumber(number, out var size) && size > 0
            ? (long)Math.Clamp(Math.ScaleB(size, 10 * power), 1, 1L << 62)
            : throw arguments.Wrong(Memory, "a size with its unit, such as 256MB or 1.5GB");
    }

    public static bool UsesDevice(Arguments arguments) => arguments.Choice(Device) is not (null or "cpu");

    /// <summary>
    /// The first thing in the flags of k-means that needs the rows in memory, or null if its passes can run anywhere.
    /// </summary>
    public static Obstacle? NeedsMemory(Arguments arguments, KMeansOptions options) =>
        options.Refinement > Refinement.None
            ? new($"{MethodFlags.Refine}", "Use --restarts")
            : OfMetric(options.Metric) ?? FirstOf(arguments, RowGroups.By, Pictures.Frames, Pictures.Images);

    /// <summary>What keeps a fit's distances off a device, if anything.</summary>
    public static Obstacle? NeedsCpu(FitPlan plan) => plan.Options is CentroidOptions { TakesDevice: true }
        ? OfMetric(plan.Options.Metric)
        : new($"--method {plan.Method.Name}", "Use kmeans, hierarchical, balanced, soft or constrained");

    /// <summary>What keeps a model from labelling rows that are streamed or on a device, if anything.</summary>
    public static Obstacle? NeedsMemoryAndCpu(Arguments arguments, ClusteringModel model) =>
        model is KMeansModel centres
            ? OfMetric(centres.Metric) ?? FirstOf(arguments, PredictCommand.Distances, LabelFiles.Memberships,
                LabelFiles.LevelLabels, ConstrainedMethod.Demand)
            : new("A model without centres", "Use one from kmeans");

    public static Obstacle? FirstOf(Arguments arguments, params Flag[] flags) =>
        Array.Find(flags, arguments.Has) is { } flag ? new Obstacle(flag.Name, "Leave it out") : null;

    public static Obstacle? OfMetric(Metric metric) => metric == Metric.Euclidean || metric == Metric.Cosine
        ? null
        : new Obstacle($"The {metric} metric", metric.IsOnColumns ? "Use euclidean or cosine" : null);
}

/// <summary>Something that was asked for and stands in the way, and any remedy; neither is a whole sentence.</summary>
internal sealed record Obstacle(string What, string? Remedy)
{
    public UsageException Refusal(string circumstance, string alternative) => new(Remedy is null
        ? $"{What} does not work {circumstance}, so {alternative}."
        : $"{What} does not work {circumstance}. {Remedy}, or {alternative}.");
}
