using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Centroidal.ML.Tests;

public sealed class PointsTests
{
    private readonly MLContext ml = new();

    [Fact]
    public void A_frames_columns_keep_their_precision_and_a_null_is_not_zero()
    {
        var frame = new DataFrame(
            new SingleDataFrameColumn("a", [1.5f, null, 3]), new Int64DataFrameColumn("b", [16_777_217, 2, null]),
            new DecimalDataFrameColumn("c", [0.1m, null, 0.3m]), new ByteDataFrameColumn("d", new byte[] { 7, 8, 9 }));
        Assert.Equal([1.5, double.NaN, 3], Assert.IsType<Points<float>>(frame.ToPoints("a")).ToValues());
        Assert.Equal([1.5, 16_777_217, 0.1, 7, double.NaN, 2, double.NaN, 8, 3, double.NaN, 0.3, 9],
            Assert.IsType<Points<double>>(frame.ToPoints()).ToValues());
        Assert.Equal([7, 1.5, 7], frame.ToPoints("d", "a", "d").GetRow(0));
    }

    [Fact]
    public void Sparse_vectors_are_filled_out_and_features_are_the_default()
    {
        Sparse[] rows =
        [
            new() { Features = new VBuffer<float>(3, [1, 2, 3]), Id = 8 },
            new() { Features = new VBuffer<float>(3, 1, [5], [1]), Id = 9 },
        ];
        var data = ml.Data.LoadFromEnumerable(rows);
        Assert.Equal([1, 2, 3, 0, 5, 0], data.ToPoints().ToValues());
        Assert.Equal([8, 1, 2, 3, 9, 0, 5, 0], data.ToPoints("Id", "Features").ToValues());
    }

    [Fact]
    public void A_sparse_first_row_keeps_all_rows_sparse()
    {
        Sparse[] rows =
        [
            new() { Features = new VBuffer<float>(3, 0, [], []), Id = 8 },
            new() { Features = new VBuffer<float>(3, [1, 2, 3]), Id = 9 },
            new() { Features = new VBuffer<float>(3, 1, [5], [1]), Id = 7 },
        ];
        var points = ml.Data.LoadFromEnumerable(rows).ToPoints("Id", "Features");
        Assert.True(points.IsSparse);
        Assert.Equal([8, 0, 0, 0, 9, 1, 2, 3, 7, 0, 5, 0], points.ToValues());
    }

    [Fact]
    public void Text_and_ragged_vectors_are_refused()
    {
        var frame = DataFrame.LoadCsvFromString("name,x\nann,1\nbo,2");
        Assert.Contains("'name' holds String", Assert.Throws<ClusteringException>(() => frame.ToPoints()).Message);
        Assert.Contains("name, x", Assert.Throws<ClusteringException>(() => frame.ToPoints("y")).Message);

        var unsized = ml.Data.LoadFromEnumerable([new { Values = new float[2] }]);
        Assert.Contains("no fixed size", Assert.Throws<ClusteringException>(() => unsized.ToPoints()).Message);
        var ragged = ml.Data.LoadFromEnumerable(
            [new TrainerTests.Row { Features = [1, 2, 3] }, new TrainerTests.Row { Features = [1, 2] }]);
        Assert.StartsWith("Row 2 has 2 values", Assert.Throws<ClusteringException>(() => ragged.ToPoints()).Message);
    }

    public sealed class Sparse
    {
        [VectorType(3)]
        public VBuffer<float> Features { get; set; }

        public int Id { get; set; }
    }
}
