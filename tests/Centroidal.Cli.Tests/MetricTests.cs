using static System.FormattableString;

namespace Centroidal.Cli.Tests;

/// <summary>Places and tables of distances.</summary>
public sealed class MetricTests : Workspace
{
    [Theory]
    [InlineData("-k 2 --steps frames/"), InlineData("-k 2 --method medoids"), InlineData("--method dbscan --eps 5")]
    [InlineData("--method hdbscan --min-size 8"), InlineData("--method agglomerative --range 2..3")]
    public void A_town_across_180_degrees_stays_whole(string flags)
    {
        WritePlaces();
        var json = Json($"fit places.csv --metric haversine {flags} --centroids centres.csv --plot map.svg " +
            "--report report.html --labels labels.csv");
        Assert.Equal([20, 10], json.Integers("sizes"));
        Assert.Matches(@"-1[67]\.\d+,-?(179\.9|180)", Lines("centres.csv")[1]);
        Assert.Contains("Longitudes run on past 180", string.Concat(Lines("map.svg")));
        Assert.Equal(json.Number("silhouette"),
            Json("score places.csv --labels labels.csv --metric haversine").Number("silhouette"), 1e-9);
    }

    [Fact]
    public void Places_get_a_note_and_their_model_predicts()
    {
        WritePlaces();
        Assert.Contains("--metric haversine", Assert.Single(Json("fit places.csv -k 2").Texts("warnings")));
        Succeeds("fit places.csv -k 2 --metric haversine --model model.json");
        Write("new.csv", "longitude,latitude\n180,-17\n-175,-20\n-180,-17\n");
        Assert.Equal([2, 1], Json("predict model.json new.csv").Integers("sizes"));
        Fails(1, "export model.json --onnx model.onnx", "haversine");
        Fails(1, "neighbors new.csv -k 1 --metric haversine", "latitude first");
        Assert.Contains("(0)", Succeeds("neighbors new.csv -k 1 --metric haversine --columns latitude,longitude"));
    }

    [Theory]
    [InlineData("haversine --scale standard", "--scale"), InlineData("precomputed --method medoids --pca 2", "--pca")]
    [InlineData("haversine --method bisecting", "kmeans, medoids"), InlineData("precomputed", "--method medoids")]
    [InlineData("precomputed --method agglomerative", "--linkage"), InlineData("haversine --memory 1MB", "haversine")]
    [InlineData("haversine --device simulator", "so leave out --device")]
    [InlineData("haversine --method gmm", "kmeans, medoids"), InlineData("precomputed --method soft", "medoids")]
    public void What_cannot_take_the_metric_is_refused(string flags, string phrase)
    {
        WritePlaces();
        Fails(2, $"fit places.csv -k 2 --metric {flags}", phrase);
    }

    [Theory]
    [InlineData("s"), InlineData(""), InlineData("none")]
    public void A_table_of_distances_is_read_with_names_numbers_or_neither(string prefix)
    {
        int[] spots = [0, 1, 2, 3, 4, 5, 20, 21, 22, 23];
        var lines = spots.Select((x, row) =>
            (prefix == "none" ? "" : $"{prefix}{row},") + string.Join(',', spots.Select(y => Math.Abs(x - y))));
        var header = prefix == "none" ? "" : string.Concat(spots.Select((_, row) => $",{prefix}{row}")) + "\n";
        Write("table.csv", header + string.Join('\n', lines));
        const string Fit = "fit table.csv --method agglomerative --linkage average --height 6";

        Assert.Contains(Json(Fit).Texts("warnings"), note =>
            note.Contains("--metric precomputed", StringComparison.Ordinal));
        Assert.Equal(
            [6, 4], Json($"{Fit} --metric precomputed --report report.html --plot plot.svg").Integers("sizes"));
        Assert.Contains("classical scaling", string.Concat(Lines("plot.svg")));
        Succeeds("fit table.csv --method medoids --metric precomputed --model model.json --report report.html");
        Assert.Equal([6, 4], Json("predict model.json table.csv --distances distances.csv").Integers("sizes"));
    }

    [Fact]
    public void A_bad_table_is_refused_with_its_place()
    {
        Write("table.csv", "a,b,c\n0,1,2\n1,0,3\n2,4,0\n");
        Write("labels.csv", "0\n0\n1\n");
        Fails(1, "fit table.csv -k 2 --method medoids --metric precomputed", "(line 4) holds 4 in column 'b'");
        Fails(1, "score table.csv --labels labels.csv --metric precomputed --columns a,b", "3 rows and 2 columns");
    }

    [Fact]
    public void Every_command_draws_places_on_a_map()
    {
        WritePlaces();
        Succeeds("fit places.csv -k 2 --metric haversine --labels labels.csv --model model.json");
        Succeeds("predict model.json places.csv --plot predict.svg");
        Succeeds("score places.csv --labels labels.csv --metric haversine --plot score.svg");
        Succeeds("split places.csv --labels labels.csv --cluster 0 --metric haversine --plot split.svg");
        Assert.All(["predict.svg", "score.svg", "split.svg"], name =>
            Assert.Contains("Longitudes run on past 180", Read(name)));
    }

    [Theory]
    [InlineData("score places.csv --labels labels.csv"), InlineData("neighbors places.csv -k 1")]
    [InlineData("split places.csv --labels labels.csv --cluster 0"), InlineData("predict centres.csv places.csv")]
    public void Every_command_notes_places_under_another_metric(string line)
    {
        WritePlaces();
        Succeeds("fit places.csv -k 2 --metric haversine --labels labels.csv --centroids centres.csv");
        Assert.Contains("--metric haversine", Assert.Single(Json(line).Texts("warnings")));
        Assert.Empty(Json(line + " --metric haversine").Texts("warnings"));
    }

    [Fact]
    public void Centres_with_longitude_first_are_not_taken_the_wrong_way_round()
    {
        // At 80 degrees north, 20 of longitude are nearer than 5 of latitude.
        Write("centres.csv", "lon,lat\n20,80\n0,75\n");
        Write("new.csv", "lon,lat\n0,80\n");
        Assert.Equal([1, 0], Json("predict centres.csv new.csv --metric haversine").Integers("sizes"));

        Write("unnamed.csv", "80.5,20.5\n75.5,0.5\n");
        Succeeds("fit unnamed.csv -k 2 --metric haversine --model model.json");
        Fails(1, "predict model.json new.csv", "latitude first", "--columns");
        Succeeds("predict model.json new.csv --columns lat,lon");
    }

    [Theory]
    [InlineData("a,b,c\n0,,\n1,0,\n2,3,0\n"), InlineData(",a,b,c\na,-,1,2\nb,1,-,3\nc,2,3,-\n")]
    public void A_table_with_gaps_is_not_sent_to_the_missing_flag(string table)
    {
        Write("table.csv", table);
        const string Fit = "fit table.csv -k 2 --method medoids --metric precomputed";
        Fails(1, Fit, "line 2", "copy it across the diagonal");
        Assert.DoesNotContain("--missing", Run(Fit).Error);
        Fails(2, Fit + " --missing mean", "needs every distance");
    }

    [Fact]
    public void A_table_of_distances_keeps_every_column_and_is_scored_and_drawn_as_such()
    {
        var spots = Enumerable.Range(0, 12).ToArray();
        var rows = spots.Select(x => string.Join(',', spots.Select(y => Math.Abs(x - y)))).ToArray();
        var header = string.Join(',', spots.Select(spot => $"s{spot}"));
        Write("table.csv", $"{header}\n{string.Join('\n', rows)}");
        Write("labels.csv", string.Join('\n', spots.Select(spot => spot / 6)));
        const string Score = "score table.csv --labels labels.csv --metric precomputed --plot plot.svg";
        Assert.Empty(Json(Score).Texts("warnings"));
        Assert.Contains("classical scaling", Read("plot.svg"));

        Succeeds("fit table.csv -k 2 --method medoids --metric precomputed --model model.json");
        Write("new.csv", $"{header}\n{string.Join('\n', rows[3..8])}");
        Succeeds("predict model.json new.csv --plot plot.svg");
        Assert.Contains("distances to the fitted rows", Read("plot.svg"));

        Write("table.csv", $"site,{header}\n" + string.Join('\n', rows.Select((row, spot) => $"{spot % 5}.5,{row}")));
        Fails(1, Score, "names the rows", "--ignore");
        Succeeds(Score + " --ignore site");
    }

    private void WritePlaces() => Write("places.csv", "latitude,longitude\n" + string.Concat(
        from row in Enumerable.Range(0, 30)
        let latitude = (row < 20 ? -17 : -21) + (row * 7 % 10 / 1000.0)
        let longitude = (row >= 20 ? -175 : row % 2 == 0 ? 179.99 : -179.999) + (row * row / 1e5)
        select Invariant($"{latitude},{longitude}\n")));
}
