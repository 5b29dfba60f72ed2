namespace Centroidal.Cli.Tests;

public sealed class MethodTests : Workspace
{
    private const string Sample = "customers.csv --scale standard --truth segment";

    [Theory]
    [InlineData("kmeans -k 4 --init parallel --oversampling 3 --refine thorough", true)]
    [InlineData("kmeans -k 4 --metric manhattan --restarts 3", true)]
    [InlineData("minibatch -k 4 --batch-size 64 --patience 5 --reassign 0.01 --restarts 3", true)]
    [InlineData("bisecting -k 4 --split-by inertia --restarts 3 --dendrogram tree.svg", true)]
    [InlineData("hierarchical --levels 4,2 --weight-by-size", true)]
    [InlineData("balanced -k 4 --final-iter 5", true)]
    [InlineData("constrained -k 4 --min-size 40 --restarts 3", true)]
    [InlineData("soft -k 4 --restarts 3", true)]
    [InlineData("medoids -k 4 --metric minkowski:3", true)]
    [InlineData("hdbscan --min-size 10 --min-samples 3 --dendrogram tree.svg", true)]
    [InlineData("dbscan --eps 0.8 --min-samples 4", true)]
    [InlineData("agglomerative --linkage average --dendrogram tree.svg", false)]
    [InlineData("gmm", true)]
    [InlineData("agglomerative --neighbors 10 --dendrogram tree.svg", false)]
    [InlineData("optics --eps 0.8 --min-samples 4 --reachability-plot valleys.svg", false)]
    public void Every_method_finds_the_segments_and_predicts_or_says_that_it_cannot(string method, bool predicts)
    {
        var line = $"fit {Sample} --method {method} --labels fit.csv --centroids centres.csv";
        var json = Json(predicts ? line + " --model model.json" : line);
        Assert.Equal(method.Split(' ')[0], json.GetProperty("method").GetString());
        Assert.True(json.Number("ari") > 0.9, $"ARI {json.Number("ari")}");
        Assert.Equal(json.Number("clusters"), Numbers("centres.csv").Count);
        Assert.Equal(!predicts, Succeeds(line).Contains("cannot label new rows"));
        if (!predicts)
        {
            Fails(2, line + " --model model.json", "cannot label new rows");
            return;
        }
        Succeeds("predict model.json customers.csv --labels again.csv");
        Assert.Equal(Labels("fit.csv"), Labels("again.csv"));
    }

    [Fact]
    public void A_flag_of_other_methods_is_always_a_usage_error()
    {
        foreach (var method in Method.All)
        {
            var k = method.Takes(MethodFlags.K) ? "-k 2" : "";
            foreach (var flag in Method.All.SelectMany(other => other.Flags).Except(method.Flags))
            {
                var value = flag.Value is null ? "" : flag.Writes == FileKind.Picture ? "out.png" : "out.csv";
                Fails(2, $"fit customers.csv --method {method.Name} {k} {flag} {value}",
                    $"{flag} does not apply to --method {method.Name}");
            }
        }
    }

    [Fact]
    public void Size_limits_hold_or_are_refused_with_the_numbers()
    {
        Write("data.csv", string.Join('\n', Enumerable.Range(0, 100).Select(row => row < 90 ? row : 1000 + row)));
        Assert.Equal([50, 50], Json("fit data.csv -k 2 --method constrained --max-size 50").Integers("sizes"));
        Assert.Equal([90, 10], Json("fit data.csv -k 2 --method constrained --max-size 200").Integers("sizes"));
        Fails(1, "fit data.csv -k 2 --method constrained --max-size 40", "80", "100", "--max-size");
    }

    [Fact]
    public void Capacities_hold_in_fit_and_predict()
    {
        Write("data.csv", "x,load\n0,3\n1,3\n2,3\n10,1\n");
        const string Line = "fit data.csv -k 2 --method constrained --demand load";
        Assert.Equal(
            [4, 6], Json($"{Line} --capacity 6 --demand-init heaviest --model model.json").Integers("loads").Order());
        Assert.Equal([2, 2], Json("predict model.json data.csv --demand load").Integers("sizes"));
        Assert.Contains("Without --demand", Succeeds("predict model.json data.csv"));
        Fails(1, $"{Line} --capacity 4", "--allow-unassigned");
        Assert.Equal(1, Json($"{Line} --capacity 4 --allow-unassigned").Number("noise"));
    }

    [Fact]
    public void Memberships_add_up_and_come_again_from_the_model()
    {
        Assert.Equal(6, Json($"fit {Sample} -k 4 --method soft --sharpness 6 --memberships fit.npy --model model.json")
            .Number("sharpness"));
        Succeeds("predict model.json customers.csv --memberships again.npy");
        Assert.All(Cells("fit.npy"), row => Assert.Equal(1, row.Sum(), 1e-9));
        Assert.Equal(Cells("fit.npy"), Cells("again.npy"));
    }

    [Fact]
    public void Every_level_has_labels_and_centres()
    {
        Write("data.csv", "x\n0\n0\n0\n2\n2\n100\n");
        Succeeds(
            "fit data.csv --method hierarchical --levels 3,2 --scale standard -o out.csv --level-labels levels.csv " +
            "--level-centroids centres.csv --model model.json");
        Assert.Equal(["x,cluster,level2", "0,0,0", "0,0,0", "0,0,0", "2,1,0", "2,1,0", "100,2,1"], Lines("out.csv"));
        Assert.Equal([0, 2, 100, 1, 100], Cells("centres.csv").Select(row => Math.Round(row[0], 6) + 0));
        Succeeds("predict model.json data.csv --level-labels again.csv");
        Assert.Equal(Lines("levels.csv"), Lines("again.csv"));
    }

    [Fact]
    public void Medoids_are_named_by_their_input_rows()
    {
        Write("data.csv", "x,y\n,0\n0,0\n1,0\n2,0\n");
        Assert.Equal([2], Json("fit data.csv -k 1 --method medoids --missing drop").Integers("medoids"));
        Assert.Contains("row 3 (line 4)", Succeeds("fit data.csv -k 1 --method medoids --missing drop"));
    }

    [Fact]
    public void A_tree_is_cut_at_a_height_and_exported()
    {
        Write("data.csv", "0\n1\n5\n");
        Assert.Equal([2, 1], Json("fit data.csv --method agglomerative --linkage single --height 2 --merges merges.csv")
            .Integers("sizes"));
        Assert.Equal(["left,right,height,size", "0,1,1,2", "2,3,4,3"], Lines("merges.csv"));
    }

    [Theory]
    [InlineData("0,1\n1,3\n3,2\n3,4\n")]
    [InlineData("from,to\n1,0\n1,3\n3,4\n")]
    [InlineData("0 1\n1.0 3\n3 4\n")]
    public void Agglomerative_merges_along_edges_between_input_rows(string edges)
    {
        const string Line = "fit data.csv --missing drop -k 2 --method agglomerative --edges edges.csv";
        Write("data.csv", "x,y\n0,0\n20,0\nNA,0\n21,0\n1,0\n");
        Write("edges.csv", edges);
        Assert.DoesNotContain("separate parts", Succeeds(Line + " --labels labels.csv"));
        Assert.Equal([1, 0, -1, 0, 0], Labels("labels.csv"));
        Fails(2, Line + " --neighbors 2", "one of the two");
        Write("edges.csv", "0,1\n");
        Assert.Contains("Add edges (--edges)", Succeeds(Line));
        Write("edges.csv", "1,2\n4,5\n");
        Fails(1, Line, "edges.csv, line 2", "'5' is not a row of data.csv, whose numbers run from 0 to 4");
    }

    [Fact]
    public void Hdbscan_leaves_a_far_row_as_noise_and_writes_strengths()
    {
        Write("data.csv", "0\n1\n2\n3\n4\n5\n100\n101\n102\n103\n104\n105\n1000000\n");
        Assert.Equal(1, Json("fit data.csv --method hdbscan --memberships fit.csv --model model.json").Number("noise"));
        Assert.Equal(["strength", "0", "0.25", "0.5"], Lines("fit.csv")[..4]);
        Succeeds("predict model.json data.csv --memberships again.csv");
        Assert.Equal(Lines("fit.csv"), Lines("again.csv"));
        Assert.Contains(Json("fit data.csv --method hdbscan --min-size 7 --dendrogram tree.svg").Texts("warnings"),
            text => text.Contains("tree.svg was not written", StringComparison.Ordinal));
    }

    [Fact]
    public void Optics_exports_its_order()
    {
        Write("data.csv", "0\n5\n1\n");
        Succeeds("fit data.csv --method optics --min-samples 2 --xi 0.1 --reachability order.csv");
        Assert.Equal(["0,Infinity,1,-1", "2,4,4,2", "1,1,1,0"], Lines("order.csv")[1..]);
    }

    [Fact]
    public void Dbscan_says_which_eps_it_chose_and_copes_with_nothing_but_noise()
    {
        Assert.Contains(Json($"fit {Sample} --method dbscan --k-distance-plot knee.svg").Texts("warnings"), text =>
            text.Contains("knee"));
        var json = Json($"fit {Sample} --method dbscan --eps 1e-9 --silhouette --noise exclude --plot plot.svg " +
            "--centroids none.csv");
        Assert.Equal((0, 240), (json.Number("clusters"), json.Number("noise")));
    }

    [Theory]
    [InlineData("-k 2")]
    [InlineData("--scale standard")]
    [InlineData("-k 2 --method soft")]
    [InlineData("-k 3 --method constrained --demand visits --capacity 220")]
    public void Each_group_gets_what_it_would_get_alone(string flags)
    {
        var groups = Json(
            $"fit customers.csv {flags} --group-by region --truth segment --labels all.csv --centroids centres.csv");
        var (rows, labels) = (Lines("customers.csv"), Labels("all.csv"));
        foreach (var group in groups.Items("groups"))
        {
            var members = Enumerable.Range(0, 240)
                .Where(row => rows[row + 1].Split(',')[1] == group.GetProperty("name").GetString());
            Write("one.csv", string.Join('\n', members.Select(row => rows[row + 1]).Prepend(rows[0])));
            var alone = Json($"fit one.csv {flags} --truth segment --labels one-labels.csv");
            Assert.Equal(
                (alone.Number("inertia"), alone.Number("ari")), (group.Number("inertia"), group.Number("ari")));
            Assert.Equal(Labels("one-labels.csv"), members.Select(row => labels[row]));
        }
        Assert.Equal(4, groups.Items("groups").Length);
        Assert.Equal(groups.Number("clusters"), Numbers("centres.csv").Count);
    }
}
