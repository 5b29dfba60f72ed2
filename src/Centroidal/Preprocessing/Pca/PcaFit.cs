namespace Centroidal;

/// <summary>
/// Finds principal components. With X the centred rows, each times the root of its weight, they are the eigenvectors
/// of X'X. Wide data goes through the smaller XX' instead, and data that is large both ways through subspace iteration.
/// </summary>
internal sealed class PcaFit
{
    /// <summary>Up to this many rows or columns, the whole eigenproblem is cheap.</summary>
    private const int ExactLimit = 2048;

    private const int MaxRounds = 16, FirstGuess = 32;
    private const double Tolerance = 1e-5;

    private readonly PcaOptions options;
    private readonly FitContext context;
    private readonly GemmOperand rows;
    private readonly double[] mean;
    private readonly double totalSquares, degreesOfFreedom;

    private PcaFit(Points points, Rescaling? rescaling, PcaOptions options, FitContext context)
    {
        (this.options, this.context) = (options, context);
        var columns = ColumnStatistics.ForDistances(MetricView.Of(points, Metric.Euclidean, context), context);
        mean = new double[points.Dimensions];
        for (var column = 0; column < mean.Length; column++)
        {
            double offset = rescaling?.Offsets[column] ?? 0, divisor = rescaling?.Divisors[column] ?? 1;
            mean[column] = (columns.Mean[column] - offset) / divisor;
            totalSquares += columns.Variance[column] / divisor / divisor * columns.Weight;
        }
        var roots = points.RowWeights is null ? null : Array.ConvertAll(points.RowWeights, Math.Sqrt);
        rows = new GemmOperand(points, rescaling, mean, roots);
        degreesOfFreedom = columns.Weight - FrequencyWeights.Unit(points);
    }

    /// <summary>Analyses the rows as the rescaling, if there is one, would leave them.</summary>
    public static Pca Run(
        Points points, PcaOptions options, FitContext context, Rescaling? rescaling = null, int exactLimit = ExactLimit)
    {
        Require.Rows(points);
        points = points.Densified();
        var most = Math.Min(points.Count, points.Dimensions);
        if (options.ComponentCount is null == options.VarianceFraction is null)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "PCA needs either a number of components or a share of the variance. Set exactly one of the two.");
        }
        Require.AtLeast(options.ComponentCount ?? 1, 1, "The number of components");
        if (options.ComponentCount > most)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"Cannot find {options.ComponentCount} components in {points.Count} rows of " +
                $"{points.Dimensions} columns. Ask for at most {most}.");
        }
        if (options.VarianceFraction is { } fraction and not (> 0 and < 1))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The share of variance to keep must lie between 0 and 1, not {fraction}.");
        }

        var fit = new PcaFit(points, rescaling, options, context);
        // Iteration pays only while it follows a small part of the directions.
        var affordable = most > exactLimit ? most / 12 : 0;
        for (var count = options.ComponentCount ?? FirstGuess; Followed(count) <= affordable; count *= 3)
        {
            if (fit.Iterate(count) is { } pca)
                return pca;
        }
        return fit.Solve();
    }

    /// <summary>The size of the basis for this many components. The extra vectors speed up convergence.</summary>
    private static int Followed(int count) => count + Math.Max(24, count / 2);

    private static void MakeLargestPositive(Span<double> component)
    {
        var largest = 0.0;
        foreach (var loading in component)
        {
            // Loadings that tie, as those of two standardised columns do, must not be told apart by rounding.
            if (Math.Abs(loading) > Math.Abs(largest) * (1 + 1e-9))
                largest = loading;
        }
        VectorMath.Scale(component, largest < 0 ? -1 : 1);
    }

    private Pca Solve()
    {
        var wide = rows.Items < rows.Depth;
        var side = wide ? rows : rows.Transposed();
        context.Report("PCA", 0, 2);
        var products = MatrixProduct.Of(side, side, context);
        context.Report("PCA", 1, 2);
        var eigen = new SymmetricEigen(products, context);
        var vectors = eigen.Vectors(Enough(eigen.Values) ?? side.Items);
        if (wide)
            vectors = Orthonormal.Rows(MatrixProduct.Of(new GemmOperand(vectors), rows.Transposed(), context), context);
        return Finish(vectors, eigen.Values, isExact: true);
    }

    /// <summary>
    /// Subspace iteration with Rayleigh-Ritz projection: multiplies an orthonormal basis by X'X until its leading
    /// vectors are eigenvectors. Returns null if this many components do not explain enough.
    /// </summary>
    private Pca? Iterate(int count)
    {
        var basis = Orthonormal.Rows(Points.Allocate(Followed(count), rows.Depth, single: false), context);
        for (var round = 1; ; round++)
        {
            context.Report("PCA", round - 1, MaxRounds);
            var scores = new GemmOperand(MatrixProduct.Of(rows, new GemmOperand(basis), context)).Transposed();
            var eigen = new SymmetricEigen(MatrixProduct.Of(scores, scores, context), context);
            var rotation = new GemmOperand(eigen.Vectors(basis.Count));
            var vectors = MatrixProduct.Of(rotation, new GemmOperand(basis).Transposed(), context);
            var stretched = MatrixProduct.Of(scores, rows.Transposed(), context);
            var images = MatrixProduct.Of(rotation, new GemmOperand(stretched).Transposed(), context);
            var enough = Enough(eigen.Values.AsSpan(0, count));
            // The variances settle within a few rounds, long before the directions do.
            if (enough is null && round >= 4)
                return null;
            if (enough is { } kept && (round == MaxRounds || HaveSettled(vectors, images, eigen.Values, kept)))
                return Finish(vectors.Slice(0, kept), eigen.Values, isExact: false);
            basis = Orthonormal.Rows(images, context);
        }
    }

    /// <summary>Whether each of the first vectors v has |X'X v - value v| within the tolerance of its value.</summary>
    private bool HaveSettled(Points vectors, Points images, double[] values, int count)
    {
        for (var i = 0; i < count && totalSquares > 0; i++)
        {
            var residual = images.GetRow(i);
            VectorMath.AddScaled(residual, vectors.Doubles(i), -values[i]);
            VectorMath.Scale(residual, 1 / totalSquares);
            if (Math.Sqrt(VectorMath.Dot(residual, residual)) > (Tolerance * values[i] / totalSquares) + 1e-14)
                return false;
        }
        return true;
    }

    /// <summary>How many of these eigenvalues the options ask for, or null if they do not suffice.</summary>
    private int? Enough(ReadOnlySpan<double> values)
    {
        if (options.VarianceFraction is not { } fraction)
            return options.ComponentCount;
        var explained = 0.0;
        for (var i = 0; i < values.Length; i++)
        {
            explained += values[i];
            if (explained > fraction * totalSquares || totalSquares == 0)
                return i + 1;
        }
        return null;
    }

    private Pca Finish(Points components, double[] values, bool isExact)
    {
        var perDegree = degreesOfFreedom > 0 ? 1 / degreesOfFreedom : 0;
        var variances = new double[components.Count];
        for (var i = 0; i < variances.Length; i++)
        {
            MakeLargestPositive(components.Doubles(i));
            variances[i] = Math.Max(0, values[i]) * perDegree;
        }
        return new Pca(mean, components, variances, totalSquares * perDegree, isExact);
    }
}
