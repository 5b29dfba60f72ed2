namespace Centroidal.Tests;

public class MagnitudeTests
{
    [Fact]
    public void Weighted_sums_that_overflow_are_refused_in_memory_and_streamed_alike()
    {
        var points = Sample.Column(1e100, 1e100).WithWeights([1e250, 1e250]);
        var options = new KMeansOptions(1);
        var inMemory = Assert.Throws<ClusteringException>(() => KMeans.Fit(points, options));
        var streamed = Assert.Throws<ClusteringException>(() => StreamedKMeans.Fit(BatchSource.Of(points), options));
        Assert.Contains("weighted sum", inMemory.Message);
        Assert.Equal(inMemory.Message, streamed.Message);
    }
}
