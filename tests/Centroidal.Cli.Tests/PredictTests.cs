namespace Centroidal.Cli.Tests;

public sealed class PredictTests : Workspace
{
    private const string People = "id,age,income\n1,20,1000\n2,22,1100\n3,60,9000\n4,62,9100\n5,61,9050\n";

    public PredictTests()
    {
        Write("people.csv", People);
        Succeeds("fit people.csv -k 2 --model model.json --centroids centres.csv --labels fitted.csv");
    }

    [Theory]
    [InlineData("customers.csv", "c.csv", "")]
    [InlineData("customers.csv", "c.npy", "--metric cosine")]
    [InlineData("customers.csv", "c.csv", "--metric inner_product")]
    [InlineData("customers.csv", "c.csv", "--metric l1 --columns income,age")]
    [InlineData("plain.csv", "c.csv", "--ignore 1")]
    [InlineData("plain.csv", "c.csv", "--columns 3,2")]
    public void The_written_centres_give_the_fits_labels(string data, string centres, string flags)
    {
        Write("plain.csv", People[(People.IndexOf('\n') + 1)..]);
        Succeeds($"fit {data} -k 2 {flags} --centroids {centres} --labels a.csv");
        Assert.Contains("Read 2 centres", Succeeds($"predict {centres} {data} {flags} --labels b.csv"));
        Assert.Equal(Labels("a.csv"), Labels("b.csv"));
    }

    [Fact]
    public void Centres_match_by_name_or_else_by_order_and_serve_scores_pictures_and_streams()
    {
        Write("new.csv", "kind,income,age\nold,8000,55\nyoung,900,19\nold,1200,70\n");
        var json = Json("predict centres.csv new.csv --truth kind --plot new.svg --labels a.csv");
        Assert.Equal([0, 1, 1], Labels("a.csv"));
        Assert.Equal(2.0 / 3, json.Number("purity"), 1e-12);
        Assert.Contains("<svg", Read("new.svg"));
        Succeeds("predict centres.csv new.csv --memory 1MB --labels b.csv");
        Assert.Equal(Labels("a.csv"), Labels("b.csv"));

        Write("nameless.csv", "name,column1,column2\nlow,1000,20\nhigh,9000,60\n");
        Assert.Equal(["low", "high"], Json("predict nameless.csv new.csv --labels c.csv").Texts("names"));
        Assert.Equal([1, 0, 0], Labels("c.csv"));
    }

    [Fact]
    public void A_model_is_told_from_centres()
    {
        File.Copy(PathOf("model.json"), PathOf("model.txt"));
        Write("cut.bin", Read("model.json")[..80]);
        Succeeds("predict model.txt people.csv --plot one.svg");
        Fails(1, "predict cut.bin people.csv", "damaged");
        Write("empty.csv", "");
        Fails(1, "predict empty.csv people.csv", "empty.csv is empty");
        Fails(2, "predict people.csv model.txt", "The model comes first");
        Fails(2, "predict model.json people.csv --metric cosine", "only to a file of centres");
    }

    [Theory]
    [InlineData("id,age,income", "--columns income,age")]
    [InlineData("id,age,income", "--columns 3,2")]
    [InlineData("id,AGE,Income", "--columns Income,AGE")]
    [InlineData("id,years,income", "--columns income,years")]
    [InlineData("id,years,pay", "--columns years,pay")]
    [InlineData("id,age,income", "--columns income,age --memory 1MB")]
    public void Names_decide_which_listed_column_is_which(string header, string flags)
    {
        Write("new.csv", People.Replace("id,age,income", header));
        Assert.InRange(Json($"predict model.json new.csv {flags} --labels new-labels.csv").Number("inertia"), 0, 2e4);
        Assert.Equal(Labels("fitted.csv"), Labels("new-labels.csv"));
    }

    [Theory]
    [InlineData("", "--ignore 1", "--ignore 1")]
    [InlineData("--memory 1MB", "--ignore 1", "--memory 1MB --ignore 1")]
    [InlineData("--columns income,age", "its number in --columns", "--columns income,3")]
    public void Two_columns_of_one_name_get_a_note_whose_advice_works(string flags, string advice, string followed)
    {
        Write("twice.csv", "age,income,age\n500,1000,21\n500,9000,61\n");
        var notes = Json($"predict model.json twice.csv {flags}").Texts("warnings");
        Assert.Contains("columns 1 and 3 are both called 'age'", notes[0]);
        Assert.Contains(advice, notes[0]);
        Assert.StartsWith("Column 'age' lies far", Assert.Single(notes[1..]));
        var json = Json($"predict model.json twice.csv {followed}");
        Assert.Empty(json.Texts("warnings"));
        Assert.Equal(5000, json.Number("inertia"), 1e-6);
    }

    [Fact]
    public void A_name_that_the_fit_had_twice_too_gets_no_note()
    {
        Write("twice.csv", "x,x\n1,50\n2,60\n9,70\n");
        Succeeds("fit twice.csv -k 2 --model twice.json");
        Assert.Empty(Json("predict twice.json twice.csv").Texts("warnings"));
    }

    [Theory]
    [InlineData("61,\n20,", "--missing mean")]
    [InlineData("61,\n20,", "--missing mean --memory 1MB")]
    [InlineData("61,\n20,", "--missing drop")]
    [InlineData("61,9000\n20,lots", "")]
    [InlineData("61,9000\n20,inf", "")]
    [InlineData("61,$9000\n20,€1000", "")]
    public void No_advice_is_to_leave_out_a_column_that_the_model_needs(string rows, string flags)
    {
        Write("new.csv", $"age,income\n{rows}\n");
        var outcome = Run($"predict model.json new.csv {flags}");
        Assert.Equal(1, outcome.Code);
        Assert.Contains("income", outcome.Error);
        Assert.DoesNotContain("--ignore", outcome.Error);
    }

    [Fact]
    public void A_blank_column_is_filled_once_the_model_keeps_its_means()
    {
        Write("new.csv", "age,income\n61,\n20,\n");
        Fails(1, "predict model.json new.csv --missing mean", "fit the model again with --missing mean");
        Succeeds("fit people.csv -k 2 --missing mean --model model.json");
        Succeeds("predict model.json new.csv --missing mean");
    }
}
