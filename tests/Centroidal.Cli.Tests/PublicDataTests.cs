namespace Centroidal.Cli.Tests;

/// <summary>Published figures, through the command.</summary>
public sealed class PublicDataTests : Workspace
{
    [Fact]
    public void The_course_points_take_7_passes_and_frames()
    {
        var text = Succeeds("fit shared/course/2d.csv --init shared/course/2d_init_centroids.csv --truth 1 --empty " +
            "drop --steps frames/");
        Assert.All(["converged after 7 passes", "purity 0.895", "Inertia 348.9655"], phrase =>
            Assert.Contains(phrase, text));
        Assert.Equal(7, Entries("frames").Length);
    }

    [Fact]
    public void The_course_letters_take_13_passes_and_lose_a_centre()
    {
        var text = Succeeds("fit shared/course/mnist.csv --init shared/course/mnist_init_centroids.csv --truth 1 " +
            "--empty drop --images results/letters/ --centroids letters.csv");
        Assert.All(["converged after 13 passes", "11 clusters", "Dropped centroid0", "purity 0.604"], phrase =>
            Assert.Contains(phrase, text));
        Assert.Equal((12, 11), (Entries("results/letters/init").Length, Entries("results/letters/final").Length));
        Assert.Contains("purity 0.604", Succeeds("predict letters.csv shared/course/mnist.csv --truth 1"));
    }

    [Fact]
    public void The_three_blobs_give_the_published_centres()
    {
        Assert.Equal(72.476017, Json("fit shared/tutorial/three_blobs.csv.gz -k 3 --truth 3 --centroids centres.csv")
            .Number("inertia"), 1e-5);
        double[] published = [-1.5947298, 2.92236966, 0.9329651, 4.35420713, 2.06521743, 0.96137409];
        var centres = Cells("centres.csv").OrderBy(row => row[0]).SelectMany(row => row);
        Assert.Equal(published, centres, (expected, actual) => Math.Abs(expected - actual) < 1e-7);
    }

    [Theory]
    [InlineData("Mall_Customers.csv", 200, 3, 308812.78)]
    [InlineData("Mall_Customers_commented.csv", 200, 3, 308812.78)]
    [InlineData("USArrests.csv", 50, 4, 355807.8216)]
    [InlineData("penguins.csv", 342, 5, 219386845.7)]
    [InlineData("penguins.parquet", 342, 5, 219386845.7)]
    [InlineData("winequality-red.csv", 1599, 12, 1915121.793)]
    [InlineData("seeds_dataset.txt", 210, 8, 2859.85241)]
    [InlineData("AirQualityUCI.csv", 9357, 13, 8162344436)]
    [InlineData("AirQualityUCI.xlsx", 9357, 13, 8161682700)]
    public void Each_table_gives_its_shape_and_total(string name, int rows, int dimensions, double total)
    {
        var json = Json($"fit shared/tables/{name} -k 1 --missing drop");
        Assert.Equal((rows, dimensions), (json.Number("rows"), json.Number("dimensions")));
        Assert.Equal(total, json.Number("inertia"), total * 1e-8);
    }

    [Fact]
    public void The_tutorial_blobs_have_3_clusters()
    {
        const string Data = "shared/tutorial/blobs.csv --truth label --scale standard";
        var (fit, choice) = (Json($"fit {Data} -k 3 --silhouette"), Json($"choose-k {Data} --range 1..10"));
        Assert.Equal(74.57960107, fit.Number("inertia"), 1e-6);
        Assert.Equal(0.591504, fit.Number("silhouette"), 1e-6);
        Assert.Equal((3, 3), (choice.Number("best"), choice.Number("elbow")));
    }

    [Theory]
    [InlineData("-k 2 --restarts 10", 0.47, 0.50)]
    [InlineData("--method dbscan --eps 0.3", 1, 0.38)]
    public void On_the_moons_the_silhouette_prefers_the_wrong_method(string flags, double ari, double silhouette)
    {
        const string Data = "shared/tutorial/moons.csv --truth label --scale standard";
        Succeeds($"fit {Data} {flags} --labels labels.csv");
        var json = Json($"score {Data} --labels labels.csv");
        Assert.Equal((ari, silhouette), (Math.Round(json.Number("ari"), 2), Math.Round(json.Number("silhouette"), 2)));
    }

    [Fact]
    public void The_tumours_give_both_published_results()
    {
        const string Flags = "-k 5 --truth shared/tcga/labels.csv";
        var two = Json($"fit shared/tcga/pca_2d.csv {Flags} --silhouette");
        Assert.Equal(8955.41453, two.Number("inertia"), 1e-4);
        Assert.Equal(0.72227675, two.Number("ari"), 1e-7);
        Assert.Equal(0.51187755, two.Number("silhouette"), 1e-6);
        var seven = Json($"fit shared/tcga/pca_16d.csv --columns 1..7 {Flags}");
        Assert.Equal(60792.9378, seven.Number("inertia"), 1e-3);
        Assert.Equal(0.9548, seven.Number("ari"), 1e-4);
    }
}
