using Centroidal.Tests;

namespace Centroidal.Plots.Tests;

// What a report says of the clusters' meaning, and of what the fit leaves unexplained.
public partial class ReportTests
{
    [Fact]
    public void It_lists_the_worst_rows_and_the_variance_that_PCA_kept()
    {
        var points = Sample.Make(9, 3, false, (row, column) => row < 8 ? People[row, column] : column == 0 ? 38 : 5);
        var pipeline = new PipelineOptions(new KMeansOptions(2))
        {
            Steps = [new PcaOptions(2)],
            ColumnNames = ["age", "flat", "noise"],
        };
        var fit = Pipeline.Fit(points, pipeline);
        var text = Text(Report.Of(points, pipeline, fit, new() { RowName = row => $"id {100 + row}" }).Page());
        Assert.Matches(@"fit worst [^|]*? Silhouette id 108 Cluster 0 [\d.]+ [\d.]+ noise is 5;", text);
        Assert.Matches(@"Explained variance .* Largest loadings 1 99.6% 99.6% age 1 .* 2 0.4% 100% noise 1 ", text);
        Assert.DoesNotContain("Explained", Report.Of(points, pipeline.Method, KMeans.Fit(points, new(2))).Page());
    }

    [Theory]
    [InlineData("")]
    [InlineData("emb_")]
    [InlineData("column")]
    public void A_vector_is_explained_by_its_text_and_never_by_its_entries(string stem)
    {
        var data = Generate.Blobs(90, dimensions: 20, clusterCount: 3);
        string[] topics = ["parcel", "refund", "password"];
        var pipeline = new PipelineOptions(new KMeansOptions(3))
        {
            ColumnNames = stem == "" ? null : [.. Enumerable.Range(0, 20).Select(column => $"{stem}{column}")],
        };
        var fit = Pipeline.Fit(data.Points, pipeline);
        TextColumn notes = new("note", [.. data.Labels.Select((label, i) => $"{i} is all about my {topics[label]}")]);
        var described = Text(Report.Of(data.Points, pipeline, fit, new() { Describe = [notes] }).Page());
        Assert.All(Enumerable.Range(0, 3), cluster => Assert.Contains(
            $"Cluster {cluster} {topics[data.Labels[fit.Labels.IndexOf(cluster)]]} 30 rows", described));

        var bare = Text(Report.Of(data.Points, pipeline, fit).Page());
        Assert.Contains("The columns are the entries of a vector", bare);
        Assert.DoesNotMatch(@"(?i)(emb_|column ?)\d", described + bare);
    }

    [Fact]
    public void Categories_and_quotes_stay_text()
    {
        TextColumn[] kinds = [new(Markup, [.. Enumerable.Range(0, 8).Select(row => row < 5 ? "<script>" : "\e[31m")])];
        var categories = Categories.Fit(kinds);
        var rows = categories.Append(People, kinds);
        var pipeline = new PipelineOptions(new KMeansOptions(2))
        {
            Steps = [new OneHotOptions(categories), new PcaOptions(2)],
        };
        TextColumn notes = new("note", [.. Look.Awkward[..8].Select(text => $"{text.Given} is a note on {Markup}")]);
        var page = Report.Of(rows, pipeline, Pipeline.Fit(rows, pipeline), new() { Describe = [notes] }).Page();
        Assert.DoesNotMatch("<script|<img src=x|[\0\e\u202E]", page);
        Assert.All(["<script> 100%", @"\u001b[31m 100%", $"=1+1 is a note on {Markup}"],
            shown => Assert.Contains(shown, Text(page)));
    }
}
