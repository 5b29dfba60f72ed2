using static Centroidal.Plots.Html;

namespace Centroidal.Plots;

/// <summary>The parts of a report that go cluster by cluster.</summary>
internal sealed class ClusterSections(ReportData findings)
{
    private const int MostListed = 1000, MostDescribed = 100, MostOpen = 12, MostColumns = 12, MostClasses = 20;
    private const string Orange = "230,159,0", Blue = "86,180,233";

    private readonly ClusteringResult result = findings.Result;
    private readonly ClusterProfiles profiles = findings.Profiles;
    private readonly IReadOnlyList<string>? names = findings.Fit.Names;

    public Html Overview()
    {
        var silhouettes = findings.Silhouette?.Clusters.ToDictionary(
            cluster => cluster.Cluster, cluster => (double?)cluster.Mean);
        var largest = result.Sizes.Append(result.NoiseCount).Max();
        var table = Table(
            $"<th>Cluster</th>{Headings("Rows")}<th>Share</th>{Headings("Silhouette")}<th>What sets it apart</th>",
            WithNoise(MostListed).Select(cluster => Of($"""
                <th>{Label(cluster)}</th><td class="n">{Numerals.Whole(Size(cluster))}</td>
                <td class="share"><span style="width:{60.0 * Size(cluster) / largest}px"></span>{Share(cluster)}</td>
                <td class="n">{Numerals.Score(silhouettes?.GetValueOrDefault(cluster))}</td><td>{Summary(cluster)}</td>
                """)));
        return $"{table}{Omitted(MostListed)}";
    }

    public Html Centres()
    {
        var columns = profiles.Telling(MostColumns);
        var table = Table($"<th>Cluster</th>{Headings(columns.Select(findings.Column))}", [
            .. Clusters(MostDescribed)
                .Select(cluster => Of($"<th>{Label(cluster)}</th>{Each(columns, column => Shaded(cluster, column))}")),
            $"<th>Mean of all rows</th>{Each(columns, column => Cell(profiles.Mean(column), column))}"]);
        var cut = columns.Length == findings.Points.Dimensions ? ""
            : $"These are the {columns.Length} of {Numerals.Whole(findings.Points.Dimensions)} columns " +
              "that differ most between clusters.";
        return If(result.ClusterCount > 0, $"""
            <h2>{(findings.ShowsMeans ? "Means" : "Centres")}</h2>
            <p class="note">In the data's own units. Orange is above the mean of all rows, and blue below. {cut}</p>
            {table}{Omitted(MostDescribed)}
            """);
    }

    public Html Details() => If(result.ClusterCount > 0, $"""
        <h2>Each cluster</h2>
        <p class="note">A difference is the cluster's mean less that of all rows, in standard deviations of all rows.
        Typical rows are those nearest to the cluster's {(findings.Fit.Centres is null ? "mean" : "centre")}.</p>
        {Each(Clusters(MostDescribed), Detail)}{Omitted(MostDescribed)}
        """);

    public Html Truth()
    {
        if (findings.Contingency is not { } table)
            return None;
        int[] clusters = [.. WithNoise(MostDescribed).Intersect(table.Clusters)];
        int[] classes = [.. table.Classes.OrderByDescending(code => clusters.Sum(cluster => table.Count(cluster, code)))
            .Take(MostClasses).Order()];
        var majorities = table.Majorities.ToDictionary(majority => majority.Cluster);
        var cut = classes.Length == table.Classes.Length ? ""
            : $"These are the {classes.Length} commonest of {Numerals.Whole(table.Classes.Length)} labels.";
        var noise = table.NoiseCount == 0 ? ""
            : table.Noise == NoiseRule.Exclude
                ? "Purity, ARI and NMI leave out the noise."
                : "Purity, ARI and NMI count the noise as a cluster.";
        var counts = Table(
            $"<th>Cluster</th>{Headings([.. classes.Select(code => findings.Classes[code]), "Purity"])}",
            clusters.Where(majorities.ContainsKey).Select(cluster => Of($"""
                <th>{Label(cluster)}</th>
                {Each(classes, code => Count(table.Count(cluster, code), majorities[cluster].Size))}
                <td class="n">{Numerals.Percent(majorities[cluster].Purity)}</td>
                """)));
        return $"""
            <h2>Against the true labels</h2>
            <p class="note">The {(findings.Points.Weights.IsEmpty ? "number" : "weight")} of each cluster's rows
            with each true label. {cut} {noise}</p>
            {counts}{Omitted(MostDescribed)}
            """;

        static Html Count(double count, double size) =>
            count == 0 ? Of($"<td class=\"n note\">·</td>") : Tinted(Numerals.Number(count, 0.01), Blue, count / size);
    }

    private IEnumerable<int> Clusters(int most) => Enumerable.Range(0, Math.Min(most, result.ClusterCount));

    private IEnumerable<int> WithNoise(int most) => result.NoiseCount > 0 ? Clusters(most).Append(-1) : Clusters(most);

    private Html Omitted(int most) => If(result.ClusterCount > most,
        $"<p class=\"note\">These are the first {Numerals.Whole(most)} of " +
        $"{Numerals.Whole(result.ClusterCount)} clusters.</p>");

    private bool IsMedoid(int cluster, int row) => result is KMedoidsResult found && found.MedoidRows[cluster] == row;

    private int Size(int cluster) => cluster < 0 ? result.NoiseCount : result.Sizes[cluster];

    private string Share(int cluster) => Numerals.Percent((double)Size(cluster) / result.Labels.Length);

    private Html Label(int cluster)
    {
        var swatch = If(
            Palette.Suffices(result.ClusterCount), $"<i style=\"background:{Palette.Of(cluster).ToStringRGB()}\"></i>");
        return cluster < 0 ? Of($"{swatch}{findings.NoiseName}")
            : names is null ? Of($"{swatch}Cluster {cluster}")
            : Of($"{swatch}{cluster}: {Name(names[cluster])}");
    }

    private Html Summary(int cluster)
    {
        if (cluster < 0 || Size(cluster) == 0)
            return Note(cluster < 0 ? "In no cluster" : "Empty");
        var traits = profiles.Traits(cluster, 3);
        return traits.Length == 0 ? Note("Near the mean in every column") : Each(traits, column =>
        {
            var gap = profiles.Gap(cluster, column);
            var degree = Math.Abs(gap) switch { >= 1.5 => "very ", >= 0.7 => "", _ => "fairly " };
            var side = gap > 0 ? "high" : "low";
            return $"<span class=\"trait {side}\">{degree}{side} {Name(findings.Column(column))}</span> ";
        });
    }

    private Html Detail(int cluster)
    {
        var traits = profiles.Traits(cluster, 6);
        var differences = Table(
            $"<th>Column</th>{Headings("Mean here", "Of all rows", "Difference")}<th></th>",
            traits.Select(column => Of($"""
                <th>{Name(findings.Column(column))}</th>{Cell(profiles.Means[cluster, column], column)}
                {Cell(profiles.Mean(column), column)}{Difference(profiles.Gap(cluster, column))}
                """)));
        int[] columns = [.. traits.Union(Enumerable.Range(0, findings.Points.Dimensions)).Take(6).Order()];
        var typical = Table(
            $"<th>Typical rows</th>{Headings(columns.Select(findings.Column))}",
            findings.TypicalRows[cluster].Select(row => Of($"""
                <th>{Name(findings.Row(row))} {If(IsMedoid(cluster, row), Note("(medoid)"))}</th>
                {Each(columns, column => Value(row, column))}
                """)));
        return $"""
            <details {(result.ClusterCount <= MostOpen ? "open" : "")}><summary><b>{Label(cluster)}</b>
            <span class="note">{Numerals.Count(Size(cluster), "row")}, {Share(cluster)}</span></summary>
            {(traits.Length > 0 ? differences : Of($"<p>{Summary(cluster)}</p>"))}
            {If(findings.TypicalRows[cluster].Length > 0, typical)}</details>

            """;
    }

    private static Html Difference(double gap)
    {
        var length = 50 * Math.Min(1, Math.Abs(gap) / 3);
        return $"""
            <td class="n">{(gap > 0 ? "+" : "")}{Numerals.Number(gap, 0.1)}</td>
            <td class="gap"><span class="{(gap > 0 ? "high" : "low")}"
            style="margin-left:{(gap > 0 ? 50 : 50 - length)}%;width:{length}%"></span></td>
            """;
    }

    private static Html Tinted(string number, string color, double strength) =>
        $"<td class=\"n\" style=\"background:rgba({color},{0.6 * Math.Min(1, strength)})\">{number}</td>";

    private Html Cell(double value, int column) => Number(profiles.Format(value, column));

    /// <summary>A row's own value, which is shown as it was written unless that is long.</summary>
    private Html Value(int row, int column)
    {
        var value = findings.Points[row, column];
        var written = findings.Points.IsSingle
            ? FormattableString.Invariant($"{(float)value}")
            : FormattableString.Invariant($"{value}");
        return written.Length <= 8 ? Number(written) : Cell(value, column);
    }

    private Html Shaded(int cluster, int column)
    {
        var value = findings.Centres[cluster, column];
        var gap = profiles.Gap(value, column);
        return Tinted(profiles.Format(value, column), gap > 0 ? Orange : Blue, Math.Abs(gap) / 2);
    }
}
