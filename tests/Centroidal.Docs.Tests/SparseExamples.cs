namespace Centroidal.Docs.Tests;

public sealed class SparseExamples
{
    [Fact]
    public void Sparse_rows_give_sparse_centres()
    {
        #region docs/sparse.md
        float[] values = [0.7f, 0.7f, 0.6f, 0.8f, 1, 0.6f, 0.8f];
        int[] columns = [0, 1, 0, 1, 2, 2, 3], rowStarts = [0, 2, 4, 5, 7];
        Points<float> rows = Points.WrapSparse(values, columns, rowStarts, dimensions: 2_000_000);

        KMeansResult result = KMeans.Fit(rows, new KMeansOptions(2) { Metric = Metric.Cosine });   // 0 0 1 1
        var (terms, weights) = result.Centroids.GetSparseRow(1);                                   // columns 2 and 3
        #endregion

        Assert.True(result.Centroids.IsSparse);
        Assert.Equal([0, 0, 1, 1], result.Labels);
        Assert.Equal([2, 3], terms);
        Assert.Equal(2, weights[0] / weights[1], 1e-6);
    }
}
