namespace Centroidal.Cli.Tests;

public sealed class ErrorTests : Workspace
{
    private const string Outputs = "--labels kept.csv --output new.csv";

    public ErrorTests() => Write("kept.csv", "earlier work");

    [Theory]
    [InlineData("customers.csv", "centroidal fit customers.csv")]
    [InlineData("neighbours customers.csv", "Did you mean neighbors?")]
    [InlineData("fit", "fit needs DATA")]
    [InlineData("fit customers.csv 3", "'3' is one word too many")]
    [InlineData("fit customers.csv --json out.json", "--json takes no value")]
    [InlineData("version", "Did you mean --version?")]
    [InlineData("predict customers.csv --model model.json", "The model comes first")]
    [InlineData("predict model.json customers.csv --scale standard", "The model holds")]
    [InlineData("choose-k customers.csv -k 10", "--range 2..10")]
    [InlineData("fit customers.csv --method hierarchical", "--method agglomerative")]
    [InlineData("fit customers.csv --method hierarchical -k 3", "--method agglomerative")]
    [InlineData("fit customers.csv --lables a.csv", "Did you mean --labels?")]
    [InlineData("fit customers.csv --k=3", "Did you mean -k?")]
    [InlineData("fit customers.csv --n_clusters 3", "Did you mean -k?")]
    [InlineData("fit customers.csv --into 3", "It belongs to split")]
    [InlineData("fit customers.csv -k", "-k needs a value")]
    [InlineData("fit customers.csv --model --json", "--model needs a value")]
    [InlineData("fit customers.csv -k 2 -k 3", "given 2 times")]
    [InlineData("fit customers.csv -k 0", "a whole number from 1 up, or auto, not '0'")]
    [InlineData("fit customers.csv -k 2..8", "--range 2..8")]
    [InlineData("fit customers.csv --labels segment", "--truth")]
    [InlineData("fit customers.csv --model kept.csv", ".json")]
    [InlineData("fit customers.csv -k -3", "not '-3'")]
    [InlineData("fit customers.csv --tol 0,5", "decimal point")]
    [InlineData("fit customers.csv --tol NaN", "--tol takes")]
    [InlineData("fit customers.csv --pca 1.5", "fraction")]
    [InlineData("fit customers.csv --scale z", "none, standard, robust, minmax, center or unit")]
    [InlineData("fit customers.csv --method spectral", "dbscan")]
    [InlineData("fit customers.csv --metric l7", "minkowski:P")]
    [InlineData("fit customers.csv --init forgy", "kmeans++")]
    [InlineData("fit customers.csv --eps 1", "--method dbscan or optics")]
    [InlineData("fit customers.csv --oversampling 3", "--init parallel")]
    [InlineData("fit customers.csv --init kept.csv --restarts 3", "repeat one fit")]
    [InlineData("fit customers.csv -k 3 --range 2..5", "--range")]
    [InlineData("fit customers.csv -k 3 --sample 50", "--silhouette")]
    [InlineData("fit customers.csv --method soft --metric manhattan", "averages")]
    [InlineData("fit customers.csv --method agglomerative --metric cosine", "--linkage")]
    [InlineData("fit customers.csv --method agglomerative -k 2 --height 1", "one of the two")]
    [InlineData("fit customers.csv --method optics --eps 1 --xi 0.1", "--xi")]
    [InlineData("fit customers.csv --method hierarchical --levels 3,5", "falling")]
    [InlineData("fit customers.csv --method hierarchical --levels 3 --weight-by-size", "two levels")]
    [InlineData("fit customers.csv --method constrained -k 2", "needs a limit")]
    [InlineData("fit customers.csv --method constrained -k 2 --demand age", "needs --capacity")]
    [InlineData("fit customers.csv -k 2 --group-by region --model m.json", "--group-by")]
    [InlineData("predict customers.csv model.json", "The model comes first")]
    [InlineData("score customers.csv", "score needs --labels")]
    [InlineData("choose-k customers.csv --range 9..2", "such as 2..10")]
    [InlineData("choose-k customers.csv --method dbscan", "sweep")]
    [InlineData("sweep customers.csv -k 3", "several values")]
    [InlineData("sweep customers.csv -k 2..3 --pca 1..2", "one setting")]
    [InlineData("sweep customers.csv -k 2..3:0", "a rising range")]
    [InlineData("neighbors customers.csv", "neighbors needs -k")]
    [InlineData("generate moons -k 3", "two moons")]
    [InlineData("generate rings", "blobs or moons")]
    public void Bad_usage_gets_code_2_and_a_remedy(string line, string phrase) => Fails(2, line, phrase, "--help");

    [Theory]
    [InlineData("", "data.csv")]
    [InlineData("x,y\n", "no rows")]
    [InlineData("x,y\n1,2\n3\n4,5\n", "line 3")]
    [InlineData("x,y\n1,2\n3,4,5\n6,7\n", "line 3")]
    [InlineData("x,y\n1,2\n3,four\n6,7\n", "line 3")]
    [InlineData("x,y\n1,2\n1,2\n1,2\n", "distinct")]
    public void Bad_data_gets_code_1_and_changes_no_file(string data, string phrase)
    {
        Write("data.csv", data);
        Fails(1, $"fit data.csv -k 2 {Outputs}", phrase);
    }

    [Theory]
    [InlineData("NaN")]
    [InlineData("")]
    [InlineData("inf")]
    [InlineData("-1e999")]
    public void A_cell_that_is_not_a_number_is_named_by_line_and_column(string cell)
    {
        Write("good.csv", "x,y\n1,2\n3,4\n5,6\n");
        Write("data.csv", $"x,y\n1,2\n3,{cell}\n5,6\n");
        Write("labels.txt", "0\n1\n1\n");
        Succeeds("fit good.csv -k 2 --model model.json");
        foreach (var line in new[] { $"fit data.csv -k 2 {Outputs}", $"predict model.json data.csv {Outputs}",
            "score data.csv --labels labels.txt" })
            Fails(1, line, "data.csv", "line 3", "column 2");
    }

    [Fact]
    public void Predict_and_score_stay_aligned_when_rows_are_dropped()
    {
        Write("data.csv", "x,y\n0,0\n1,NaN\n2,0\n9,9\n");
        Succeeds("fit data.csv -k 2 --missing drop --model model.json");
        Succeeds("predict model.json data.csv --missing drop --labels labels.npy");
        Assert.Equal([0, -1, 0, 1], Labels("labels.npy"));
        var json = Json("score data.csv --missing drop --labels labels.npy");
        Assert.Equal((2, 0), (json.Number("inertia"), json.Number("noise")));
    }

    [Fact]
    public void A_truncated_array_and_an_absent_file_are_refused()
    {
        Succeeds("generate blobs -o data.npy");
        File.WriteAllBytes(PathOf("data.npy"), File.ReadAllBytes(PathOf("data.npy"))[..^9]);
        Fails(1, $"fit data.npy -k 2 {Outputs}", "data.npy");
        Fails(1, $"fit absent.csv -k 2 {Outputs}", "no file absent.csv");
        Fails(1, "fit customers.csv -k 2 --truth absent.csv", "no file absent.csv");
        Fails(1, "fit customers.csv -k 2 --truth segmnet", "no column 'segmnet'", "'segment'");
    }

    [Fact]
    public void A_damaged_model_and_other_dimensions_are_refused()
    {
        Succeeds("generate blobs -o two.npy");
        Succeeds("generate blobs --dimensions 3 -o three.npy");
        Succeeds("fit two.npy -k 2 --model model.json --centroids centres.npy");
        Succeeds("fit customers.csv -k 2 --model named.json");
        Write("damaged.json", Read("model.json")[..^20]);
        Write("partial.csv", "age,income\n1,2\n");
        Fails(1, $"predict damaged.json two.npy {Outputs}", "damaged.json is damaged");
        Fails(1, $"predict absent.json two.npy {Outputs}", "no file absent.json");
        Fails(1, $"predict model.json three.npy {Outputs}", "3 feature columns", "has 2");
        Fails(1, $"predict named.json partial.csv {Outputs}", "'visits' and 'basket'");
        Fails(1, $"fit three.npy --init centres.npy {Outputs}", "2 dimensions", "have 3");
        Fails(2, "fit two.npy --init centres.npy -k 3", "2 centres");
    }

    [Theory]
    [InlineData("fit", "")]
    [InlineData("predict", "", "data.csv")]
    [InlineData("predict", "model.json", "")]
    public void An_empty_word_as_from_an_unset_variable_is_no_file(params string[] words) =>
        Assert.Contains(" needs ", Assert.Throws<UsageException>(() => Parser.Parse(words, TextWriter.Null)).Message);

    [Fact]
    public void A_saved_model_is_not_read_as_a_table()
    {
        Succeeds("fit customers.csv -k 2 --columns age --model model.json");
        Fails(1, "fit model.json", "model.json is a saved model");
        Fails(1, "fit customers.csv --columns age --init model.json", "model.json is a saved model", "--centroids");
        Fails(1, "predict model.json model.json", "model.json is a saved model");
    }

    [Fact]
    public void An_error_about_a_row_gives_its_place_in_the_file()
    {
        Write("data.csv", "# title\nside,x,y\na,1,0\nb,,1\nb,0,1\nb,0,0\n");
        Fails(1, "fit data.csv -k 1 --metric cosine --missing drop", "data.csv: row 4 (line 6) is all zeros, so");
        Write("least.csv", "x,y\n3,4\n1,2\n5,3\n");
        Fails(1, "fit least.csv -k 1 --metric cosine --scale minmax",
            "least.csv, after scaling or PCA: row 2 (line 3) is all zeros");
        Fails(1, "fit data.csv -k 1 --metric cosine --missing drop --group-by side", "group 'b'", "row 4 (line 6)");
        Fails(1, "neighbors data.csv -k 1 --metric cosine --missing drop", "row 4 (line 6)");
    }
}
