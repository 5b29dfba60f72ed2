using System.Globalization;

namespace Centroidal.Tests;

/// <summary>Slow and obviously right versions, in double precision, that the fast paths are held to.</summary>
internal static class Plain
{
    /// <summary>What the metric's k-means adds up for one pair.</summary>
    public static double Cost(double[] x, double[] y, Metric metric = default)
    {
        if (metric == Metric.Cosine)
            (x, y) = (Unit(x), Unit(y));
        var power = metric == Metric.Manhattan ? 1
            : metric.ToString().Split(':') is [_, var p] ? double.Parse(p, CultureInfo.InvariantCulture) : 2;
        var sum = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            var gap = Math.Abs(x[i] - y[i]);
            sum += metric == Metric.Dot ? -x[i] * y[i] : power == 2 ? gap * gap : Math.Pow(gap, power);
        }
        return sum;
    }

    public static double[] Unit(double[] x)
    {
        var scale = 1 / Math.Sqrt(x.Sum(value => value * value));
        return [.. x.Select(value => value * scale)];
    }

    public static int[] Labels(Points points, Points centres, Metric metric = default)
    {
        var targets = centres.ToRows();
        return [.. points.ToRows().Select(row =>
            Enumerable.Range(0, targets.Length).MinBy(j => Cost(row, targets[j], metric)))];
    }

    public static double TotalCost(Points points, Points centres, IReadOnlyList<int> labels, Metric metric = default) =>
        Enumerable.Range(0, points.Count).Where(row => labels[row] >= 0)
            .Sum(row => points.Weight(row) * Cost(points.GetRow(row), centres.GetRow(labels[row]), metric));

    /// <summary>Lloyd's iteration until no label changes; a centre without rows stays.</summary>
    public static (Points Centres, int[] Labels, int Passes) Lloyd(
        Points points, Points centres, Metric metric, int maxPasses)
    {
        var rows = points.ToRows().Select(row => metric == Metric.Cosine ? Unit(row) : row).ToArray();
        int[] labels = [];
        for (var pass = 1; pass <= maxPasses; pass++)
        {
            var next = Labels(points, centres, metric);
            if (next.SequenceEqual(labels))
                return (centres, labels, pass);
            labels = next;
            var means = centres.ToRows().Select((centre, cluster) =>
            {
                var members = Enumerable.Range(0, rows.Length).Where(row => labels[row] == cluster).ToArray();
                var weight = members.Sum(points.Weight);
                double[] mean =
                    [.. centre.Select((_, i) => members.Sum(row => points.Weight(row) * rows[row][i]) / weight)];
                return weight == 0 ? centre : metric == Metric.Cosine ? Unit(mean) : mean;
            }).ToArray();
            centres = Sample.Make(means.Length, points.Dimensions, points is Points<float>, (row, column) =>
                means[row][column]);
        }
        return (centres, Labels(points, centres, metric), maxPasses);
    }
}
