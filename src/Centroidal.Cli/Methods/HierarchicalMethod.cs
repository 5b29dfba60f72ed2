using Centroidal.Data;

namespace Centroidal.Cli;

internal sealed class HierarchicalMethod : Method
{
    /// <summary>Advice for users who say "hierarchical" and mean agglomerative clustering.</summary>
    public const string AgglomerativeHint = "For a tree of merges, as in a dendrogram, use --method agglomerative.";

    private static readonly Flag Levels = new("--levels", "A,B,C",
        "The number of clusters at each level, falling, such as 15,5,3. --labels and --centroids give the first " +
        "level, and --output has a column for each.");

    private static readonly Flag WeightBySize = new("--weight-by-size", null,
        "Count a centre at the next level by its rows, instead of once.");

    private static readonly Flag Resample = new("--resample", "A,B,C",
        "For each level, fit again on this many members of each cluster, which evens out the centres.");

    private static readonly Flag Rounds = new("--resample-rounds", "N", "How many times to resample. Default: 10.");

    private static readonly Flag From = new("--resample-from", "closest|random",
        "Which members to take. Default: closest.");

    public static readonly Flag LevelCentroids = new("--level-centroids", "FILE",
        "Write the centres of every level, one level after another, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    public override string Name => "hierarchical";

    public override string Title => "Hierarchical k-means";

    public override string Purpose => "Clusters, then clusters of those; needs --levels.";

    public override Flag[] Flags { get; } =
    [
        .. MethodFlags.OfStarts, MethodFlags.Refine, Levels, WeightBySize, Resample, Rounds, From,
        LabelFiles.LevelLabels, LevelCentroids,
    ];

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        var levels = arguments.Integers(Levels, 1)
            ?? throw new UsageException(
                "--method hierarchical needs the number of clusters at each level, such as --levels 15,5,3. " +
                AgglomerativeHint);
        if (levels.Skip(1).Where((count, below) => count >= levels[below]).Any())
            throw arguments.Wrong(Levels, "falling numbers, such as 15,5,3");
        if (levels.Length == 1)
            arguments.Refuse("applies only with two levels or more.", WeightBySize);
        var sizes = arguments.Integers(Resample, 0);
        if (sizes is null)
            arguments.Refuse("applies only with --resample.", Rounds, From);
        else if (sizes.Length != levels.Length)
            throw arguments.Wrong(Resample, $"one number for each of the {levels.Length} levels");
        var options = (HierarchicalOptions)MethodFlags.Apply(arguments, new HierarchicalOptions(levels));
        return options with
        {
            Refinement = MethodFlags.RefinementOf(arguments),
            WeightBySize = arguments.Has(WeightBySize),
            ResampleSizes = sizes,
            ResampleRounds = arguments.Integer(Rounds, 1) ?? options.ResampleRounds,
            ResampleAtRandom = arguments.Choice(From) == "random",
        };
    }

    public override void Describe(Fit fit, Summary summary, TextTable clusters)
    {
        var levels = ((HierarchicalResult)fit.Clustering).Levels;
        summary.Facts.Add("levels", levels.Select(level =>
            new Facts().Add("clusters", level.Sizes.Length).Add("sizes", level.Sizes).Add("inertia", level.Inertia)));
        foreach (var (index, level) in levels.Index().Skip(1))
        {
            summary.Line($"Level {index + 1} has {Wording.Count(level.Sizes.Length, "cluster")}, with inertia " +
                $"{NumberText.Number(level.Inertia)}.");
            clusters.Figures($"level{index + 1}", cluster =>
                levels[0].Labels.IndexOf(cluster) is >= 0 and var member ? Wording.Whole(level.Labels[member]) : "-");
        }
    }

    public override ReadOnlyMemory<int>[] Labels(Fit fit) =>
        [.. ((HierarchicalResult)fit.Clustering).Levels.Select(level => level.Labels.AsMemory())];

    public override void Write(Fit fit, OutputFiles files) => files.Write(LevelCentroids, path =>
    {
        var levels = ((HierarchicalResult)fit.Clustering).Levels;
        var (metric, context) = (fit.Options.Method.Metric, new FitContext(fit.Options.Method.Threads));
        var upper = levels.Skip(1).Select(level => fit.Result.Preparation.InOwnUnits(
            level.Centroids, metric, fit.Input.Points, level.Labels.AsSpan(), context));
        var names = levels.Index().SelectMany(level =>
            Enumerable.Range(0, level.Item.Sizes.Length)
                .Select(cluster => $"level{level.Index + 1}/centroid{cluster}"));
        DataWriter.WriteCentroids(path, Centres.Join([fit.Result.Centroids, .. upper]), [.. names],
            fit.Input.Data.ColumnNames);
    });
}
