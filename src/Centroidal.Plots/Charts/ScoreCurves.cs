using ScottPlot;

namespace Centroidal.Plots;

/// <summary>Scores against the number of clusters, or against any other setting.</summary>
internal static class ScoreCurves
{
    private const string ClusterCount = "Number of clusters, k";

    private static readonly Series Inertia = new("Inertia", trial => trial.Inertia);
    private static readonly Series Silhouette = new("Silhouette", trial => trial.Silhouette);
    private static readonly Series Bic = new("BIC", trial => trial.Bic);

    public static Figure Of(ChooseKResult choice)
    {
        ArgumentNullException.ThrowIfNull(choice);
        if (choice.Trials[0].Bic is not null)
        {
            return new Figure(
                $"BIC is lowest at k = {choice.Best}",
                "BIC weighs how likely a mixture makes the rows against its number of parameters. Lower is better.",
                Chart(choice.Trials, ClusterCount, Bic.Name, [Bic], choice.Best, "best"),
                Chart(choice.Trials, ClusterCount, Silhouette.Name, [Silhouette]));
        }
        var title = choice.Best is { } best
            ? $"The silhouette is highest at k = {best}"
            : "No number of clusters stands out";
        var bend = choice.Elbow is { } elbow ? $"its elbow is at k = {elbow}" : "has no clear elbow";
        return new Figure(
            title,
            $"Inertia falls as clusters are added, and {bend}. A higher silhouette means better separated clusters.",
            Chart(choice.Trials, ClusterCount, "Inertia", [Inertia], choice.Elbow, "elbow"),
            Chart(choice.Trials, ClusterCount, "Silhouette", [Silhouette], choice.Best, "best"));
    }

    public static Figure Of(SweepResult sweep, string setting)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        ArgumentNullException.ThrowIfNull(setting);
        var trials = sweep.Trials;
        Series[] scores = trials.All(trial => trial.AdjustedRandIndex is null) ? [Silhouette] :
        [
            Silhouette, new("ARI", trial => trial.AdjustedRandIndex),
            new("NMI", trial => trial.NormalizedMutualInformation),
            new("Purity", trial => trial.Purity),
        ];
        // Where the setting decides how many clusters there are, their number says more than their inertia.
        var countsVary = trials.Any(trial => trial.ClusterCount != trials[0].ClusterCount)
            && trials.Any(trial => trial.ClusterCount != trial.Value);
        var other = countsVary ? new Series("Clusters found", trial => trial.ClusterCount)
            : trials.All(trial => trial.Bic is not null) ? Bic : Inertia;
        return new Figure(
            $"Scores by {setting}",
            trials.Any(trial => trial.Silhouette is null) ? "A gap is a fit for which the score is not defined." : "",
            Chart(trials, setting, other.Name, [other]),
            Chart(trials, setting, scores.Length == 1 ? "Silhouette" : "Score", scores));
    }

    private static Chart Chart(
        IReadOnlyList<Trial> trials, string xTitle, string yTitle, Series[] series,
        int? ringed = null, string ring = "")
    {
        Trial[] sorted = [.. trials.Where(trial => double.IsFinite(trial.Value)).OrderBy(trial => trial.Value)];
        double[] scores = [.. series.SelectMany(one => sorted.Select(one.Score)).OfType<double>()];
        var values = Array.ConvertAll(sorted, trial => trial.Value);
        var areCounts = scores.All(double.IsInteger) && scores.Any(score => score > 1);
        var x = Axis.Around(xTitle, values) with { IsWhole = values.All(double.IsInteger) };
        // Only differences of BIC mean anything, so its axis need not reach 0.
        var y = Axis.Around(yTitle, series[0] == Bic ? scores : scores.Append(0)) with { IsWhole = areCounts };
        return new Chart(x, y, sheet =>
        {
            foreach (var (index, one) in series.Index())
            {
                var points = Array.ConvertAll(
                    sorted, trial => new Coordinates(trial.Value, one.Score(trial) ?? double.NaN));
                sheet.Line(
                    points, Palette.Of(index), marker: sorted.Length <= 60 ? Palette.Shapes[index] : MarkerShape.None);
            }
            if (Array.Find(sorted, trial => trial.Value == ringed) is { } chosen
                && series[0].Score(chosen) is { } score)
                sheet.Ring(new Coordinates(chosen.Value, score), $"{ring}: {ringed}");
        })
        {
            Legend = series.Length == 1
                ? []
                : [.. series.Select((one, index) => new Key(one.Name, Palette.Shapes[index], Palette.Of(index)))],
        };
    }

    private sealed record Series(string Name, Func<Trial, double?> Score);
}
