namespace Centroidal.Torch;

/// <summary>
/// A <see cref="SoftStep"/> as an autograd function, on float64 CPU rows of shape (n, d). Its one output is a vector of
/// the memberships and then the centres, so that a gradient arrives whole even if the loss uses only one of them.
/// </summary>
internal sealed class SoftStepFunction : autograd.SingleTensorFunction<SoftStepFunction>
{
    public override string Name => "SoftKMeansStep";

    /// <summary>Memberships (n, k) and centres (k, d), in the caller's dispose scope.</summary>
    /// <param name="rows">Float64, on the CPU.</param>
    /// <param name="step">The fixed centres and the sharpness.</param>
    /// <param name="weights">One for each row, or none.</param>
    /// <param name="threads">The most threads to use.</param>
    public static (Tensor Memberships, Tensor Centroids) Apply(
        Tensor rows, SoftStep step, double[] weights, int threads)
    {
        var (n, k, d) = ((int)rows.size(0), step.FixedCentroids.Count, step.FixedCentroids.Dimensions);
        if (rows.size(1) != d)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The rows have {rows.size(1)} dimensions, but the step's centres have {d}. Use the same for both.");
        }
        // The step is taken before autograd has a node for it, so that an error leaves nothing half made.
        var values = TensorPoints.Values<double>(rows, ScalarType.Float64);
        var output = new double[checked((n + d) * k)];
        step.Forward<double>(values, output.AsSpan(0, n * k), output.AsSpan(n * k), weights, threads);
        var both = apply(rows, new Call(step, values, weights, threads), output);
        return (both.narrow(0, 0, n * k).view(n, k), both.narrow(0, n * k, k * d).view(k, d));
    }

    public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
    {
        ctx.save_data(nameof(Call), vars[1]);
        return tensor((double[])vars[2], ScalarType.Float64, CPU);
    }

    public override List<Tensor> backward(autograd.AutogradContext ctx, Tensor grad_output)
    {
        var (step, rows, weights, threads) = (Call)ctx.get_data(nameof(Call));
        var (k, d) = (step.FixedCentroids.Count, step.FixedCentroids.Dimensions);
        var (given, byRows) = (TensorPoints.Values<double>(grad_output, ScalarType.Float64), new double[rows.Length]);
        step.Backward<double>(rows, given.AsSpan(..^(k * d)), given.AsSpan(^(k * d)), byRows, weights, threads);
        List<Tensor> gradients = [tensor(byRows, [rows.Length / d, d], ScalarType.Float64, CPU), null!, null!];
        // TorchSharp passes on only the handles, so something must keep the collector from the tensor meanwhile.
        ctx.save_data(nameof(gradients), gradients);
        return gradients;
    }

    /// <summary>What the backward pass needs. The rows are a copy, safe from later changes to the tensor.</summary>
    private sealed record Call(SoftStep Step, double[] Rows, double[] Weights, int Threads);
}
