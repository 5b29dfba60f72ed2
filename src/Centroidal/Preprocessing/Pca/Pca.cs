using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>
/// Principal component analysis: centres the rows, without scaling, and keeps the directions of most variance.
/// </summary>
public sealed class Pca : FittedStep
{
    internal const string Kind = "pca";

    private readonly double[] mean, variances, ratios;
    private readonly double totalVariance;
    private VectorProduct? packed;

    /// <summary>Takes over the arrays and the components.</summary>
    internal Pca(double[] mean, Points components, double[] variances, double totalVariance, bool isExact)
    {
        (this.mean, this.variances, this.totalVariance) = (mean, variances, totalVariance);
        (Components, IsExact) = (components, isExact);
        ratios = new double[variances.Length];
        for (var i = 0; i < ratios.Length && totalVariance > 0; i++)
            ratios[i] = Math.Min(1, variances[i] / totalVariance);
    }

    /// <summary>Each column's mean.</summary>
    public ImmutableArray<double> Mean => ImmutableCollectionsMarshal.AsImmutableArray(mean);

    /// <summary>
    /// Orthonormal rows, from most variance to least. The loading of largest magnitude in each is positive.
    /// </summary>
    public Points Components { get; }

    /// <summary>The sample variance, with the divisor n - 1, along each component.</summary>
    public ImmutableArray<double> ExplainedVariance => ImmutableCollectionsMarshal.AsImmutableArray(variances);

    /// <summary>Each component's share of the variance of all columns.</summary>
    public ImmutableArray<double> ExplainedVarianceRatio => ImmutableCollectionsMarshal.AsImmutableArray(ratios);

    /// <summary>
    /// False when rows and columns both ran to thousands, so that the components were found by iteration.
    /// </summary>
    public bool IsExact { get; }

    /// <inheritdoc/>
    public override int InputDimensions => mean.Length;

    /// <inheritdoc/>
    public override int OutputDimensions => Components.Count;

    /// <summary>The variances. An immutable array of numbers would go through the JIT.</summary>
    internal ReadOnlySpan<double> Variances => variances;

    /// <summary>The share of the variance that the components hold together.</summary>
    internal double Share => Total.Of(ratios);

    /// <summary>Finds the components, by weight. The same rows always give the same bits.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static Pca Fit(
        Points points, PcaOptions options, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return PcaFit.Run(points, options, new FitContext(threads, null, cancellationToken));
    }

    internal static Pca ReadPca(ModelReader reader)
    {
        double[] mean = reader.Numbers("mean"), variances = reader.Numbers("variances");
        var (components, total) = (reader.Points("components"), reader.Number("totalVariance"));
        if (components.Dimensions != mean.Length || components.Count != variances.Length)
            throw reader.Damaged("does not have a mean for each column and a variance for each component");
        if (total < 0 || Array.Exists(variances, variance => variance < 0))
            throw reader.Damaged("has a negative variance");
        return new Pca(mean, components, variances, total, reader.Flag("exact"));
    }

    /// <summary>The same analysis with only its first components.</summary>
    internal Pca First(int count) => new(mean, Components.Slice(0, count), variances[..count], totalVariance, IsExact);

    /// <summary>The bits that the rescaling and then this step give, without the rescaled rows in memory.</summary>
    internal Points TransformAfter(Rescaling rescaling, Points points, FitContext context) =>
        Checked(points, Project(points, rescaling, context), context);

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        writer.Flag("exact", IsExact);
        writer.Number("totalVariance", totalVariance);
        writer.Numbers("variances", variances);
        writer.Numbers("mean", mean);
        writer.Points("components", Components);
    }

    internal override void ForwardRow(ReadOnlySpan<double> row, Span<double> output) =>
        Project(row, single: false, output);

    internal override void ForwardSingles(ReadOnlySpan<double> row, Span<double> output) =>
        Project(row, single: true, output);

    private protected override Points Forward(Points points, FitContext context) => Project(points, null, context);

    private protected override Points Backward(Points points, FitContext context)
    {
        var restored = MatrixProduct.Of(new GemmOperand(points), new GemmOperand(Components).Transposed(), context);
        for (var row = 0; row < restored.Count; row++)
            VectorMath.AddScaled(restored.Doubles(row), mean, 1);
        return points.IsSingle ? restored.Copy(single: true) : restored;
    }

    private void Project(ReadOnlySpan<double> row, bool single, Span<double> output)
    {
        using var centred = new RowScratch(stackalloc double[RowScratch.OnStack], row.Length);
        row.CopyTo(centred.Values);
        VectorMath.AddScaled(centred.Values, mean, -1);
        (packed ??= new VectorProduct(new GemmOperand(Components))).Multiply(centred.Values, single, output);
    }

    private Points Project(Points points, Rescaling? rescaling, FitContext context) =>
        MatrixProduct.Of(new GemmOperand(points, rescaling, mean), new GemmOperand(Components), context,
            points.IsSingle);
}
