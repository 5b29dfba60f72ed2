using static Centroidal.Plots.Html;

namespace Centroidal.Plots;

/// <summary>The report from top to bottom.</summary>
internal sealed class ReportPage(ReportData findings)
{
    private const int MostNames = 60;

    // A longer list of clusters would push the map out of sight, so it follows the map.
    private const int ShortList = 12;

    private readonly ReportOptions options = findings.Options;
    private readonly ClusteringResult result = findings.Result;

    public string Write()
    {
        var clusters = new ClusterSections(findings);
        var residue = new FitSections(findings);
        var (overview, map) = (clusters.Overview(), Of(findings.Map, "map"));
        var title = Numerals.Count(result.ClusterCount, "cluster") +
            (options.Source is null ? "" : $" in {options.Source}");
        var warnings = options.WithNotes(options.Choice?.Diagnostics ?? [])
            .WithNotes(findings.Silhouette?.Diagnostics ?? []).Warnings.Distinct().ToList();
        return Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title}</title>
            <style>{Style()}</style>
            </head>
            <body>
            <h1>{title}</h1>
            <p class="lead">{Lead()}</p>
            <dl class="scores">{Scores()}</dl>
            {If(warnings.Count > 0, $"<ul class=\"warnings\">{Each(warnings, warning => $"<li>{warning}</li>")}</ul>")}
            <h2>The clusters</h2>
            {(result.ClusterCount > ShortList ? Of($"{map}{overview}") : Of($"{overview}{map}"))}
            {Choice()}
            {clusters.Centres()}
            {clusters.Details()}
            {clusters.Truth()}
            <h2>How well the rows fit</h2>
            {Fit()}
            {residue.WorstRows(clusters.Label)}
            {residue.ExplainedVariance()}
            <h2>What was read</h2>
            <dl class="facts">{Reading()}</dl>
            {If(options.Command is not null, $"<h2>To repeat this</h2>\n<pre>{options.Command}</pre>")}
            <footer>Made with Centroidal</footer>
            </body>
            </html>

            """).ToString();
    }

    private static Html Style()
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        var style = None;
        style.AppendLiteral(reader.ReadToEnd());
        return style;
    }

    private static Html Tile(string name, string value, string meaning) =>
        $"<div><dt>{name}</dt><dd><b>{value}</b>{meaning}</dd></div>";

    private static Html Lines(IEnumerable<string> lines) => Each(lines, line => $"<div>{line}</div>");

    private static Html Fact(string name, Html value) => $"<dt>{name}</dt><dd>{value}</dd>\n";

    private static Html List<T>(IReadOnlyList<T> items, Func<T, Html> write) => $"""
        {Each(items.Take(MostNames).Index(), item => $"{(item.Index > 0 ? ", " : "")}{write(item.Item)}")}
        {(items.Count > MostNames ? $"and {Numerals.Whole(items.Count - MostNames)} more" : "")}
        """;

    private string Lead() =>
        $"{Numerals.Count(findings.Points.Count, "row")} of {Numerals.Count(findings.Points.Dimensions, "column")}, " +
        $"clustered by {MethodWording.Name(findings.Method)}." +
        (result.NoiseCount == 0
            ? ""
            : $" {Numerals.Count(result.NoiseCount, "row")} {(result.NoiseCount == 1 ? "is" : "are")} in no cluster.");

    private Html Scores()
    {
        var tiles = new List<Html>();
        if (findings.Silhouette is { } silhouette)
        {
            var verdict = silhouette.Mean switch
            {
                > 0.7 => "clearly separated",
                > 0.5 => "reasonably separated",
                > 0.25 => "weakly separated",
                _ => "barely separated",
            };
            // Clusters of any shape can be far apart and yet score low.
            tiles.Add(Tile(silhouette.IsSampled ? "Silhouette (sampled)" : "Silhouette",
                Numerals.Score(silhouette.Mean),
                findings.Fit.Centres is null ? "favours round clusters" : verdict));
        }
        var meaning = findings.Fit.Steps.Count > 0 ? "after the steps" : "summed squared distance";
        if (result is KMeansResult centred)
            tiles.Add(Tile("Inertia", Numerals.Number(centred.Inertia), meaning));
        if (result is GaussianMixtureResult mixture)
        {
            tiles.Add(Tile("Log-likelihood", Numerals.Number(mixture.LogLikelihood), "for each row; higher is better"));
            tiles.Add(Tile("BIC", Numerals.Number(mixture.Bic), "lower is better"));
        }
        if (findings.Contingency is { } table)
        {
            tiles.Add(Tile("Purity", Numerals.Percent(table.Purity), "have their cluster's main label"));
            tiles.Add(Tile("ARI", Numerals.Score(table.AdjustedRandIndex), "1 is the truth, 0 is chance"));
            tiles.Add(Tile("NMI", Numerals.Score(table.NormalizedMutualInformation), "1 is the truth, 0 is unrelated"));
        }
        return Each(tiles, tile => tile);
    }

    private Html Choice()
    {
        var picture = Of(Picture.OfMethod(result, options.RowName));
        var heading = Of($"<h2>Why {Numerals.Count(result.ClusterCount, "cluster")}</h2>");
        if (options.Choice is not { } choice)
            return $"{heading}<p>{MethodWording.WhyThisMany(findings.Method, result)}</p>{picture}";
        var table = Table(
            Headings("k", result is GaussianMixtureResult ? "BIC" : "Inertia", "Silhouette",
                "Calinski-Harabasz", "Davies-Bouldin"),
            choice.Trials.Select(trial => Each(
                [
                    Numerals.Number(trial.Value), Numerals.Number(trial.Bic ?? trial.Inertia),
                    Numerals.Score(trial.Silhouette),
                    trial.CalinskiHarabasz is { } ratio ? Numerals.Number(ratio) : "–",
                    Numerals.Score(trial.DaviesBouldin),
                ],
                Number)));
        return $"""
            {heading}<p>{choice.Reason}</p>{Of(Picture.Curves(choice))}
            <details><summary>The scores for each k</summary>{table}</details>{picture}
            """;
    }

    private Html Fit() => findings.Silhouette is { } silhouette
        ? Of(Picture.Silhouettes(silhouette, result.Labels))
        : Of($"<p>There is no silhouette: it needs at least two clusters, and one with more than one row.</p>");

    private Html Reading()
    {
        const string NoSteps = "None: the columns were used in their own units.";
        var (points, steps) = (findings.Points, findings.Fit.Steps);
        var aside = List(options.SetAside, one => $"{Name(one.Column)} {Note($"({one.Reason})")}");
        int[] named = [.. findings.Profiles.Columns, .. Numbering.Identity(points.Dimensions)[findings.NumberCount..]];
        var vector = named.Length == points.Dimensions ? ""
            : $"A vector of {Numerals.Count(points.Dimensions - named.Length, "number")}" +
              (named.Length > 0 ? ", " : "");
        var rows = Numerals.Whole(points.Count) +
            (points.Weights.IsEmpty ? "" : ", weighted. Means and scores count each row by its weight.");
        return $"""
            {If(options.Source is not null, Fact("Source", $"{options.Source}"))}
            {If(options.Reading.Count > 0, Fact("Reading", Lines(options.Reading)))}
            {Fact("Rows", $"{rows}")}
            {Fact("Columns used", $"{vector}{List(named, column => Name(findings.Column(column)))}")}
            {If(options.SetAside.Count > 0, Fact("Set aside", aside))}
            {Fact("Steps", Lines(steps.Select(MethodWording.Describe).DefaultIfEmpty(NoSteps)))}
            {Fact("Method", $"{MethodWording.Describe(findings.Method, result)}")}
            """;
    }
}
