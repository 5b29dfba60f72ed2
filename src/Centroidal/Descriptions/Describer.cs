namespace Centroidal;

/// <summary>Makes the descriptions of one clustering from some columns.</summary>
internal sealed class Describer
{
    private const int TypicalCount = 3, MostValuesOfColumn = 3;

    // A value is over-represented if its share is this much above the overall one, or is this large and twice that.
    private const double LeastGain = 0.1, LeastShare = 0.05;

    private readonly CentreDistances distances;
    private readonly ClusteringResult result;
    private readonly FitContext context;
    private readonly CodedColumn[] categories;
    private readonly TextColumn[] texts;
    private readonly bool areTerms;

    /// <param name="distances">The rows, and their distances from their centres.</param>
    /// <param name="result">The clustering.</param>
    /// <param name="coded">Columns that are known to be categorical.</param>
    /// <param name="columns">More columns of any kind. One with the name of a coded column is skipped.</param>
    /// <param name="context">Threads and cancellation.</param>
    public Describer(
        CentreDistances distances, ClusteringResult result, CodedColumn[] coded, IReadOnlyList<TextColumn> columns,
        FitContext context)
    {
        (this.distances, this.result, this.context) = (distances, result, context);
        foreach (var column in columns)
            Require.OnePerRow(column.Values.Count, distances.Rows.Count, $"cells of {Wording.Quote(column.Name)}");
        ColumnContent[] contents = [.. columns
            .Where(column => !coded.Any(known => known.Name == column.Name))
            .Select(column => new ColumnContent(column))];
        var found = contents.Select(content => content.AsCategories(distances.Rows.Points));
        categories = [.. coded, .. found.OfType<CodedColumn>()];
        texts = [.. contents.Where(content => content.IsFreeText).Select(content => content.Column)];
        areTerms = Array.TrueForAll(contents, content => !content.IsFreeText || content.HoldsNames);
    }

    public ClusterDescription[] DescribeAll()
    {
        var words = new WordCounts(texts, distances.Rows.Points, context);
        var members = new Membership(result.LabelArray, result.ClusterCount);
        var descriptions = new ClusterDescription[result.ClusterCount];
        context.For(descriptions.Length, (cluster, _) =>
        {
            var nearest = distances.NearestFirst(cluster);
            int[] quoted = texts.Length == 0 ? []
                : [.. nearest.Where(row => Quote(row) != "").DistinctBy(Quote).Take(TypicalCount)];
            var (found, quotes) = (words.Distinctive(members[cluster]), Array.ConvertAll(quoted, Quote));
            // Where each row is one term, as with word vectors, no word repeats, and the typical terms stand in.
            if (found.Length == 0 && areTerms)
                found = [.. quotes.Select(quote => quote.ToLowerInvariant()).Distinct()];
            descriptions[cluster] = new ClusterDescription(
                cluster, found, OverRepresented(members[cluster], words.Unit),
                quoted.Length > 0 ? quoted : [.. nearest.Take(TypicalCount)], quotes);
        });
        return descriptions;
    }

    /// <summary>A row's free text, or an empty string.</summary>
    public string Quote(int row) =>
        string.Join(" | ", texts.Select(column => column.Values[row]).Where(text => !string.IsNullOrEmpty(text)));

    private CategoryShare[] OverRepresented(ReadOnlySpan<int> members, double unit)
    {
        var found = new List<(CategoryShare Share, double Score)>();
        foreach (var column in categories)
        {
            var counts = column.Count(members);
            var (size, all) = (Total.Of(counts) / unit, Total.Of(column.Totals) / unit);
            found.AddRange(column.Shares(counts)
                .Select((share, code) => (Share: share,
                    Score: Association.Score(counts[code] / unit, size, column.Totals[code] / unit, all)))
                .Where(one => one.Score > 0 && (one.Share.Share >= one.Share.OverallShare + LeastGain
                    || one.Share.Share >= Math.Max(LeastShare, 2 * one.Share.OverallShare)))
                .OrderByDescending(one => one.Score).Take(MostValuesOfColumn));
        }
        return [.. found.OrderByDescending(one => one.Score).Select(one => one.Share)];
    }
}
