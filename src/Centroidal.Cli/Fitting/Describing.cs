namespace Centroidal.Cli;

/// <summary><c>--describe</c>: reads the text that explains the clusters, and says what each one holds.</summary>
internal static class Describing
{
    public static readonly Flag Flag = new("--describe", "A,B|FILE",
        "Say what each cluster holds, by these columns or by a file with a line or row for each row: its " +
        "over-represented values, distinctive words and typical rows. The clusters stay the same.")
    { Reads = Reads.File, Repeats = true };

    private const int MostPrinted = 200, ValuesPrinted = 4, LongestQuote = 100;

    /// <summary>The columns that the flag gives, or null without it.</summary>
    public static IReadOnlyList<TextColumn>? Read(Session session, Input input)
    {
        if (session.Arguments.Text(Flag) is not { } whole)
            return null;
        var items = File.Exists(whole) ? [whole] : session.Arguments.List(Flag)!;
        var files = Array.FindAll(items, item => InputFlags.NamesFile(item) && !input.Data.Table.Columns.Has(item));
        return session.Timed("read", () => (IReadOnlyList<TextColumn>)
        [
            .. input.Data.ReadText([.. items.Except(files)], session.Cancellation),
            .. files.SelectMany(file => input.Data.ReadTextFile(file, session.Cancellation)),
        ]);
    }

    /// <summary>Describes the clusters in the summary, and returns the descriptions.</summary>
    public static IReadOnlyList<ClusterDescription> Write(Session session, Fit fit, IReadOnlyList<TextColumn> columns)
    {
        var descriptions = ClusterDescriptions.Of(fit.Result, columns, session.Threads, session.Cancellation);
        var summary = session.Summary;
        summary.Facts.Add("descriptions", descriptions.Select(one => new Facts()
            .Add("cluster", one.Cluster).Add("name", one.Name).Add("words", one.Words)
            .Add("categories", one.Categories.Select(share => new Facts().Add("column", share.Column)
                .Add("value", share.Value).Add("share", share.Share).Add("overallShare", share.OverallShare)))
            .Add("typicalRows", one.TypicalRows.Select(fit.Input.Data.InputRow))
            .Add("typicalTexts", one.TypicalTexts)));
        summary.Gap();
        foreach (var one in descriptions.Take(MostPrinted))
        {
            var lead = one.Words.Count > 0 ? " " + string.Join(", ", one.Words.Select(Short))
                : one.Categories.Count > 0 ? ""
                : " no word or value stands out.";
            summary.Line($"Cluster {one.Cluster} ({Wording.Count(fit.Clustering.Sizes[one.Cluster], "row")}):{lead}");
            foreach (var share in one.Categories.Take(ValuesPrinted))
            {
                summary.Line($"  {Short(share.Column)} is {Short(share.Value)} in {NumberText.Percent(share.Share)}, " +
                    $"against {NumberText.Percent(share.OverallShare)} of all rows");
            }
            foreach (var text in one.TypicalTexts.Take(descriptions.Count > 20 ? 1 : 3))
                summary.Line($"  \"{Wording.Shorten(text.ReplaceLineEndings(" "), LongestQuote, "...")}\"");
        }
        if (descriptions.Count > MostPrinted)
            summary.Line($"... and {descriptions.Count - MostPrinted} more, which --json gives.");
        return descriptions;
    }

    private static string Short(string text) => Wording.Shorten(text, 60, "...");
}
