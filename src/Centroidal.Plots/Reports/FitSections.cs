using static Centroidal.Plots.Html;

namespace Centroidal.Plots;

/// <summary>The parts of a report on what a fit leaves unexplained: its worst rows, and what PCA left out.</summary>
internal sealed class FitSections(ReportData findings)
{
    private const int FarthestCount = 7, LowestCount = 3, MostComponents = 20, MostLoadings = 3;

    /// <summary>The rows farthest from their centres, and then those with the lowest silhouettes below 0.</summary>
    public Html WorstRows(Func<int, Html> label)
    {
        var (distances, silhouettes) = (findings.Distances, findings.Silhouette?.Values);
        int[] rows = [.. Enumerable.Range(0, findings.Points.Count)
            .Where(row => findings.Points.Weight(row) > 0 && distances[row] > 0)];
        int[] worst = [.. rows.OrderByDescending(row => distances[row]).Take(FarthestCount)
            .Union(rows.Where(row => silhouettes?[row] < 0).OrderBy(row => silhouettes?[row]).Take(LowestCount))];
        var hasScores = Array.Exists(worst, row => Score(row) is not null);
        var table = Table(
            $"<th>Row</th><th>Cluster</th>{Headings(hasScores ? ["Distance", "Silhouette"] : ["Distance"])}<th></th>",
            worst.Select(row => Of($"""
                <th>{Name(findings.Row(row))}</th><td>{label(findings.Result.Labels[row])}</td>
                <td class="n" data-unit="distance">{Numerals.Number(distances[row])}</td>
                {If(hasScores, $"<td class=\"n\" data-unit=\"silhouette\">{Numerals.Score(Score(row))}</td>")}
                <td class="wide">{Oddity(row)}</td>
                """)), "cards");
        return If(worst.Length > 0, $"""
            <h2>The rows that fit worst</h2>
            <p class="note">Those farthest from their cluster's {findings.CentreName}, and then any with the
            lowest silhouettes below 0, which lie nearer to another cluster. They may be errors, or a kind of their
            own.</p>
            {table}
            """);

        double? Score(int row) => silhouettes?[row] is { } value && !double.IsNaN(value) ? value : null;
    }

    public Html ExplainedVariance() => Each(findings.Fit.Steps.OfType<Pca>(), pca =>
    {
        var (shares, inputs) = (pca.ExplainedVarianceRatio, InputNames(pca));
        var lastHeading = If(inputs.Count > 0, $"<th>Largest loadings</th>");
        var table = Table(
            $"<th>Component</th><th>Share</th>{Headings("Cumulative")}{lastHeading}",
            Enumerable.Range(0, Math.Min(shares.Length, MostComponents)).Select(component => Of($"""
                <th>{component + 1}</th>{Bar(shares[component], shares[0])}
                {Number(Numerals.Percent(shares.Take(component + 1).Sum()))}
                {If(inputs.Count > 0, $"<td>{Loadings(pca.Components.GetRow(component), inputs)}</td>")}
                """)));
        var cut = shares.Length > MostComponents ? $" These are the first {MostComponents}." : "";
        return $"""
            <h2>Explained variance</h2>
            <p class="note">{MethodWording.Describe(pca)} The clusters know nothing of the rest.{cut}</p>{table}
            """;
    });

    private static Html Loadings(double[] loadings, List<(int Column, string Name)> inputs) => Each(
        inputs.OrderByDescending(input => Math.Abs(loadings[input.Column])).Take(MostLoadings),
        input => Chip(loadings[input.Column] > 0 ? "high" : "low",
            $"{Name(input.Name)} {Numerals.Number(loadings[input.Column], 0.01)}"));

    /// <summary>The columns that a PCA took and a reader knows, by their index among its inputs.</summary>
    private List<(int Column, string Name)> InputNames(Pca pca)
    {
        if (findings.Fit.Steps.OfType<Pca>().First() != pca)
            return [];
        var values = findings.CategoryColumns
            .SelectMany(column => column.Values.Select(value => $"{column.Name}: {value}"));
        return [.. findings.Profiles.Columns.Select(column => (column, findings.Column(column))),
            .. values.Select((name, i) => (findings.NumberCount + i, name))];
    }

    /// <summary>The row's text, and the column in which it lies farthest from its cluster's mean.</summary>
    private Html Oddity(int row)
    {
        var (profiles, cluster) = (findings.Profiles, findings.Result.Labels[row]);
        var odd = profiles.Columns.OrderByDescending(column =>
            Math.Abs(profiles.Gap(findings.Points[row, column], column) - profiles.Gap(cluster, column))).Take(1);
        return $"""
            {Quote(findings.Text(row))} {Each(odd, column => $"{Name(findings.Column(column))} is " +
                $"{profiles.Format(findings.Points[row, column], column)}; the cluster's mean is " +
                $"{profiles.Format(profiles.Means[cluster, column], column)}")}
            """;
    }
}
