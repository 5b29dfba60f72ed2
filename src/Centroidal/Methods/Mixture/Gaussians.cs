using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The parameters of a mixture, prepared for scoring. With covariance L L' and the whitening matrix W = inverse(L), the
/// score of a row x under a Gaussian is the logarithm of its weight times its density:
///     score = log weight + log det W - d/2 log 2π - |W (x - mean)|² / 2.
/// A row's memberships are the softmax of its scores, and its log-density is their log-sum-exp. Immutable.
/// </summary>
internal sealed partial class Gaussians
{
    /// <summary>A score this far below a row's best is lost in a sum of doubles: exp(-37) is under 2^-53.</summary>
    public const double Negligible = 37;

    // A row for each row of the covariances: W, or just its diagonal if they are no matrices.
    private readonly Points whitening;

    // The score at each mean.
    private readonly double[] peaks;

    // Tied Gaussians whiten a row once, about the first mean, and then measure it from these with unit scales.
    private readonly Points? whitenedMeans;
    private readonly double[] ones;

    private Gaussians(CovarianceLayout layout, double[] weights, Points means, Points covariances, Points whitening)
    {
        (Layout, Weights, Means, Covariances, this.whitening) = (layout, weights, means, covariances, whitening);
        var (k, d) = (layout.ClusterCount, layout.Dimensions);
        (peaks, ones) = (new double[k], new double[d]);
        Array.Fill(ones, 1);
        for (var cluster = 0; cluster < k; cluster++)
        {
            var factor = whitening.Doubles(layout.RowOf(cluster));
            peaks[cluster] = Math.Log(weights[cluster]) - (d * Math.Log(2 * Math.PI) / 2);
            for (var column = 0; column < d; column++)
                peaks[cluster] += Math.Log(factor[layout.HasMatrices ? layout.VarianceOf(column) : column]);
        }
        whitenedMeans = layout.Kind == CovarianceKind.Tied ? WhitenMeans() : null;
    }

    public CovarianceLayout Layout { get; }

    public double[] Weights { get; }

    public Points Means { get; }

    public Points Covariances { get; }

    /// <summary>Takes over doubles of the right shapes; null if a covariance is not positive definite.</summary>
    public static Gaussians? TryCreate(
        CovarianceKind kind, double[] weights, Points means, Points covariances, FitContext context)
    {
        var (d, isDefinite) = (means.Dimensions, true);
        var layout = new CovarianceLayout(kind, means.Count, d);
        var whitening = layout.HasMatrices ? layout.Allocate() : Points.Allocate(means.Count, d, single: false);
        context.For(layout.RowCount, (row, _) =>
        {
            if (!TryWhiten(layout, covariances.Doubles(row), whitening.Doubles(row)))
                isDefinite = false;
        });
        return isDefinite ? new Gaussians(layout, weights, means, covariances, whitening) : null;
    }

    /// <summary>Checks and copies parameters that come from a caller or a file.</summary>
    public static Gaussians Checked(
        CovarianceKind kind, IReadOnlyList<double> weights, Points means, Points covariances)
    {
        CentroidSet.RequireUsable(means, Metric.Euclidean);
        var layout = new CovarianceLayout(kind, means.Count, means.Dimensions);
        if (weights.Count != means.Count || !weights.All(weight => weight >= 0) || Math.Abs(weights.Sum() - 1) > 1e-6)
        {
            throw new ClusteringException(DiagnosticCode.InvalidWeight,
                $"The mixture's weights cannot be used. Give one for each of the {means.Count} Gaussians, each 0 or " +
                $"more, that add up to 1.");
        }
        if (covariances.Count != layout.RowCount || covariances.Dimensions != layout.RowLength)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The covariances are {covariances.Count} x {covariances.Dimensions} values, but {kind} ones for " +
                $"these means are {layout.RowCount} x {layout.RowLength}. Lay them out so.");
        }
        covariances = covariances.Reweighted(null).Copy(single: false);
        var gaussians = layout.HasMatrices && !AreSymmetric(covariances, layout.Dimensions)
            ? null
            : TryCreate(kind, [.. weights], means.Reweighted(null).Copy(single: false), covariances, new FitContext(1));
        return gaussians ?? throw new ClusteringException(DiagnosticCode.InvalidValue,
            "A covariance cannot be used. Each must be finite, symmetric and positive definite.");
    }

    public static ClusteringException TooFar(int row) => new(DiagnosticCode.Overflow,
        $"{new RowIndex(row)} is too far from every Gaussian for its density to be measured. Correct or remove it.");

    /// <summary>The same Gaussians, given for each new number the old one.</summary>
    public Gaussians Reordered(int[] order) => new(
        Layout, Array.ConvertAll(order, cluster => Weights[cluster]), Means.Take(order),
        whitenedMeans is null ? Covariances.Take(order) : Covariances,
        whitenedMeans is null ? whitening.Take(order) : whitening);

    /// <summary>Fills whichever outputs are given for checked rows, and returns their mean log-density.</summary>
    public double Evaluate(
        Points points, FitContext context, int[]? labels = null, double[]? logDensities = null,
        Points? memberships = null)
    {
        var scratches = new AlignedBuffer<double>?[context.Threads];
        var total = points.RowWeights is { } weights ? Total.Of(weights) : points.Count;
        var size = FitContext.RangeSize((Layout.RowCount * Layout.RowLength / 8) + (peaks.Length * 16L));
        return context.Sum(points.Count, size, [MethodImpl(Compile.Hot)] (first, end, worker) =>
        {
            var scratch = (scratches[worker] ??= new AlignedBuffer<double>(ScratchLength, isApart: true)).Span;
            var sum = 0.0;
            for (var row = first; row < end; row++)
            {
                var lane = (row - first) % Width;
                if (lane == 0)
                    Score(points, row, Math.Min(Width, end - row), scratch);
                var label = Best(scratch, lane);
                var density = label < 0
                    ? throw TooFar(row)
                    : LogDensity(scratch[lane..], label, memberships is null ? default : memberships.Doubles(row));
                labels?[row] = label;
                logDensities?[row] = density;
                sum += points.Weight(row) / total * density;
            }
            return sum;
        });
    }

    /// <summary>The label that <see cref="Evaluate"/> gives, or -1 where it fails. Nothing is allocated.</summary>
    public int Label(Row row)
    {
        using var scratch = new RowScratch(stackalloc double[RowScratch.OnStack], ScratchLength);
        Score(row, scratch.Values);
        return Best(scratch.Values, 0);
    }

    private static bool TryWhiten(CovarianceLayout layout, ReadOnlySpan<double> covariance, Span<double> whitening)
    {
        if (layout.HasMatrices)
            return Cholesky.TryInverseFactor(covariance, layout.Dimensions, whitening);
        for (var column = 0; column < whitening.Length; column++)
        {
            whitening[column] = 1 / Math.Sqrt(covariance[layout.VarianceOf(column)]);
            if (!(whitening[column] > 0 && double.IsFinite(whitening[column])))
                return false;
        }
        return true;
    }

    /// <summary>Whether the two triangles agree as well as those of a matrix that was computed in float.</summary>
    private static bool AreSymmetric(Points matrices, int d)
    {
        for (var row = 0; row < matrices.Count; row++)
        {
            var matrix = matrices.Doubles(row);
            for (var place = 0; place < matrix.Length; place++)
            {
                var (i, j) = Math.DivRem(place, d);
                var scale = Math.Sqrt(matrix[i * (d + 1)]) * Math.Sqrt(matrix[j * (d + 1)]);
                if (!(Math.Abs(matrix[place] - matrix[(j * d) + i]) <= 1e-5 * scale))
                    return false;
            }
        }
        return true;
    }

    private Points WhitenMeans()
    {
        var (d, whitened) = (Means.Dimensions, Points.Allocate(Means.Count, Means.Dimensions, single: false));
        for (var cluster = 0; cluster < Means.Count; cluster++)
        {
            var gap = Means.GetRow(cluster);
            VectorMath.AddScaled(gap, Means.Doubles(0), -1);
            for (var i = 0; i < d; i++)
                whitened.Doubles(cluster)[i] = VectorMath.Dot(whitening.Doubles(0).Slice(i * d, i + 1), gap);
        }
        return whitened;
    }

    /// <summary>The Gaussian with a lane's highest score, or -1 if no score is finite.</summary>
    [MethodImpl(Compile.Hot)]
    private int Best(ReadOnlySpan<double> scores, int lane)
    {
        var (best, highest) = (-1, double.NegativeInfinity);
        for (var cluster = 0; cluster < peaks.Length; cluster++)
        {
            if (scores[(cluster * Width) + lane] > highest)
                (best, highest) = (cluster, scores[(cluster * Width) + lane]);
        }
        return best;
    }

    /// <summary>The log-sum-exp of the first lane's scores, and their softmax unless its span is empty.</summary>
    [MethodImpl(Compile.Hot)]
    private double LogDensity(ReadOnlySpan<double> scores, int best, Span<double> memberships)
    {
        double highest = scores[best * Width], sum = 0;
        for (var cluster = 0; cluster < peaks.Length; cluster++)
            sum += scores[cluster * Width] - highest is var gap && gap > -Negligible ? Math.Exp(gap) : 0;
        for (var cluster = 0; cluster < memberships.Length; cluster++)
            memberships[cluster] = scores[cluster * Width] - highest is var gap && gap <= 0 ? Math.Exp(gap) / sum : 0;
        return highest + Math.Log(sum);
    }
}
