namespace Centroidal.Cli;

internal sealed class BisectingMethod : Method
{
    private static readonly Flag SplitBy = new("--split-by", "inertia|size",
        "Which cluster is split next: the one with the most inertia (default) or the most rows.");

    public override string Name => "bisecting";

    public override string Title => "Bisecting k-means";

    public override string Purpose => "Splits one cluster in two until there are k, which gives a tree.";

    public override Flag[] Flags { get; } = [.. MethodFlags.OfCentres, SplitBy, Pictures.Dendrogram];

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        if (MethodFlags.CentreFile(arguments) is not null)
        {
            arguments.Refuse(
                "cannot name a file with --method bisecting, which starts from one cluster.", MethodFlags.Init);
        }
        var strategy = arguments.Choice(SplitBy) == "size"
            ? BisectingStrategy.LargestSize
            : BisectingStrategy.LargestInertia;
        return MethodFlags.Apply(arguments, new BisectingOptions(k) { Strategy = strategy });
    }
}
