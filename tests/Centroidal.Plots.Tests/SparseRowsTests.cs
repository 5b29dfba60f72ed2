using System.Text;

namespace Centroidal.Plots.Tests;

public class SparseRowsTests
{
    private const int Count = 320, Width = 900_000;

    [Theory]
    [InlineData(2, "euclidean")]
    [InlineData(8, "cosine")]
    public void Rows_too_wide_to_copy_get_a_map_and_a_report_that_names_their_columns(int k, string metric)
    {
        // Each row holds its cluster's word, and one of its own.
        int[] columns = [.. Enumerable.Range(0, Count).SelectMany(row => new[] { row % k, Width - 1 - row })];
        float[] values = [.. columns.Select(column => column < k ? 1 : 0.5f)];
        int[] starts = [.. Enumerable.Range(0, Count + 1).Select(row => 2 * row)];
        var points = Points.WrapSparse(values, columns, starts, Width);
        var method = new KMeansOptions(k) { Metric = Metric.Parse(metric) };
        var result = KMeans.Fit(points, method);

        var places = new Projection(points, [], metric == "cosine", null, new FitContext()).Rows;
        Assert.All(Enumerable.Range(k, Count - k), row =>
            Assert.Equal(places[row % k].X, places[row].X, 0.01));
        Assert.InRange(places.Max(place => place.X) - places.Min(place => place.X), 0.3, 2);

        using var page = new MemoryStream();
        string[] names = [.. Enumerable.Range(0, Width).Select(column => column == 1 ? "giraffe" : "x1")];
        Report.Of(points, method, result, new ReportOptions { ColumnNames = names }).Write(page);
        Assert.Contains("giraffe", Encoding.UTF8.GetString(page.ToArray()));
        Assert.InRange(page.Length, 1, 1_000_000);
    }
}
