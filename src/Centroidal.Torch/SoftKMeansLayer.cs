namespace Centroidal.Torch;

/// <summary>
/// Soft k-means as a module without parameters. It fits rows of shape (n, d) or (batch, n, d), and gives memberships
/// (n, k) and centres (k, d) for each instance, through which gradients reach the rows.
/// </summary>
/// <remarks>
/// The gradient is that of the fit's last <see cref="SoftStep"/>: the centres that the iteration ended on, the
/// sharpness and the scale are constants to it. There are no second derivatives. Where instances differ in k, the
/// smaller are padded with zeros.
/// </remarks>
public sealed class SoftKMeansLayer : nn.Module<Tensor, (Tensor Memberships, Tensor Centroids)>
{
    private readonly Func<int, SoftOptions[]> optionsFor;

    /// <summary>A layer that fits every instance with the same options.</summary>
    public SoftKMeansLayer(SoftOptions options) : base(nameof(SoftKMeansLayer))
    {
        ArgumentNullException.ThrowIfNull(options);
        optionsFor = count => [.. Enumerable.Repeat(options, count)];
    }

    /// <summary>A layer for batches of one size, with options, and so a k, for each instance.</summary>
    public SoftKMeansLayer(IReadOnlyList<SoftOptions> options) : base(nameof(SoftKMeansLayer))
    {
        ArgumentNullException.ThrowIfNull(options);
        SoftOptions[] each = [.. options];
        optionsFor = _ => each;
    }

    /// <summary>The autograd function alone: one step from given centres, without a fit.</summary>
    /// <param name="rows">(n, d) or (batch, n, d).</param>
    /// <param name="steps">One for each instance, such as a <see cref="SoftResult.Step"/>.</param>
    /// <param name="weights">(n) or (batch, n), which get no gradient.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <exception cref="ClusteringException">The tensors or the steps cannot be used.</exception>
    public static (Tensor Memberships, Tensor Centroids) Step(
        Tensor rows, IReadOnlyList<SoftStep> steps, Tensor? weights = null, int threads = 0) =>
        Step(rows, new TensorBatch(rows), steps, weights, threads);

    /// <summary>Fits the rows, and takes the fit's last step again with gradients.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public override (Tensor Memberships, Tensor Centroids) forward(Tensor input)
    {
        var batch = new TensorBatch(input);
        var options = optionsFor(batch.Sets.Length);
        batch.RequireOneEach(options, nameof(options));
        var fits = batch.All(() => Batch.Fit(batch.Sets, options));
        return Step(input, batch, [.. fits.Select(fit => ((SoftResult)fit).Step)], null, options[0].Threads);
    }

    private static (Tensor Memberships, Tensor Centroids) Step(
        Tensor rows, TensorBatch batch, IReadOnlyList<SoftStep> steps, Tensor? weights, int threads)
    {
        batch.RequireOneEach(steps, nameof(steps));
        var each = weights is null ? null : batch.PerRow(weights, nameof(weights));
        using var scope = NewDisposeScope();
        var plain = rows.cpu().to_type(ScalarType.Float64);
        var instances = batch.IsBatched ? plain.unbind() : [plain];
        var parts = batch.Each(set => SoftStepFunction.Apply(instances[set], steps[set], each?[set] ?? [], threads));
        return scope.MoveToOuter(
            batch.Stack(parts.Select(part => part.Memberships.alias()), batch.RealType),
            batch.Stack(parts.Select(part => part.Centroids.alias()), batch.RealType));
    }
}
