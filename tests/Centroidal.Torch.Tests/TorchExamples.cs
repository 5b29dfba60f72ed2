namespace Centroidal.Torch.Tests;

public sealed class TorchExamples
{
    [Fact]
    public void A_batch_is_clustered_and_an_encoder_gets_gradients()
    {
        #region docs/integrations.md
        using var scope = torch.NewDisposeScope();
        torch.Tensor rows = torch.randn(2, 100, 8);
        TensorClusters fit = TensorClustering.Fit(rows, [new KMeansOptions(3), new KMeansOptions(5)]);
        // fit.Labels is (2, 100), and fit.Centroids is (2, 5, 8)

        using var encoder = torch.nn.Linear(8, 2);
        using var soft = new SoftKMeansLayer(new SoftOptions(4) { Sharpness = 5 });
        var (memberships, centroids) = soft.call(encoder.call(rows));   // (2, 100, 4) and (2, 4, 2)
        (memberships * (1 - memberships)).mean().backward();
        #endregion

        Assert.Equal([[2, 100], [2, 5, 8], [2, 100, 4], [2, 4, 2]],
            new[] { fit.Labels, fit.Centroids, memberships, centroids }.Select(result => result.shape));
        Assert.Contains(encoder.weight.grad.Values(), value => Math.Abs(value) > 0);
    }
}
