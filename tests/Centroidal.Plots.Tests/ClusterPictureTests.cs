using System.Globalization;
using Centroidal.Tests;
using SkiaSharp;

namespace Centroidal.Plots.Tests;

public class ClusterPictureTests
{
    private static readonly Points Corners = Sample.Rows([0, 0], [1, 0], [10, 10], [9, 10], [10, 9], [5, 5]);
    private static readonly int[] CornerLabels = [7, 7, 40, 40, 40, -1];

    [Fact]
    public void Every_row_is_drawn_in_its_place_and_colour_with_noise_in_grey()
    {
        var picture = Picture.Clusters(Corners, CornerLabels, ["age", "income"]);
        var svg = picture.Svg();
        var (low, high, noise) =
            (svg.Dots(Palette.Of(0)), svg.Dots(Palette.Of(1)), Assert.Single(svg.Dots(Palette.Noise)));
        Assert.Equal((2, 3), (low.Length, high.Length));
        Assert.Equal((low.Min().X + high.Max().X) / 2, noise.X, 0.3);
        Assert.All(high, dot => Assert.True(dot.X > noise.X && dot.Y < noise.Y));
        Assert.Superset(new HashSet<string> { "age", "income", "Cluster 7 (2)", "Cluster 40 (3)", "Noise (1)" },
            picture.Texts().ToHashSet());
    }

    [Fact]
    public void The_extension_chooses_the_format_and_another_writes_nothing()
    {
        using var folder = new ScratchFolder();
        var picture = Picture.Clusters(Corners, CornerLabels).WithSize(600, 400);
        picture.Save(folder["a.PNG"]);
        picture.Save(folder["a.svg"]);
        Assert.Equal(new SKSizeI(900, 600), SKBitmap.DecodeBounds(folder["a.PNG"]).Size);
        Assert.Contains("viewBox=\"0 0 600 400\"", File.ReadAllText(folder["a.svg"]));
        Assert.Contains(
            ".png or .svg", Assert.Throws<ClusteringException>(() => picture.Save(folder["a.jpg"])).Message);
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    [Theory]
    [InlineData(PictureFormat.Png)]
    [InlineData(PictureFormat.Svg)]
    public void The_same_clustering_gives_the_same_bytes_in_any_culture(PictureFormat format)
    {
        var points = Sample.Blobs(1200, 3, 3).Map(value => (value / 100) - 0.1);
        var result = KMeans.Fit(points, new KMeansOptions(3));
        var plain = Picture.Clusters(points, result).Bytes(format);
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator,
            culture.NumberFormat.NegativeSign) = (",", ".", "−");
        CultureInfo.CurrentCulture = culture;
        Assert.Equal(plain, Picture.Clusters(points, result).Bytes(format));
    }

    [Fact]
    public void Above_two_dimensions_the_axes_are_principal_components()
    {
        // The clusters differ in the last column alone.
        var points = Sample.Make(
            40, 5, single: true, (row, column) => column == 4 ? row % 2 * 100 : row * (column + 3) % 7);
        var picture = Picture.Clusters(points, KMeans.Fit(points, new KMeansOptions(2)));
        double[][] across = [.. Enumerable.Range(0, 2)
            .Select(cluster => picture.Svg().Dots(Palette.Of(cluster)).Select(dot => dot.X).ToArray())];
        Assert.True(Math.Abs(across[0].Average() - across[1].Average()) > 500);
        Assert.Contains(picture.Texts(), text => text.StartsWith("Component 1 (99.", StringComparison.Ordinal));
    }

    [Fact]
    public void Two_scaled_columns_are_shown_in_their_own_units()
    {
        var pipeline = new PipelineOptions(
            new KMeansOptions(2))
        { Steps = [new ScalerOptions(Scaling.Standard)], ColumnNames = ["a", "b"] };
        var texts = Picture.Clusters(Pipeline.Fit(Corners.Map(value => 1000 * value), pipeline)).Texts();
        Assert.Superset(new HashSet<string> { "a", "b", "10,000", "Centre" }, texts.ToHashSet());
    }

    [Fact]
    public void Under_cosine_rows_lie_with_their_centres_on_the_unit_circle()
    {
        var points = Sample.Rows([100, 1], [500, 5], [2, 300], [1, 900]);
        var svg = Picture.Clusters(points, KMeans.Fit(points, new KMeansOptions(2) { Metric = Metric.Cosine })).Svg();
        Assert.Contains(svg.All("text"), text => text.Value == "0.8");
        Assert.DoesNotContain(svg.All("text"), text => text.Value == "200");
    }

    [Fact]
    public void Under_cosine_a_projected_centre_lies_amid_its_rows()
    {
        // As in embeddings, most of each row's length is its own.
        var points =
            Sample.Make(40, 41, false, (row, column) => column == 40 ? (row % 2) - 0.5 : row == column ? 1 : 0);
        var options = new KMeansOptions(2) { Metric = Metric.Cosine, InitialCentroids = points.Take([0, 1]) };
        var svg = Picture.Clusters(points, KMeans.Fit(points, options)).Svg();
        var (left, right) = (svg.Dots(Palette.Of(0))[0].X, svg.Dots(Palette.Of(1))[0].X);
        Assert.InRange(Math.Abs(left - right) / (double)svg.Attribute("width"), 0.6, 1);
    }

    [Fact]
    public void True_labels_become_shapes_and_the_rarest_share_one()
    {
        string[] truth = [.. Enumerable.Range(0, 27).Select(row => $"kind{row % 15}")];
        var shapes = new TrueShapes(truth, truth.Length);
        Assert.Equal(12, Enumerable.Range(0, 12).Select(row => shapes[row]).Distinct().Count());
        Assert.Equal(shapes[0], shapes[15]);
        Assert.Equal(shapes[12], shapes[14]);
        var picture = Picture.Clusters(Sample.Uniform(27, 2), new int[27], truth: truth);
        Assert.Contains("3 others", picture.Texts());
        Assert.Equal(2, picture.Svg().Dots(Palette.Of(0)).Length);
    }

    [Fact]
    public void Users_text_stays_text()
    {
        var points = Sample.Uniform(Look.Awkward.Length, 2);
        string[] given = [.. Look.Awkward.Select(text => text.Given)];
        var picture = Picture.Clusters(points, new int[points.Count], ["</text><script>", "\e"], given)
            .WithTitle("<b>\n</b>");
        Assert.Superset(Look.Awkward.Select(text => text.Shown).Concat(["</text><script>", @"\u001b", "<b> </b>"])
            .ToHashSet(), picture.Texts().ToHashSet());
        Assert.Empty(picture.Svg().All("script"));
        Assert.Contains(SKColors.White, picture.Pixels());
    }

    [Fact]
    public void Long_names_are_cut_short()
    {
        var name = string.Concat(Enumerable.Repeat("😀W", 20_000));
        var texts = Picture.Clusters(Corners, CornerLabels, [name, name], [.. CornerLabels.Select(_ => name)])
            .WithSize(400, 300).Texts();
        Assert.Equal(3, texts.Count(text => text.EndsWith('…') && text.StartsWith('\ud83d') && text.Length < 60));
        Assert.DoesNotContain(texts, text => text.Contains(@"\u", StringComparison.Ordinal));
    }

    [Fact]
    public void Many_rows_and_clusters_make_small_files_in_which_one_stray_row_shows()
    {
        var grid = Sample.Uniform(200_000, 2);
        var points = Sample.Make(grid.Count, 2, single: true, (row, column) => row == 0 ? 1.5 : grid[row, column]);
        int[] labels = [.. Enumerable.Range(0, grid.Count)
            .Select(row => row == 0 ? -1 : ((int)(10 * grid[row, 0]) * 10) + (int)(10 * grid[row, 1]))];
        var picture = Picture.Clusters(points, labels);
        Assert.InRange(picture.Bytes(PictureFormat.Png).Length, 1, 400_000);
        var svg = picture.Svg();
        Assert.InRange(svg.ToString().Length, 1, 400_000);
        Assert.Equal(101, svg.All("text").Count(text => text.Attribute("font-weight") is not null));
        var link = Assert.Single(svg.All("image")).Attributes().Single(attribute => attribute.Name.LocalName == "href")
            .Value;
        using var cells = SKBitmap.Decode(Convert.FromBase64String(link.Split(',')[1]));
        Assert.Single(cells.Pixels.Take(cells.Width * cells.Height / 4), pixel => pixel.Alpha > 100);
    }

    [Fact]
    public void Neighbouring_clusters_get_different_colours()
    {
        ScottPlot.Coordinates[] places =
            [.. Enumerable.Range(0, 100).Select(i => new ScottPlot.Coordinates(i % 10, i / 10))];
        var colors = Palette.Spread(places, new Axis("", 0, 10), new Axis("", 0, 10));
        Assert.All(Enumerable.Range(0, 90), i => Assert.NotEqual(colors[i], colors[i + 10]));
        Assert.All(Enumerable.Range(0, 99).Where(i => i % 10 < 9), i => Assert.NotEqual(colors[i], colors[i + 1]));
    }

    [Theory]
    [InlineData(1, 1, 0, 1)]
    [InlineData(1, 5, 3, 1)]
    [InlineData(30, 1, 0, 1)]
    [InlineData(30, 2, 0, 0)]
    [InlineData(30, 4, 7, 0)]
    [InlineData(2, 9, 0, 1)]
    [InlineData(30, 2, 1e15, 1)]
    [InlineData(30, 2, 0, 1e130)]
    [InlineData(30, 3, 0, 1e-100)]
    public void Degenerate_data_is_drawn_inside_the_picture(int rows, int dimensions, double offset, double scale)
    {
        var picture = Picture.Clusters(
            Sample.Uniform(rows, dimensions).Map(value => offset + (scale * value)), new int[rows]);
        var dots = picture.Svg().Dots(Palette.Of(0));
        Assert.Equal(rows, dots.Length);
        Assert.All(dots, dot => Assert.True(dot is { X: > 30 and < 880, Y: > 40 and < 560 }));
    }

    [Fact]
    public void Mismatched_or_unusable_input_is_refused()
    {
        Assert.Contains("2 labels for 6 rows", Refusal(() => Picture.Clusters(Corners, [0, 1])));
        Assert.Contains("1 names for 2 columns", Refusal(() => Picture.Clusters(Corners, CornerLabels, ["x"])));
        Assert.Contains(
            "1 true labels for 6 rows", Refusal(() => Picture.Clusters(Corners, CornerLabels, truth: ["x"])));
        Assert.Contains("Row 2", Refusal(() => Picture.Clusters(Sample.Column(1, double.NaN), [0, 0])));
        Assert.Contains("400 x 300", Refusal(() => Picture.Clusters(Corners, CornerLabels).WithSize(10, 10)));

        static string Refusal(Func<Picture> draw) => Assert.Throws<ClusteringException>(draw).Message;
    }

    [Theory]
    [InlineData(0.30000000000000004, 0.1, "0.3")]
    [InlineData(-1e-17, 0.5, "0")]
    [InlineData(100000.125, 0.002, "100,000.125")]
    [InlineData(1485675646.68, 1485675, "1.486e9")]
    [InlineData(-2.5e-12, 5e-13, "-2.5e-12")]
    public void Numbers_have_the_digits_that_tell_them_apart(double value, double resolution, string expected) =>
        Assert.Equal(expected, Numerals.Number(value, resolution));
}
