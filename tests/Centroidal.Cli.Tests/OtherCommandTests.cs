using System.Text.Json;

namespace Centroidal.Cli.Tests;

public sealed class OtherCommandTests : Workspace
{
    [Fact]
    public void Split_and_neighbors_take_categories_and_logarithms()
    {
        Write("plans.csv", "spend,plan,old\n1,basic,0\n10,basic,0\n40,gold,0\n100,gold,0\n2,basic,1\n");
        var json = Json(
            "split plans.csv --labels old --cluster 0 --log spend --categorical plan --centroids parts.csv");
        Assert.Equal(["basic", "gold"], json.Items("categorical")[0].Texts("commonest"));
        Assert.Equal("name,spend,plan=basic,plan=gold", Lines("parts.csv")[0]);
        Assert.EndsWith(",0,1", Lines("parts.csv")[2]);

        Write("new.csv", "plan,spend\ngold,15\nbasic,23\nbasic,unknown\n");
        const string Search = "neighbors plans.csv -k 1 --queries new.csv --ignore 3 --missing-values unknown " +
            "--missing drop";
        Assert.Equal([1, 1, -1], Nearest(""));
        Assert.Equal([1, 2, -1], Nearest("--log spend"));
        Assert.Equal([2, 1, -1], Nearest("--categorical auto"));

        int[] Nearest(string flags) =>
            [.. Json($"{Search} {flags}").Items("indices").Select(found => found[0].GetInt32())];
    }

    [Fact]
    public void Score_gives_values_worked_by_hand()
    {
        Write("data.csv", "x,given,truth\n0,a,p\n2,a,p\n10,b,p\n12,b,q\n");
        var json = Json("score data.csv --labels given --truth truth --silhouettes rows.csv");
        Assert.Equal((4, 50, 0.2, 0.75), (json.Number("inertia"), json.Number("calinskiHarabasz"),
            json.Number("daviesBouldin"), json.Number("purity")));
        Assert.Equal(((9 / 11.0) + (7 / 9.0)) / 2, json.Number("silhouette"), 1e-6);
        Assert.Equal(9 / 11.0, Cells("rows.csv")[0][0], 1e-6);
        Assert.Equal("""{"clusters":["a","b"],"classes":["p","q"],"counts":[[2,0],[1,1]]}""",
            json.GetProperty("contingency").GetRawText());
    }

    [Fact]
    public void Score_says_how_it_treats_noise_and_when_it_samples()
    {
        Write("data.csv", "0\n2\n10\n12\n50\n70\n");
        Write("labels.txt", "5\n5\n7\n7\n-1\n-1\n");
        Assert.Equal(204, Json("score data.csv --labels labels.txt").Number("inertia"));
        Assert.Equal(4, Json("score data.csv --labels labels.txt --noise exclude").Number("inertia"));
        Assert.Contains("noise as a cluster", Succeeds("score data.csv --labels labels.txt"));
        Assert.Contains("sample", Succeeds("score customers.csv --labels segment --sample 50 --plot plot.svg --pca 2"));
    }

    [Fact]
    public void One_cluster_has_an_inertia_but_no_silhouette()
    {
        Write("data.csv", "x,given\n0,1\n2,1\n");
        var json = Json("score data.csv --labels given");
        Assert.Equal((2, JsonValueKind.Null), (json.Number("inertia"), json.GetProperty("silhouette").ValueKind));
    }

    [Fact]
    public void Choose_k_finds_the_segments_and_no_k_in_noise()
    {
        var json = Json("choose-k customers.csv --scale standard --range 2..8");
        Assert.Equal((4, 4), (json.Number("best"), json.Number("elbow")));
        Assert.Equal([2, 3, 4, 5, 6, 7, 8], json.Items("scores").Select(score => score.Number("k")));

        var random = new Random(1);
        Write("noise.csv", string.Join('\n',
            Enumerable.Range(0, 400).Select(_ => $"{random.Next(1000)};{random.Next(1000)};{random.Next(1000)}")));
        json = Json("choose-k noise.csv");
        Assert.All(["best", "elbow"], key => Assert.Equal(JsonValueKind.Null, json.GetProperty(key).ValueKind));
        Assert.Contains("no clear k", Succeeds("fit noise.csv"));
    }

    [Theory]
    [InlineData("-k 4", "--pca", "1..3", new[] { 1.0, 2, 3 })]
    [InlineData("", "--pca", "2..3", new[] { 2.0, 3 })]
    [InlineData("", "-k", "2..6:2,9", new[] { 2.0, 4, 6, 9 })]
    [InlineData("--method dbscan", "--eps", "0.4..0.7:0.1", new[] { 0.4, 0.5, 0.6, 0.7 })]
    public void A_sweep_gives_what_each_fit_would(string flags, string setting, string range, double[] values)
    {
        var common = $"customers.csv --scale standard --truth segment {flags} {setting}";
        var scores = Json($"sweep {common} {range}").Items("scores");
        Assert.Equal(values, scores.Select(score => score.Number("value")));
        var last = Json(FormattableString.Invariant($"fit {common} {values[^1]} --silhouette"));
        Assert.Equal(last.Number("ari"), scores[^1].Number("ari"), 1e-9);
        Assert.Equal(last.Number("silhouette"), scores[^1].Number("silhouette"), 1e-6);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("standard")]
    public void Split_changes_one_cluster_only(string scale)
    {
        Write("data.csv", "x\n0\n2\n20\n100\n");
        Write("labels.txt", "3\n3\n3\n7\n");
        var json = Json($"split data.csv --labels labels.txt --cluster 3 --into 2 --scale {scale} --new-labels " +
            "new.csv --centroids parts.csv");
        Assert.Equal([3, 3, 8, 7], Labels("new.csv"));
        Assert.Equal([3, 8], json.Integers("parts"));
        Assert.Equal([1, 20], Cells("parts.csv").Select(row => Math.Round(row[0], 6)));
        Fails(1, "split data.csv --labels labels.txt --cluster 4", "'4'", "3 or 7");
        Fails(1, "split data.csv --labels labels.txt --cluster 7", "Cluster 7");
    }

    [Fact]
    public void Neighbors_are_numbered_as_input_rows()
    {
        Write("data.csv", "x,side\n0,a\n,a\n3,b\n4,a\n9,b\n");
        Write("queries.csv", "side,x\nb,0\na,8\n");
        const string Line = "neighbors data.csv --missing drop -k 1";
        var json = Json(Line);
        Assert.Equal("[[2],[-1],[3],[2],[3]]", json.GetProperty("indices").GetRawText());
        Assert.Equal("[[3],[null],[1],[1],[5]]", json.GetProperty("distances").GetRawText());
        Assert.Equal([0, -1, 2, 3, 4], Indices("--include-self"));
        Assert.Equal([3, -1, 4, 0, 2], Indices("--group-by side"));
        Assert.Equal([0, 4], Indices("--queries queries.csv --scale standard"));
        Assert.Equal([2, 3], Indices("--queries queries.csv --group-by side -o out.csv"));
        Assert.Equal(["side,x,neighbor1", "b,0,2", "a,8,3"], Lines("out.csv"));

        int[] Indices(string flags)
        {
            Succeeds($"{Line} {flags} --indices indices.npy");
            return Labels("indices.npy");
        }
    }

    [Fact]
    public void Generate_gives_the_same_rows_in_every_form()
    {
        const string Line = "generate blobs --rows 30 --dimensions 3 -k 2 --noise 0.1 --seed 5";
        Succeeds($"{Line} -o rows.csv");
        Succeeds($"{Line} -o rows.npy --labels labels.npy");
        Assert.Equal(Read("rows.csv"), Succeeds(Line));
        Assert.Equal(Cells("rows.csv"),
            Cells("rows.npy").Zip(Labels("labels.npy"), (row, label) => row.Append(label).ToArray()));
        Assert.Equal(1, Json("fit rows.npy -k 2 --truth labels.npy").Number("ari"));
    }

    [Fact]
    public void Dbscan_separates_generated_moons_and_k_means_does_not()
    {
        Succeeds("generate moons --rows 400 --noise 0.05 -o moons.csv");
        Assert.Equal(1, Json("fit moons.csv --truth label --method dbscan --eps 0.2").Number("ari"));
        Assert.InRange(Json("fit moons.csv --truth label -k 2").Number("ari"), 0.1, 0.6);
    }
}
