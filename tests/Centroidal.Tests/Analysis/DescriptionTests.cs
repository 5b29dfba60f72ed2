namespace Centroidal.Tests;

public class DescriptionTests
{
    private const int Count = 60;

    // Rows 0 to 39 are cluster 0, with the centre 19.5. The others are cluster 1, with the centre 1049.5.
    private static readonly Points Rows = Sample.Make(Count, 1, false, (row, _) => row < 40 ? row : 1000 + row);

    private static readonly PipelineResult Fit = Pipeline.Fit(Rows, new(new KMeansOptions(2)));

    [Fact]
    public void Words_are_those_that_set_a_cluster_apart_and_quotes_those_nearest_its_centre()
    {
        var (first, second) = Describe(row => row < 40
            ? $"The PARCEL of order {row} came {(row % 2 == 0 ? "late, as parcels do" : "whole")} to the customer"
            : $"A refund for order {row} was owed to the customer");
        Assert.Equal(["came", "parcel", "late", "whole"], first.Words);
        Assert.Equal(["owed", "refund"], second.Words);
        Assert.Equal(("came, parcel, late", 1), (first.Name, second.Cluster));
        Assert.Equal([49, 50, 48], second.TypicalRows);
        Assert.Equal("A refund for order 49 was owed to the customer", second.TypicalTexts[0]);
        Assert.Empty(first.Categories);
    }

    [Fact]
    public void Values_are_over_represented_only_beyond_chance()
    {
        var (first, second) = Describe(row => row >= 44 ? "pro" : row % 2 == 0 ? "basic" : "plus");
        Assert.Equal([new CategoryShare("text", "pro", 0.8, 16.0 / 60)], second.Categories);
        Assert.Equal("text: pro", second.Name);
        Assert.DoesNotContain(first.Categories, share => share.Value == "pro");
        Assert.Empty(second.Words);
        Assert.Empty(second.TypicalTexts);

        (first, second) = Describe(row => row % 3 == 0 ? "north" : "south");
        Assert.Equal(("", ""), (first.Name, second.Name));
    }

    [Fact]
    public void Amounts_are_told_by_their_quartiles() =>
        Assert.Equal("text: 45.5 to 59.5", Describe(row => $"{row}.5").Second.Name);

    [Fact]
    public void Where_each_row_is_one_term_the_typical_terms_name_the_cluster() =>
        Assert.Equal("term49, term50, term48", Describe(row => $"Term{row}").Second.Name);

    [Fact]
    public void Text_without_spaces_is_cut_into_pairs_of_characters() =>
        Assert.Equal(["返金"], Describe(row => $"{(row < 40 ? "配送" : "返金")}、お問い合わせ{row}").Second.Words);

    [Fact]
    public void Empty_and_repeated_texts_are_not_quoted()
    {
        var second = Describe(row => row is 49 ? null : $"this is the note with the number {row / 3 * 3}").Second;
        Assert.Equal([50, 51, 47], second.TypicalRows);
    }

    [Fact]
    public void A_weight_acts_as_repeats_and_threads_change_nothing()
    {
        TextColumn[] columns = [Column(row => row is 40 or 41 ? "rare" : "usual")];
        var weights = Enumerable.Range(0, Count).Select(row => row is 40 or 41 ? 9.0 : 1).ToArray();
        var fit = Pipeline.Fit(Rows.WithWeights(weights), new(new KMeansOptions(2)));
        Assert.All([1, 3], threads => Assert.Equal(
            [new CategoryShare("text", "rare", 0.5, 18.0 / 76)],
            ClusterDescriptions.Of(fit, columns, threads)[fit.Labels[40]].Categories));
    }

    [Fact]
    public void Noise_is_in_no_description_and_a_short_column_is_refused()
    {
        var rows = Sample.Make(Count, 1, false, (row, _) => row == 0 ? -500 : Rows[row, 0]);
        var fit = Pipeline.Fit(rows, new(new DbscanOptions { Eps = 3 }));
        Assert.Equal(-1, fit.Labels[0]);
        var descriptions = ClusterDescriptions.Of(fit, [Column(row => row < 40 ? "low" : "high")]);
        Assert.Equal(["text: low", "text: high"], descriptions.Select(one => one.Name));
        Assert.Equal(20, descriptions[0].TypicalRows[0]);
        Assert.Throws<ClusteringException>(() => ClusterDescriptions.Of(fit, [new TextColumn("text", ["one"])]));
    }

    private static TextColumn Column(Func<int, string> cell) =>
        new("text", [.. Enumerable.Range(0, Count).Select(cell)]);

    private static (ClusterDescription First, ClusterDescription Second) Describe(Func<int, string> cell) =>
        ClusterDescriptions.Of(Fit, [Column(cell)]) is [var first, var second] ? (first, second) : default;
}
