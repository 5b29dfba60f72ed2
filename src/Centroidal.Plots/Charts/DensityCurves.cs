using ScottPlot;

namespace Centroidal.Plots;

/// <summary>The pictures from which DBSCAN's radius and OPTICS's clusters are read.</summary>
internal static class DensityCurves
{
    private const int Columns = 800;

    public static Figure Of(KDistanceCurve curve)
    {
        ArgumentNullException.ThrowIfNull(curve);
        var distances = curve.Distances;
        var shown = Enumerable.Range(0, Columns + 1).Select(i => (int)((long)i * (distances.Length - 1) / Columns))
            .Append(curve.EpsIndex).Distinct().Order();
        var y = Axis.UpTo(
            $"Distance that takes in {Numerals.Count(curve.NeighborCount, "row")}",
            Math.Min(distances[0], 5 * curve.Eps));
        var x = Axis.Around("Rows, from the sparsest to the densest", [1, distances.Length]) with { IsWhole = true };
        var chart = new Chart(x, y, sheet =>
        {
            var points = shown.Select(i => new Coordinates(i + 1, Math.Min(distances[i], 9 * y.High)));
            sheet.Line([.. points], Palette.Of(0));
            sheet.Level(curve.Eps, $"eps {Numerals.Number(curve.Eps)}");
            sheet.Ring(new Coordinates(curve.EpsIndex + 1, curve.Eps), "chosen");
        });
        return new Figure(
            curve.HasKnee
                ? $"The {curve.NeighborCount}-distance curve suggests an eps at or above its knee"
                : $"The {curve.NeighborCount}-distance curve has no knee",
            "Rows at or below the dashed line are core rows." + OffTheTop(distances[0], y),
            chart);
    }

    public static Figure Of(OpticsResult result)
    {
        var (order, heights) = (result.Order, result.Reachabilities);
        double[] finite = [.. heights.Where(double.IsFinite).Order().DefaultIfEmpty(0)];
        // A few outliers must not flatten the valleys.
        var usual = Math.Max(4 * finite[(int)(0.99 * (finite.Length - 1))], finite[^1] / 8);
        var y = Axis.UpTo("Reachability", Math.Max(Math.Min(finite[^1], usual), result.Eps ?? 0));

        // Clusters take colours in order of appearance once there are too many, so that neighbours differ.
        var colors = new Color[result.ClusterCount];
        var appearing = order.Select(row => result.Labels[row]).Where(label => label >= 0).Distinct();
        foreach (var (rank, cluster) in appearing.Index())
            colors[cluster] = Palette.Of(Palette.Suffices(colors.Length) ? cluster : rank);

        // A bar that stands for many rows shows their highest value, which keeps valleys apart, and then their median.
        var count = Math.Min(Columns, order.Length);
        List<(double, Color)> highest = [], median = [];
        for (long bar = 0; bar < count; bar++)
        {
            int first = (int)(bar * order.Length / count), end = (int)((bar + 1) * order.Length / count);
            int[] rows = [.. order[first..end].OrderBy(row => heights[row])];
            highest.Add(Bar(rows[^1]));
            median.Add(Bar(rows[(rows.Length - 1) / 2]));
        }

        var legend = Palette.Legend(colors.Length);
        if (result.NoiseCount > 0)
            legend.Add(new Key("Noise", MarkerShape.FilledSquare, Palette.Noise));
        var chart = new Chart(new Axis("Rows, in the order visited", 0, order.Length) { IsWhole = true }, y, sheet =>
        {
            sheet.Bars(highest);
            sheet.Bars(count < order.Length ? median : []);
            if (result.Eps is { } eps)
                sheet.Level(eps, $"eps {Numerals.Number(eps)}");
        });
        return new Figure(
            "Reachability: each valley is a dense group",
            "A bar is a row's distance from the rows before it, and is endless where the walk starts afresh." +
                OffTheTop(finite[^1], y),
            chart with { Legend = legend });

        (double, Color) Bar(int row) =>
            (heights[row], result.Labels[row] < 0 ? Palette.Noise : colors[result.Labels[row]]);
    }

    private static string OffTheTop(double highest, Axis y) =>
        highest > y.High ? $" The highest value, {Numerals.Number(highest)}, is off the top." : "";
}
