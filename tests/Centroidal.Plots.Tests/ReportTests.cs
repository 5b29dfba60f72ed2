using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;
using Centroidal.Tests;

namespace Centroidal.Plots.Tests;

public partial class ReportTests
{
    private const string Markup = "</pre></title>\"><script>document.title='ran'</script><img src=x>";

    private static readonly Points People = Sample.Rows(
        [20, 5, 1], [22, 5, 2], [24, 5, 1], [26, 5, 2], [21, 5, 1.5], [60, 5, 1], [70, 5, 2], [65, 5, 1.5]);

    private static readonly Dictionary<string, ClusteringOptions> Methods = new()
    {
        ["k-means"] = new KMeansOptions(1),
        ["mini-batch k-means"] = new MiniBatchOptions(3),
        ["bisecting k-means"] = new BisectingOptions(12),
        ["hierarchical k-means"] = new HierarchicalOptions([4, 2]),
        ["balanced k-means"] = new BalancedOptions(3),
        ["k-means with limits on size"] = new SizeConstrainedOptions(3) { MaxSize = 25 },
        ["soft k-means"] = new SoftOptions(3),
        ["k-medoids"] = new KMedoidsOptions(3) { Metric = Metric.Manhattan },
        ["Ward linkage"] = new AgglomerativeOptions(60),
        ["average linkage"] = new AgglomerativeOptions(3) { Linkage = Linkage.Average, Metric = Metric.Cosine },
        ["DBSCAN"] = new DbscanOptions { Eps = 1e-6 },
        ["HDBSCAN"] = new HdbscanOptions(),
        ["OPTICS"] = new OpticsOptions(),
    };

    public static TheoryData<string> MethodNames => [.. Methods.Keys];

    [Fact]
    public void It_tells_sizes_traits_typical_rows_and_what_was_read()
    {
        var pipeline = new PipelineOptions(
            new KMeansOptions(2))
        { Steps = [new ScalerOptions(Scaling.Center)], ColumnNames = ["age", "flat", "noise"] };
        var fit = Pipeline.Fit(People, pipeline);
        var report = Report.Of(People, pipeline, fit, new ReportOptions
        {
            Source = "people.csv",
            Reading = ["One row was dropped."],
            SetAside = [("name", "text")],
            RowName = row => $"line {row + 2}",
            Truth = ["y", "y", "y", "y", "o", "o", "o", "o"],
            Command = "centroidal fit people.csv",
        });
        Assert.Equal(Silhouette.Of(People, fit.Labels).Mean, report.Silhouette.Mean, 1e-9);
        var text = Text(report.Page());
        Assert.All(
            [
                "2 clusters in people.csv", "Cluster 0 5 62.5%", "low age Cluster 1 3 37.5%", "high age",
                "Cluster 0 22.6 5 1.5",
                "age 65 38.5 +1.3", "Typical rows age flat noise line 3 22 5 2 line 4 24 5 1 line 6 21 5 1.5",
                "Purity 87.5%",
                "Cluster 0 1 4 80%", "One row was dropped.", "name (text)", "moved to mean 0",
                "centroidal fit people.csv",
            ],
            expected => Assert.Contains(expected, text));
        Assert.DoesNotMatch("(high|low) (flat|noise)", text);
    }

    [Theory]
    [MemberData(nameof(MethodNames))]
    public void It_serves_every_method(string name)
    {
        var (points, pipeline) = (Sample.Blobs(60, 3, 3), new PipelineOptions(Methods[name]));
        var fit = Pipeline.Fit(points, pipeline);
        var options = new ReportOptions
        {
            Truth = [.. Enumerable.Range(0, 60).Select(row => $"{row % 3}")],
            Noise = NoiseRule.Exclude
        };
        var page = Report.Of(points, pipeline, fit, options).Page();
        Assert.Contains($"clustered by {name}.", Text(page));
        Assert.Equal(fit.Clustering.ClusterCount, page.AsSpan().Count("<details"));
        Assert.DoesNotMatch("NaN|Infinity", Text(page));
        Assert.Equal(page, Report.Of(points, Methods[name], fit.Clustering, options).Page());
    }

    [Fact]
    public void It_gives_the_reason_for_k_and_announces_a_sample()
    {
        var (points, pipeline) = (Sample.Blobs(300, 2, 3, side: 60), new PipelineOptions(new KMeansOptions(2)));
        var choice = ChooseK.Run(points, pipeline, new ChooseKOptions { MaxClusters = 5 });
        var text = Text(
            Report.Of(points, pipeline, choice.SuggestedFit, new ReportOptions { Choice = choice, SampleSize = 100 })
                .Page());
        Assert.Contains(choice.Reason, text);
        Assert.Contains("sample of 100 of the 300 rows", text);
    }

    [Fact]
    public void Filled_cells_and_weights_count_as_they_did_in_the_fit()
    {
        var points = Sample.Column(0, double.NaN, 3, 100, 101).WithWeights([3, 1, 0, 1, 1]);
        var pipeline = new PipelineOptions(new KMeansOptions(2)) { FillValues = [4] };
        var text = Text(Report.Of(points, pipeline, Pipeline.Fit(points, pipeline)).Page());
        Assert.Contains("Column 1 1 34.2", text);
        Assert.Contains("Row 1 0 Row 2 4 Cluster 1", text);
    }

    [Fact]
    public void Users_text_stays_text_and_the_page_needs_nothing_else()
    {
        var page = AwkwardReport().Page();
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotMatch("[\0\e\u202E]|href=\"|url\\(|src=\"(?!data:)", page);
        Assert.All(Look.Awkward, text => Assert.Contains(text.Shown, Text(page)));
    }

    [Fact]
    public async Task Chromium_shows_every_picture_and_runs_nothing_of_the_users()
    {
        string[] names = ["chromium", "chromium-browser", "google-chrome"];
        var browser = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(directory => names.Select(name => Path.Combine(directory, name))).FirstOrDefault(File.Exists);
        Assert.SkipWhen(browser is null, "Needs chromium on PATH.");

        // Without the page's policy, so that the probe may run, and so that only escaping holds the users' text back.
        using var folder = new ScratchFolder();
        var page = folder.Write("report.html", Policy().Replace(AwkwardReport().Page(), """
            <script>onload = () => document.body.append(`scripts ${document.scripts.length}, `
                + `shown ${[...document.images].map(image => image.naturalWidth)}, title ${document.title.length > 3}`)
            </script>
            """));
        string[] arguments =
        [
            "--headless", "--no-sandbox", "--disable-gpu", "--no-first-run", "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND", $"--user-data-dir={folder["profile"]}", "--dump-dom",
            new Uri(page).AbsoluteUri,
        ];
        using var process = Process.Start(
            new ProcessStartInfo(browser, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        using var stop = limit.Token.Register(() => process.Kill(entireProcessTree: true));
        var output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, output[1]);
        Assert.Contains("scripts 1, shown 880,880, title true", output[0]);
        Assert.Contains(Markup, Text(output[0]));
    }

    private static Report AwkwardReport()
    {
        string[] given = [.. Look.Awkward.Select(text => text.Given)];
        var method = new KMeansOptions(
            2)
        { InitialCentroids = People.Take([0, 5]), CentroidNames = [Markup, given[3]] };
        return Report.Of(People, method, KMeans.Fit(People, method), new ReportOptions
        {
            Source = Markup,
            Reading = given,
            SetAside = [(Markup, Markup)],
            Warnings = [Markup],
            ColumnNames = [Markup, given[1], given[3]],
            RowName = row => given[row],
            Truth = given[..People.Count],
            Command = Markup,
        });
    }

    /// <summary>What a reader sees, with single spaces between the parts.</summary>
    private static string Text(string page) => WebUtility.HtmlDecode(Tags().Replace(page, " "));

    [GeneratedRegex("""(<("[^"]*"|[^>"])*>|\s)+""")]
    private static partial Regex Tags();

    [GeneratedRegex("<meta http-equiv[^>]*>")]
    private static partial Regex Policy();
}
