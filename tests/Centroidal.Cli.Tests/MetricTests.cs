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
    [InlineData("haversine --device simulator", "haversine")]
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

    private void WritePlaces() => Write("places.csv", "latitude,longitude\n" + string.Concat(
        from row in Enumerable.Range(0, 30)
        let latitude = (row < 20 ? -17 : -21) + (row * 7 % 10 / 1000.0)
        let longitude = (row >= 20 ? -175 : row % 2 == 0 ? 179.99 : -179.999) + (row * row / 1e5)
        select Invariant($"{latitude},{longitude}\n")));
}
