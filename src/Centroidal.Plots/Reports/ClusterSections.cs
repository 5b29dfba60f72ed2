using static Centroidal.Plots.Html;

namespace Centroidal.Plots;

/// <summary>The parts of a report that go cluster by cluster.</summary>
internal sealed class ClusterSections(ReportData findings)
{
    private const int MostListed = 1000, MostDescribed = 200, MostOpen = 12, MostColumns = 12, MostClasses = 20;
    private const int SummaryWords = 6, SummaryValues = 3, MostValues = 10, RowColumns = 6;
    private const string Orange = "230,159,0", Blue = "86,180,233";

    private readonly ClusteringResult result = findings.Result;
    private readonly ClusterProfiles profiles = findings.Profiles;
    private readonly IReadOnlyList<string>? names = findings.Fit.Names;
    private readonly Membership members = new(findings.Result.LabelArray, findings.Result.ClusterCount);

    public Html Overview()
    {
        var silhouettes = findings.Silhouette?.Clusters.ToDictionary(
            cluster => cluster.Cluster, cluster => (double?)cluster.Mean);
        var (largest, all) = (result.Sizes.Append(result.NoiseCount).Max(), (double)result.Labels.Length);
        var table = Table(
            $"<th>Cluster</th>{Headings("Rows")}<th>Share</th>{Headings("Silhouette")}<th>What sets it apart</th>",
            WithNoise(MostListed).Select(cluster => Of($"""
                <th>{Label(cluster)}</th><td class="n" data-unit="rows">{Numerals.Whole(Size(cluster))}</td>
                {Bar(Size(cluster) / all, largest / all)}
                <td class="n minor">{Numerals.Score(silhouettes?.GetValueOrDefault(cluster))}</td>
                <td class="wide">{Summary(cluster)}</td>
                """)), "cards");
        var isMute = profiles.Columns.Length == 0 && Array.TrueForAll(findings.Descriptions, one => one.Name == "");
        var advice = new Diagnostic(DiagnosticCode.Other,
            $"The columns are the entries of a vector, which mean nothing one by one. To learn what the clusters " +
            $"hold, give the rows' text or categories with {new Setting("ReportOptions.Describe")}.");
        return $"{If(isMute, $"<p>{advice.Render(findings.Options.Vocabulary)}</p>")}{table}{Omitted(MostListed)}";
    }

    public Html Centres()
    {
        var columns = profiles.Telling(MostColumns);
        CodedColumn[] categories = [.. findings.CategoryColumns.Take(2 * MostColumns)];
        var headings = Of($"{Headings(columns.Select(findings.Column))}{HeadingsOf(categories)}");
        var table = Table($"<th>Cluster</th>{headings}", [
            .. Clusters(MostDescribed).Select(cluster => Of($"""
                <th>{Label(cluster)}</th>{Each(columns, column => Shaded(cluster, column))}
                {Each(categories, column => Commonest(column, column.Count(members[cluster])))}
                """)),
            $"""
                <th>{(categories.Length > 0 ? "All rows" : "Mean of all rows")}</th>
                {Each(columns, column => Cell(profiles.Mean(column), column))}
                {Each(categories, column => Commonest(column, column.Totals))}
                """]);
        var cut = columns.Length == profiles.Columns.Length ? ""
            : $"These are the {columns.Length} of {Numerals.Whole(profiles.Columns.Length)} columns " +
              "that differ most between clusters.";
        var numbers = columns.Length == 0 ? ""
            : "In the data's own units. Orange is above the mean of all rows, and blue below.";
        var values = categories.Length == 0 ? "" : "A categorical column shows its commonest value and its share.";
        return If(result.ClusterCount > 0 && columns.Length + categories.Length > 0, $"""
            <h2>{(findings.ShowsMeans ? "Means" : "Centres")}</h2>
            <p class="note">{numbers} {cut} {values}</p>
            {table}{Omitted(MostDescribed)}
            """);

        static Html Commonest(CodedColumn column, double[] counts) =>
            column.Shares(counts).MaxBy(share => share.Share) is { Share: > 0 } top
                ? Of($"<td class=\"whole\">{Name(top.Value)} {Note(Numerals.Percent(top.Share))}</td>")
                : Of($"<td></td>");
    }

    public Html Details()
    {
        const string Differences =
            "A difference is the cluster's mean less that of all rows, in standard deviations of all rows.";
        return If(result.ClusterCount > 0, $"""
            <h2>Each cluster</h2>
            <p class="note">{(profiles.Columns.Length > 0 ? Differences : "")}
            Typical rows are those nearest to the cluster's {findings.CentreName}.</p>
            {Each(Clusters(MostDescribed), Detail)}{Omitted(MostDescribed)}
            """);
    }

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

    public Html Label(int cluster)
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
        var description = findings.Descriptions[cluster];
        var traits = profiles.Traits(cluster, 3);
        if (traits.Length == 0 && description.Name == "" && description.TypicalTexts.Count == 0)
        {
            return Note(profiles.Columns.Length > 0 ? "Near the mean in every column"
                : $"Such as {string.Join("; ", description.TypicalRows.Select(findings.Row))}");
        }
        return $"""
            {Each(traits, column => Chip(profiles.Gap(cluster, column) > 0 ? "high" : "low",
                $"{profiles.Degree(cluster, column)} {Name(findings.Column(column))}"))}
            {Words(description.Words.Take(SummaryWords))}
            {Each(description.Categories.Take(SummaryValues), share =>
                Chip("value", $"{Name(share.Column)}: {Name(share.Value)} {Note(Numerals.Percent(share.Share))}"))}
            {Each(description.TypicalTexts.Take(1), text => $"<div class=\"note\">{Quote(text, 140)}</div>")}
            """;
    }

    private Html Detail(int cluster)
    {
        var (traits, description) = (profiles.Traits(cluster, 6), findings.Descriptions[cluster]);
        var differences = Table(
            $"<th>Column</th>{Headings("Mean here", "Of all rows", "Difference")}<th class=\"minor\"></th>",
            traits.Select(column => Of($"""
                <th>{Name(findings.Column(column))}</th>{Cell(profiles.Means[cluster, column], column)}
                {Cell(profiles.Mean(column), column)}{Difference(profiles.Gap(cluster, column))}
                """)));
        var values = Table(
            $"<th>Over-represented</th>{Headings("Share here", "Of all rows")}",
            description.Categories.Take(MostValues).Select(share => Of($"""
                <td>{Name(share.Column)}: {Name(share.Value)}</td>
                {Number(Numerals.Percent(share.Share))}{Number(Numerals.Percent(share.OverallShare))}
                """)));
        var isPlain = traits.Length == 0 && description.Name == ""
            && (profiles.Columns.Length > 0 || Size(cluster) == 0);
        return $"""
            <details {(result.ClusterCount <= MostOpen ? "open" : "")}><summary><b>{Label(cluster)}</b>
            {If(description.Words.Count > 0, Name(description.Name))}
            <span class="note">{Numerals.Count(Size(cluster), "row")}, {Share(cluster)}</span></summary>
            {If(isPlain, $"<p>{Summary(cluster)}</p>")}{If(traits.Length > 0, differences)}
            {If(description.Words.Count > 0, $"<p>{Note("Distinctive words")} {Words(description.Words)}</p>")}
            {If(description.Categories.Count > 0, values)}
            {If(description.TypicalRows.Count > 0, Typical(description, traits))}</details>

            """;
    }

    /// <summary>The typical rows, with their text and their values in the most distinctive columns.</summary>
    private Html Typical(ClusterDescription description, int[] traits)
    {
        int[] columns = [.. traits.Union(profiles.Columns).Take(RowColumns).Order()];
        CodedColumn[] categories = [.. findings.CategoryColumns.Take(RowColumns)];
        var hasText = description.TypicalTexts.Count > 0;
        return Table(
            $"""
                <th>Typical rows</th>{Headings(columns.Select(findings.Column))}
                {HeadingsOf(categories)}{If(hasText, $"<th></th>")}
                """,
            description.TypicalRows.Select(row => Of($"""
                <th>{Name(findings.Row(row))} {If(IsMedoid(description.Cluster, row), Note("(medoid)"))}</th>
                {Each(columns, column => Value(row, column))}
                {Each(categories, column => $"<td class=\"whole\">{Name(column.ValueOf(row))}</td>")}
                {If(hasText, $"<td class=\"wide\">{Quote(findings.Text(row))}</td>")}
                """)),
            columns.Length + categories.Length == 0 ? "cards" : "grid");
    }

    private static Html HeadingsOf(CodedColumn[] columns) => Each(columns, column => $"<th>{Name(column.Name)}</th>");

    private static Html Words(IEnumerable<string> words) => Each(words, word => Chip("word", Name(word)));

    private static Html Difference(double gap)
    {
        var length = 50 * Math.Min(1, Math.Abs(gap) / 3);
        return $"""
            <td class="n">{(gap > 0 ? "+" : "")}{Numerals.Number(gap, 0.1)}</td>
            <td class="gap minor"><span class="{(gap > 0 ? "high" : "low")}"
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
