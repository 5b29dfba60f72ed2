namespace Centroidal.Cli.Tests;

public sealed class SparseRowTests : Workspace
{
    private const int Count = 3000, Width = 60_000;

    /// <summary>Row i has the word i % 3 and a rare one. Held dense, the rows would take 1.3 GB.</summary>
    public SparseRowTests() => Write("docs.svm", string.Concat(
        Enumerable.Range(0, Count).Select(row => $"{row % 3} {row % 3}:1 {Width - 1 - row}:0.25\n")));

    [Fact]
    public void A_matrix_market_file_is_a_matrix_and_not_a_table_of_entries()
    {
        Write("docs.mtx", "%%MatrixMarket matrix coordinate real general\n4 4 5\n" +
            "1 1 0.7\n2 1 0.6\n3 4 0.7\n4 3 0.1\n4 4 0.8\n");
        var json = Json("fit docs.mtx -k 2 --output out.csv");
        Assert.Equal((4, 4), (json.Number("rows"), json.Number("dimensions")));
        Assert.Equal([2, 2], json.Integers("sizes"));
        Assert.Equal(["row,cluster", "1,0", "2,0", "3,1", "4,1"], Lines("out.csv"));
    }

    [Fact]
    public void Wide_rows_are_fitted_saved_and_labelled_in_little_room()
    {
        var text = Succeeds("fit docs.svm -k 3 --truth label --silhouette --model m.json --centroids c.npz -o out.csv");
        Assert.InRange(text.Length, 1, 1500);
        Assert.Contains("purity 1", text);
        Assert.Contains("column2, column", text);
        Assert.Equal(["label,cluster", "0,0", "1,1", "2,2"], Lines("out.csv")[..4]);
        Assert.InRange(Read("m.json").Length, 1, 1_000_000);

        // These lines do not show that indices start from 0, but the model knows.
        Write("new.svm", "2 2:1\n1 1:0.5 7:0.1\n");
        var json = Json("predict m.json new.svm --labels new.csv");
        Assert.Equal([2, 1], Labels("new.csv"));
        Assert.Equal((Width, 0), (json.Number("dimensions"), json.Items("columns").Length));
        Assert.Equal([1000, 1000, 1000], Json("predict c.npz docs.svm").Integers("sizes"));
        Assert.Equal(1, Json("fit docs.svm --init c.npz").Number("iterations"));
    }

    [Theory]
    [InlineData("--method medoids --metric manhattan"), InlineData("--method medoids --metric dot")]
    [InlineData("--method medoids --metric minkowski:3"), InlineData("--log 2")]
    public void A_narrow_matrix_gives_what_its_dense_rows_give(string flags)
    {
        Write("few.mtx", "%%MatrixMarket matrix coordinate real general\n4 3 6\n" +
            "1 1 7\n2 1 5\n2 3 1\n3 2 9\n4 2 6\n4 3 2\n");
        Write("few.csv", "a,b,c\n7,0,0\n5,0,1\n0,9,0\n0,6,2\n");
        Assert.Equal(Distances("few.csv"), Distances("few.mtx"));

        double[] Distances(string name)
        {
            Succeeds($"fit {name} -k 2 {flags} --output out.csv --with-distance --report report.html");
            return [.. Cells("out.csv").Select(row => Math.Round(row[^1], 9))];
        }
    }

    [Theory]
    [InlineData("--method dbscan"), InlineData("-k 3 --scale standard"), InlineData("-k 3 --metric manhattan")]
    public void What_needs_dense_rows_says_what_does_not(string flags) =>
        Fails(1, $"fit docs.svm {flags}", "A dense copy of 3,000 x 60,000 values", "Use k-means");
}
