namespace Centroidal.Torch.Tests;

internal static class Tensors
{
    public static Tensor Batch(IEnumerable<Points> sets) => stack(sets.Select(set => set.ToTensor()));

    public static double[] Values(this Tensor values) =>
        [.. values.detach().to_type(ScalarType.Float64).flatten().contiguous().data<double>()];

    public static int[] Integers(this Tensor values)
    {
        Assert.Equal(ScalarType.Int64, values.dtype);
        return Array.ConvertAll(values.Values(), value => (int)value);
    }

    public static ClusteringException Refused(DiagnosticCode code, Func<object> call)
    {
        var error = Assert.Throws<ClusteringException>(call);
        Assert.Equal(code, error.Code);
        return error;
    }
}
