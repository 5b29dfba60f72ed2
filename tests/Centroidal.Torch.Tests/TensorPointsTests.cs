namespace Centroidal.Torch.Tests;

public sealed class TensorPointsTests
{
    [Theory]
    [InlineData(ScalarType.Float32)]
    [InlineData(ScalarType.Float64)]
    public void A_contiguous_tensor_is_viewed_and_not_copied(ScalarType type)
    {
        var whole = arange(12, type).view(4, 3);
        var (points, batch) = (whole.narrow(0, 1, 2).AsPoints(), new TensorBatch(whole.view(2, 2, 3)));
        whole.mul_(10);
        Assert.Equal([30, 40, 50, 60, 70, 80], points.ToValues());
        Assert.Equal([60, 70, 80, 90, 100, 110], batch.Sets[1].ToValues());
        Assert.Equal(type, points.ToTensor().dtype);
    }

    [Fact]
    public void Any_other_tensor_is_copied_in_its_logical_order()
    {
        var rows = arange(6, ScalarType.Float32).view(2, 3);
        Assert.Equal([0, 3, 1, 4, 2, 5], rows.t().AsPoints().ToValues());
        Assert.Equal([0, 1, 2, 0, 1, 2], rows[0].expand(2, 3).AsPoints().ToValues());
        Assert.Equal(rows.Values(), rows.to_sparse().AsPoints().ToValues());
        foreach (var type in new[] { ScalarType.Float16, ScalarType.BFloat16, ScalarType.Byte, ScalarType.Int64 })
        {
            Points points;
            using (var converted = rows.to_type(type))
                points = converted.AsPoints();
            Assert.Equal(rows.Values(), points.ToValues());
            Assert.Equal(is_floating_point(type), points is Points<float>);
        }
    }

    [Fact]
    public void The_view_of_a_disposed_tensor_throws_and_the_tensor_is_not_disposed_of_for_its_owner()
    {
        var rows = ones(3, 2, requires_grad: true);
        var points = rows.AsPoints();
        TensorClustering.Fit(rows, new KMeansOptions(1)).Dispose();
        Assert.Equal(1, points[2, 1]);
        rows.Dispose();
        Assert.Throws<ObjectDisposedException>(() => points[2, 1]);
    }

    [Fact]
    public void A_model_labels_tensors_of_either_shape_and_empty_ones()
    {
        var model = KMeansModel.FromCentroids(Sample.Column(0, 10));
        var rows = tensor(new float[] { 1, 9, 8, 2 });
        Assert.Equal([0, 1, 1, 0], model.Predict(rows.view(4, 1)).Integers());
        Assert.Equal([2, 2], model.Predict(rows.view(2, 2, 1)).shape);
        Assert.Equal([0], model.Predict(zeros(0, 1)).shape);
        Tensors.Refused(DiagnosticCode.ShapeMismatch, () => model.Predict(rows));
        Tensors.Refused(DiagnosticCode.ShapeMismatch, () => rows.view(2, 2, 1).AsPoints());
        Tensors.Refused(DiagnosticCode.NotANumber, () => zeros(2, 2, ScalarType.ComplexFloat32).AsPoints());
    }
}
