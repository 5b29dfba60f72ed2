using System.Text.Json;

namespace Centroidal.Cli.Tests;

/// <summary>The flags for reading awkward cells, and for writing the table back.</summary>
public sealed class TableFlagTests : Workspace
{
    private const string Table = "g,x,load\na,0,1\na,2,1\na,NA,1\nb,10,1\nb,14,1\n";

    [Theory]
    [InlineData("-k 2", "1 1 - 2 2"), InlineData("-k 2 --metric manhattan", "1 1 - 2 2")]
    [InlineData("-k 1 --group-by g", "1 1 - 2 2"), InlineData("-k 2 --method agglomerative", "1 1 - 2 2")]
    [InlineData("--method dbscan --eps 3 --min-samples 2", "1 1 - - -")]
    public void A_fit_writes_each_rows_distance_to_its_centre(string flags, string distances)
    {
        Write("in.csv", Table);

        Succeeds($"fit in.csv --columns x --missing drop {flags} --output out.jsonl --with-distance");

        Assert.Equal(distances, Distances("out.jsonl"));
    }

    [Theory]
    [InlineData("--scale standard"), InlineData("--metric cosine"), InlineData("--metric dot")]
    public void A_model_gives_the_fits_distances(string flags)
    {
        Write("in.csv", "x,y\n1,9\n2,7\n8,1\n9,3\n");

        Succeeds($"fit in.csv -k 2 {flags} --model model.json --output fit.jsonl --with-distance");
        Succeeds("predict model.json in.csv --output new.jsonl --with-distance");

        Assert.DoesNotContain("- ", Distances("fit.jsonl"));
        Assert.Equal(Distances("fit.jsonl"), Distances("new.jsonl"));
    }

    [Fact]
    public void Under_a_capacity_the_distance_is_to_the_rows_own_centre()
    {
        Write("in.csv", Table);
        Write("new.csv", "x,load\n0,1\n1,1\n2,1\n");
        Succeeds("fit in.csv -k 2 --missing drop --method constrained --demand load --capacity 2 --model model.json");

        Succeeds("predict model.json new.csv --demand load --output out.jsonl --with-distance");

        Assert.Equal("1 0 10", Distances("out.jsonl"));
    }

    [Fact]
    public void A_distance_needs_centres_and_a_table_in_memory()
    {
        Write("in.csv", "x\n1\n2\n5\n");
        Succeeds("fit in.csv --method dbscan --eps 1 --min-samples 2 --model model.json");

        Fails(2, "predict model.json in.csv --with-distance --output out.csv", "--with-distance needs a model");
        Fails(2, "fit in.csv -k 2 --with-distance", "applies only with --output");
        Fails(2, "fit in.csv -k 2 --with-distance --output out.csv --memory 1MB", "--with-distance does not work");
    }

    [Theory]
    [InlineData("out.xlsx", ""), InlineData("out.jsonl.gz", ""), InlineData("out.xlsx", "--memory 1MB")]
    public void The_written_table_reads_back(string name, string flags)
    {
        Write("in.csv", Table);
        Succeeds($"fit in.csv -k 2 --columns x --missing drop --output {name} {flags}");

        var again = Json($"fit {name} -k 2 --columns x --missing drop --truth cluster");

        Assert.Equal((4, 1, 10), (again.Number("rows"), again.Number("ari"), again.Number("inertia")));
    }

    [Fact]
    public void Notes_and_errors_advise_flags_that_work()
    {
        Write("codes.csv", "x\n" + string.Concat(Enumerable.Range(0, 20).Select(row => $"{(row < 3 ? -200 : row)}\n")));
        Write("quotes.csv", "n,x\na,1\nb,2\n\"c,5");

        Assert.Contains("use --missing-values -200 with --missing drop", Succeeds("fit codes.csv -k 2"));
        Assert.Equal(17, Json("fit codes.csv -k 2 --missing-values -200 --missing drop").Number("rows"));
        Fails(1, "fit quotes.csv -k 2", "--quote none");
        Assert.Equal(3, Json("fit quotes.csv -k 2 --quote none").Number("rows"));
    }

    private string Distances(string name) => string.Join(' ', Lines(name).Select(line =>
        JsonElement.Parse(line).GetProperty("distance") is { ValueKind: JsonValueKind.Number } distance
            ? FormattableString.Invariant($"{Math.Round(distance.GetDouble(), 9)}")
            : "-"));
}
