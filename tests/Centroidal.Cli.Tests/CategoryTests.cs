namespace Centroidal.Cli.Tests;

/// <summary>--categorical, --log and --scale robust, from the fit to a new file.</summary>
public sealed class CategoryTests : Workspace
{
    private const string Header = "id,age,spend,plan,member,stars,group";

    public CategoryTests()
    {
        Write("survey.csv", Survey(240, seed: 1));
        Write("new.csv", Survey(90, seed: 2));
    }

    [Theory]
    [InlineData("--categorical plan,member,stars")]
    [InlineData("--categorical auto,stars --log auto")]
    [InlineData("--categorical 4..6 --log spend --scale robust --pca 4")]
    [InlineData("--categorical auto,stars --ignore age,spend")]
    [InlineData("--categorical auto,stars --log spend --method medoids --missing mean")]
    public void Groups_that_lie_only_in_the_answers_are_found_and_predicted(string flags)
    {
        var fit = Json($"fit survey.csv -k 3 --truth group {flags} --model model.json --labels labels.csv");
        Assert.InRange(fit.Number("ari"), 0.85, 1);
        Assert.InRange(Json("predict model.json new.csv --truth group").Number("ari"), 0.85, 1);

        // Names decide, whatever the order of the columns.
        Write("turned.csv", string.Join('\n', Lines("survey.csv").Select(line =>
            string.Join(',', line.Split(',').Reverse()))));
        var again = Json("predict model.json turned.csv --labels again.csv --plot plot.svg");
        Assert.Equal(Labels("labels.csv"), Labels("again.csv"));
        Assert.Equal(fit.Number("inertia"), again.Number("inertia"), 1e-6);
        Assert.Empty(again.Texts("warnings"));
    }

    [Fact]
    public void A_file_without_a_header_is_predicted_by_position()
    {
        Write("bare.csv", string.Join('\n', Lines("survey.csv")[1..]));
        Succeeds("fit bare.csv -k 3 --columns 2,3 --categorical 4..6 --model model.json --labels labels.csv");
        Succeeds("predict model.json bare.csv --columns 2,3 --labels again.csv");
        Assert.Equal(Labels("labels.csv"), Labels("again.csv"));
    }

    [Fact]
    public void Without_the_flag_it_is_offered_and_the_groups_are_missed()
    {
        var output = Succeeds("fit survey.csv -k 3 --truth group --scale standard --ignore stars");
        Assert.Contains("To cluster on the categories of plan and member too, add --categorical auto.", output);
        Assert.Matches(@"ARI -?0\.0", output);
    }

    [Fact]
    public void Centres_show_the_commonest_value_and_its_share()
    {
        Write("small.csv", "x,plan\n0,a\n0,a\n0,a\n1,b\n90,c\n90,c\n");
        Write("given.csv", "0\n0\n0\n0\n1\n1\n");
        const string Line = "fit small.csv -k 2 --categorical plan";
        Assert.Matches(@"0 +4 +66\.7% +0\.250* +a \(75\.0%\)", Succeeds(Line + " --centroids centres.csv"));
        Assert.Equal("name,x,plan=a,plan=b,plan=c", Lines("centres.csv")[0]);
        Assert.EndsWith(",0.75,0.25,0", Lines("centres.csv")[1]);
        var fit = Json(Line);
        var column = Assert.Single(fit.Items("categorical"));
        Assert.Equal(["a", "c"], column.Texts("commonest"));
        Assert.Equal([0.75, 1], column.Items("shares").Select(share => share.GetDouble()));
        var score = Json("score small.csv --labels given.csv --categorical plan --plot plot.svg");
        Assert.Equal(fit.Number("inertia"), score.Number("inertia"), 1e-9);
    }

    [Fact]
    public void A_new_value_gets_a_note_and_an_empty_cell_follows_the_rule_for_missing_ones()
    {
        Succeeds("fit survey.csv -k 3 --categorical plan,member --ignore stars,group --model model.json");
        Write("odd.csv", "age,spend,plan,member\n30,90,platinum,Yes\n40,80,pro,No\n");
        Assert.Contains("Column 'plan' has values that the fit never saw, in 1 row: 'platinum'",
            Succeeds("predict model.json odd.csv"));
        Write("blank.csv", "age,spend,plan,member\n30,90,,Yes\n40,80,pro,No\n");
        Fails(1, "predict model.json blank.csv", "line 2", "'plan'", "--missing");
        Assert.Equal(1, Json("predict model.json blank.csv --missing drop").Number("rows"));
        Assert.Equal(2, Json("predict model.json blank.csv --missing mean").Number("rows"));
        Write("short.csv", "age,spend,member\n30,90,Yes\n");
        Fails(1, "predict model.json short.csv", "'plan'");
    }

    [Fact]
    public void What_cannot_work_is_refused()
    {
        Write("keys.csv", "x,key\n" + string.Concat(Enumerable.Range(0, 3000).Select(row => $"{row % 7},k{row}\n")));
        Fails(1, "fit keys.csv -k 2 --categorical key", "'key' has 3000 different values", "--categorical");
        Fails(2, "fit survey.csv -k 2 --log plan", "not one of the numeric features");
        Fails(2, "fit survey.csv -k 2 --categorical plan --memory 1MB", "--categorical does not work on streamed");
        Fails(2, "fit survey.csv -k 2 --scale robust --memory 1MB", "Use standard");
        Succeeds("fit survey.csv -k 2 --categorical plan --model model.json");
        Fails(2, "predict model.json new.csv --memory 1MB", "categorical columns");
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("--memory 1MB", "--memory 1MB")]
    public void A_column_in_another_unit_gets_a_note(string fitFlags, string predictFlags)
    {
        Succeeds($"fit survey.csv -k 3 --columns age,spend --scale standard --model model.json {fitFlags}");
        Assert.Empty(Json($"predict model.json new.csv {predictFlags}").Texts("warnings"));
        Write("thousands.csv", Survey(90, seed: 2, unit: 1000));
        Assert.StartsWith("Column 'spend' lies far from what the model saw",
            Assert.Single(Json($"predict model.json thousands.csv {predictFlags}").Texts("warnings")));
    }

    /// <summary>Age and spend are noise. Each answer is that of the row's group, but for one in thirty.</summary>
    private static string Survey(int count, int seed, double unit = 1)
    {
        var random = new Random(seed);
        return Header + "\n" + string.Concat(Enumerable.Range(0, count).Select(row =>
        {
            var (age, spend) = (random.Next(18, 80), Math.Exp(3 + (3 * random.NextDouble())) / unit);
            var answers = $"{Answer("basic", "None", "pro")},{Answer("Yes", "No", "No")},{Answer("1", "5", "3")}";
            return FormattableString.Invariant($"{row + 1},{age},{spend:G4},{answers},g{row % 3}\n");

            string Answer(params string[] values) => values[random.Next(30) == 0 ? random.Next(3) : row % 3];
        }));
    }
}
