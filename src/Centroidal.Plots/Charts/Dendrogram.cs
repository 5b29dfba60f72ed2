using ScottPlot;

namespace Centroidal.Plots;

/// <summary>
/// Draws the top of a tree of merges. With n leaves, nodes 0 to n - 1 are the leaves and merge i is node n + i.
/// </summary>
internal sealed class Dendrogram
{
    private const int MostTips = 50, Mixed = -1;

    private readonly IReadOnlyList<Merge> merges;
    private readonly int[] clusters;
    private readonly List<int> tips = [];
    private readonly List<(Coordinates[] Corners, int Cluster)> branches = [];

    /// <param name="merges">Every merge, each after those below it.</param>
    /// <param name="leafClusters">Each leaf's cluster.</param>
    private Dendrogram(IReadOnlyList<Merge> merges, IEnumerable<int> leafClusters)
    {
        this.merges = merges;
        clusters = [.. leafClusters, .. merges.Select(_ => Mixed)];
        foreach (var (i, merge) in merges.Index())
            clusters[Leaves + i] = clusters[merge.Left] == clusters[merge.Right] ? clusters[merge.Left] : Mixed;
        Place(clusters.Length - 1);
    }

    private int Leaves => merges.Count + 1;

    public static Figure Of(AgglomerativeResult result, Func<int, string>? rowName)
    {
        var tree = new Dendrogram(result.Merges, result.Labels);
        var isWhole = tree.Leaves <= MostTips;
        var chart = tree.Chart(
            isWhole ? "Rows" : "Rows in each branch",
            "Distance at which branches merge",
            row => isWhole ? rowName?.Invoke(row) ?? Numerals.Whole(row + 1L) : "1",
            result.ClusterCount,
            result.ClusterCount > 1 ? result.Height : null);
        var note = isWhole ? "" : $"The top {MostTips} branches of the tree of {Numerals.Count(tree.Leaves, "row")}.";
        var title = $"The tree of merges, cut into {Numerals.Count(result.ClusterCount, "cluster")}";
        return new Figure(title, note, chart) { Height = 500 };
    }

    public static Figure Of(BisectingResult result) => OfClusters(
        result, result.Merges,
        result.Model.Metric.Kind is MetricKind.Euclidean or MetricKind.Cosine
            ? "Inertia before the split"
            : "Cost before the split",
        $"The splits that made {Numerals.Count(result.ClusterCount, "cluster")}");

    /// <summary>The tree above the clusters, of which there are at least two.</summary>
    public static Figure Of(HdbscanResult result) => OfClusters(
        result, result.Merges, "Distance at which branches part",
        $"Where {Numerals.Count(result.ClusterCount, "cluster")} part as the density rises");

    /// <summary>A tree whose leaves are the clusters.</summary>
    private static Figure OfClusters(ClusteringResult result, IReadOnlyList<Merge> merges, string yTitle, string title)
    {
        var tree = new Dendrogram(merges, Numbering.Identity(result.ClusterCount));
        var isWhole = tree.Leaves <= MostTips;
        var chart = tree.Chart(
            isWhole ? "Clusters, with their numbers of rows" : "Rows in each branch",
            yTitle,
            cluster => isWhole
                ? $"{cluster} ({Numerals.Whole(result.Sizes[cluster])})"
                : Numerals.Whole(result.Sizes[cluster]),
            result.ClusterCount,
            cut: null);
        return new Figure(title, isWhole ? "" : $"The top {MostTips} branches.", chart) { Height = 500 };
    }

    /// <summary>Lays out a node and what is shown beneath it, with tips one apart from left to right.</summary>
    private Coordinates Place(int node)
    {
        if (node < Math.Max(Leaves, clusters.Length - (MostTips - 1)))
        {
            tips.Add(node);
            return new Coordinates(tips.Count, 0);
        }
        var merge = merges[node - Leaves];
        Coordinates left = Place(merge.Left), right = Place(merge.Right);
        var top = new Coordinates((left.X + right.X) / 2, merge.Height);
        branches.Add(([left, new(left.X, top.Y), top], clusters[merge.Left]));
        branches.Add(([right, new(right.X, top.Y), top], clusters[merge.Right]));
        return top;
    }

    private Chart Chart(string xTitle, string yTitle, Func<int, string> leafName, int clusterCount, double? cut)
    {
        var names = tips.Select(
            (node, i) => new Tick(i + 1, node < Leaves ? leafName(node) : Numerals.Whole(merges[node - Leaves].Size)));
        var heights = branches.Select(branch => branch.Corners[1].Y).Append(cut ?? 0).Append(0);
        var y = Axis.Around(yTitle, heights);
        // Clusters take colours from left to right once there are too many, so that neighbours differ.
        var ranks = tips.Select(tip => clusters[tip]).Distinct().ToList();
        return new Chart(new Axis(xTitle, 0.3, tips.Count + 0.7) { Names = [.. names] }, y, sheet =>
        {
            foreach (var (corners, cluster) in branches)
                sheet.Line(corners, ColorOf(cluster));
            // Stubs show the colour of tips whose branches are too low to see.
            foreach (var (i, tip) in tips.Index())
                sheet.Line([new(i + 1, y.Low), new(i + 1, 0)], ColorOf(clusters[tip]));
            if (cut is { } height)
                sheet.Level(height, $"cut at {Numerals.Number(height)}");
        })
        {
            Legend = Palette.Legend(clusterCount),
        };

        Color ColorOf(int cluster) => cluster == Mixed
            ? Palette.Muted
            : Palette.Of(Palette.Suffices(clusterCount) ? cluster : ranks.IndexOf(cluster));
    }
}
