using ScottPlot;

namespace Centroidal.Plots;

/// <summary>Each row's silhouette, cluster by cluster and best first.</summary>
internal static class SilhouetteProfile
{
    private const int Bars = 800;

    public static Figure Of(Silhouette silhouette, IReadOnlyList<int> labels)
    {
        ArgumentNullException.ThrowIfNull(silhouette);
        var values = silhouette.Values;
        var grouping = new Grouping(labels, values.Length, NoiseRule.Exclude);
        // As unsigned, the noise comes last.
        int[] rows = [.. Enumerable.Range(0, values.Length).Where(row => !double.IsNaN(values[row]))
            .OrderBy(row => (uint)grouping.Groups[row]).ThenByDescending(row => values[row])];

        var names = new List<Tick>();
        var first = 0;
        foreach (var (group, count) in rows.CountBy(row => grouping.Groups[row]))
        {
            var middle = first + (count / 2.0);
            if (names.Count == 0 || middle - names[^1].Position > rows.Length / 50.0)
                names.Add(
                    new Tick(middle, group < 0 ? "noise" : FormattableString.Invariant($"{grouping.Labels[group]}")));
            first += count;
        }

        var barCount = Math.Min(Bars, rows.Length);
        var bars = Enumerable.Range(0, barCount).Select(bar => rows[(int)((bar + 0.5) * rows.Length / barCount)])
            .Select(row => (values[row], Palette.Of(grouping.Groups[row]))).ToArray();
        var chart = new Chart(
            new Axis("Rows, by cluster", 0, rows.Length) { Names = [.. names] },
            new Axis("Silhouette", Math.Min(0, rows.Min(row => values[row]) * 1.1), 1),
            sheet =>
            {
                sheet.Bars(bars);
                sheet.Level(silhouette.Mean, $"mean {Numerals.Score(silhouette.Mean)}");
            });
        string[] notes =
            ["Near 1 a row lies well inside its cluster; below 0 it is closer to another.", .. silhouette.Warnings];
        return new Figure("How well each row fits its cluster", string.Join(' ', notes), chart) { Height = 380 };
    }
}
