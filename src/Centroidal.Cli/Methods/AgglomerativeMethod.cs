using Centroidal.Data;

namespace Centroidal.Cli;

internal sealed class AgglomerativeMethod : Method
{
    public static readonly Flag Height = new("--height", "X",
        "Cut the tree at this height instead of into -k clusters.");

    public static readonly Flag Link = new("--linkage", "ward|single|complete|average",
        "How far apart two clusters are. Default: ward. Complete and average keep 8 bytes for each pair of rows.");

    private static readonly Flag Merges = new("--merges", "FILE",
        "Write the tree as SciPy's linkage matrix, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    public override string Name => "agglomerative";

    public override string Title => "Agglomerative clustering";

    public override string Purpose =>
        "Merges the nearest clusters into a tree, and cuts it at -k or --height; see --dendrogram.";

    public override Flag[] Flags { get; } = [MethodFlags.K, Link, Height, Merges, Pictures.Dendrogram];

    public override bool CanPredict => false;

    public override bool LeavesKOpen(Arguments arguments) => !arguments.Has(Height) && base.LeavesKOpen(arguments);

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        var linkage = arguments.Choice<Linkage>(Link) ?? Linkage.Ward;
        RequireDistance(arguments);
        RequireMetric(arguments, metric => linkage != Linkage.Ward || metric == Metric.Euclidean,
            "Ward linkage is Euclidean, so add --linkage average, complete or single.");
        if (arguments.Positive(Height) is not { } height)
            return new AgglomerativeOptions(k) { Linkage = linkage };
        arguments.Refuse("and --height both say where to cut the tree. Give one of the two.", MethodFlags.K);
        return new AgglomerativeOptions { Height = height, Linkage = linkage };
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
