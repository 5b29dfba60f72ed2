using System.Runtime.InteropServices;

namespace Centroidal.Tests;

public class PointsTests
{
    [Fact]
    public void Every_source_gives_the_same_rows()
    {
        using var folder = new ScratchFolder();
        float[] flat = [1, 2, 3, 4, 5, 6];
        File.WriteAllBytes(folder["rows"], [9, 9, 9, 9, .. MemoryMarshal.AsBytes(flat.AsSpan())]);
        using var mapped = Points.Map<float>(folder["rows"], 2, offset: 4);
        Points[] sources =
        [
            Points.Wrap(flat, 2),
            Points.Wrap<float>(new float[] { 0, 1, 2, 3, 4, 5, 6 }.AsMemory(1), 2),
            Points.Wrap(new double[,] { { 1, 2 }, { 3, 4 }, { 5, 6 } }),
            Points.From(new double[][] { [1, 2], [3, 4], [5, 6] }),
            Points.From(flat.Chunk(2).Select(row => new ReadOnlyMemory<float>(row))),
            mapped,
        ];
        Assert.All(sources, points =>
            Assert.Equal([1, 2, 3, 4, 5, 6], Enumerable.Range(0, points.Count).SelectMany(points.GetRow)));
    }

    [Fact]
    public void Wrapping_does_not_copy()
    {
        var values = new float[4];
        var points = Points.Wrap(values, 2);
        values[3] = 7;
        Assert.Equal(7, points[1][1]);
    }

    [Fact]
    public void Disposed_mappings_refuse_to_be_read()
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder["rows"], new byte[16]);
        var points = Points.Map<double>(folder["rows"], 2);
        points.Dispose();
        Assert.Throws<ObjectDisposedException>(() => points[0, 0]);
    }

    [Fact]
    public void Bad_shapes_are_named()
    {
        Assert.Contains("5 values", Assert.Throws<ClusteringException>(() => Points.Wrap(new float[5], 2)).Message);
        Assert.Equal(1, Assert.Throws<ClusteringException>(() => Points.From(new float[][] { [1, 2], [3] })).Row);
        Assert.Throws<NotSupportedException>(() => Points.Wrap(new int[4], 2));
    }

    [Theory]
    [InlineData(new[] { 1, -1.0 }, "Row 2")]
    [InlineData(new[] { double.NaN, 1 }, "Row 1")]
    [InlineData(new[] { 0, 0.0 }, "All 2 weights are zero")]
    [InlineData(new[] { 1, 1, 1.0 }, "3 weights for 2 rows")]
    public void Bad_weights_are_named(double[] weights, string expected) => Assert.Contains(
        expected, Assert.Throws<ClusteringException>(() => Points.Wrap(new float[2], 1).WithWeights(weights)).Message);
}
