using ScottPlot;

namespace Centroidal.Plots;

/// <summary>The colours and shapes of every picture.</summary>
internal static class Palette
{
    public static readonly Color Ink = new("#1F2933"), Muted = new("#5F6B76"), Grid = new("#ECEFF2");

    /// <summary>A darker grey would look like the pink to readers without green cones.</summary>
    public static readonly Color Noise = new("#C8C8C8");

    /// <summary>
    /// Okabe and Ito's seven, and three dark ones that stay apart from them in each kind of colour blindness.
    /// </summary>
    public static readonly Color[] Clusters = Color.FromHex(
        ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#F0E442", "#882255", "#4A3B00"]);

    /// <summary>For true labels, the most distinct first.</summary>
    public static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle, MarkerShape.FilledTriangleUp, MarkerShape.OpenSquare, MarkerShape.Cross,
        MarkerShape.FilledDiamond, MarkerShape.OpenCircle, MarkerShape.OpenTriangleDown, MarkerShape.FilledSquare,
        MarkerShape.Asterisk, MarkerShape.OpenDiamond, MarkerShape.FilledTriangleDown, MarkerShape.OpenTriangleUp,
    ];

    /// <summary>Whether this many clusters have a colour each.</summary>
    public static bool Suffices(int clusterCount) => clusterCount <= Clusters.Length;

    public static Color Of(int cluster) => cluster < 0 ? Noise : Clusters[cluster % Clusters.Length];

    /// <summary>A key for each cluster, or none if they share colours.</summary>
    public static List<Key> Legend(int clusterCount) => [.. Enumerable
        .Range(0, Suffices(clusterCount) ? clusterCount : 0)
        .Select(cluster => new Key($"Cluster {cluster}", MarkerShape.FilledSquare, Of(cluster)))];

    /// <summary>
    /// A colour for each cluster at these places. Once colours repeat, each takes the one used farthest away.
    /// </summary>
    public static Color[] Spread(Coordinates[] places, Axis x, Axis y)
    {
        const int LookBack = 2000;
        var chosen = new int[places.Length];
        var nearest = new double[Clusters.Length];
        for (var cluster = 0; cluster < places.Length; cluster++)
        {
            Array.Fill(nearest, double.PositiveInfinity);
            for (var other = Math.Max(0, cluster - LookBack); other < cluster; other++)
            {
                var across = (places[cluster].X - places[other].X) / x.Span;
                var up = (places[cluster].Y - places[other].Y) / y.Span;
                nearest[chosen[other]] = Math.Min(nearest[chosen[other]], (across * across) + (up * up));
            }
            chosen[cluster] = Array.IndexOf(nearest, nearest.Max());
        }
        return Array.ConvertAll(chosen, Of);
    }

    public static MarkerStyle Marker(MarkerShape shape, float size, Color color)
    {
        var isFilled = shape is MarkerShape.FilledCircle or MarkerShape.FilledSquare or MarkerShape.FilledDiamond
            or MarkerShape.FilledTriangleUp or MarkerShape.FilledTriangleDown;
        return new MarkerStyle(shape, size, color) { LineWidth = isFilled ? 0 : Math.Max(1, size / 6) };
    }
}
