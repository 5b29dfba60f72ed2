using Centroidal.Data;

namespace Centroidal.Cli;

internal sealed class AgglomerativeMethod : Method
{
    public static readonly Flag Height = new("--height", "X",
        "Cut the tree at this height instead of into -k clusters.");

    public static readonly Flag Link = new("--linkage", "ward|single|complete|average",
        "How far apart two clusters are. Default: ward. Complete and average keep 8 bytes for each pair of rows.");

    public static readonly Flag Neighbors = new("--neighbors", "N",
        "Merge clusters only where a row of one is among the N nearest of a row of the other. Memory is then linear " +
        "under every linkage.");

    public static readonly Flag Edges = new("--edges", "FILE",
        "Merge clusters only along these edges, such as between districts that touch. Each is a line with two row " +
        "numbers, counted from 0.")
    { Reads = Reads.File };

    private static readonly Flag Merges = new("--merges", "FILE",
        "Write the tree as SciPy's linkage matrix, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    public override string Name => "agglomerative";

    public override string Title => "Agglomerative clustering";

    public override string Purpose =>
        "Merges the nearest clusters into a tree, and cuts it at -k or --height; see --dendrogram.";

    public override Flag[] Flags { get; } =
        [MethodFlags.K, Link, Height, Neighbors, Edges, Merges, Pictures.Dendrogram];

    public override bool CanPredict => false;

    public override bool LeavesKOpen(Arguments arguments) => !arguments.Has(Height) && base.LeavesKOpen(arguments);

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        var linkage = arguments.Choice<Linkage>(Link) ?? Linkage.Ward;
        RequireDistance(arguments);
        RequireMetric(arguments, metric => linkage != Linkage.Ward || metric == Metric.Euclidean
            || metric == Metric.Haversine,
            "Ward linkage is Euclidean, so add --linkage average, complete or single.");
        if (arguments.Has(Edges))
            arguments.Refuse("and --edges both give the graph. Give one of the two.", Neighbors);
        var options = new AgglomerativeOptions { Linkage = linkage, NeighborCount = arguments.Integer(Neighbors, 1) };
        if (arguments.Positive(Height) is not { } height)
            return options with { ClusterCount = k };
        arguments.Refuse("and --height both say where to cut the tree. Give one of the two.", MethodFlags.K);
        return options with { Height = height };
    }

    public override void Describe(Fit fit, Summary summary, TextTable clusters)
    {
        var height = ((AgglomerativeResult)fit.Clustering).Height;
        summary.Facts.Add("height", height);
        summary.Line($"The tree is cut at height {NumberText.Number(height)}.");
    }

    public override void Write(Fit fit, OutputFiles files) => files.Write(Merges, path =>
        DataWriter.WriteMatrix(path, ((AgglomerativeResult)fit.Clustering).ToLinkageMatrix(),
            ["left", "right", "height", "size"]));
}
