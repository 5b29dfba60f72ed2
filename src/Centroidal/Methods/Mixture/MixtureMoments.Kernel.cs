using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// What the M-step needs from some rows. For each Gaussian, with z a row's gap from its present mean and m the row's
/// mass in it: the sums of m, of m z, and of m z z' or just its diagonal. Gaps are small, so that
///     covariance = sum(m z z') / sum(m) - step step',  where step = sum(m z) / sum(m),
/// loses no digits to the data's offset.
/// </summary>
/// <remarks>
/// Of a matrix, the upper triangle is kept, in panels of as many columns as the matrix kernel has lanes. The panel that
/// ends at column e holds rows 0 to e - 1.
/// </remarks>
internal sealed unsafe class MixtureMoments
{
    private const int Width = Gaussians.Width;

    /// <summary>The rows in one matrix product, and the stride of their transpose: not a power of two.</summary>
    private const int Depth = 64, Stride = Depth + 8;

    private readonly CovarianceLayout layout;
    private readonly int[] panelStarts;
    private readonly double[] masses;
    private readonly Points firsts, seconds;

    public MixtureMoments(CovarianceLayout layout)
    {
        var (k, d) = (layout.ClusterCount, layout.Dimensions);
        (this.layout, panelStarts) = (layout, new int[FitContext.RangeCount(d, Width) + 1]);
        for (var panel = 1; layout.HasMatrices && panel < panelStarts.Length; panel++)
            panelStarts[panel] = panelStarts[panel - 1] + (GemmMicrokernel.RoundUp(Math.Min(d, panel * Width)) * Width);
        (masses, firsts) = (new double[k], Points.Allocate(k, Padded(d), single: false));
        seconds = Points.Allocate(layout.RowCount, layout.HasMatrices ? panelStarts[^1] : Padded(d), single: false);
    }

    /// <summary>About the bytes that one of these takes.</summary>
    public static double Bytes(CovarianceLayout layout) => sizeof(double) * (double)layout.Dimensions
        * (layout.ClusterCount + (layout.RowCount * (layout.HasMatrices ? (layout.Dimensions / 2.0) + Width : 1)));

    /// <summary>A row's length with the zeros that fill its last pair of vectors, at any width.</summary>
    public static int Padded(int dimensions) => (dimensions + 15) & -16;

    /// <summary>The zeros that a thread passes to Add: a padded mean, panels of gaps, and their transpose.</summary>
    public static int ScratchLength(CovarianceLayout layout) => Padded(layout.Dimensions)
        + (layout.HasMatrices ? ((layout.Dimensions + Width) * Depth) + (layout.Dimensions * Stride) : 0);

    public void Clear()
    {
        Array.Clear(masses);
        for (var cluster = 0; cluster < masses.Length; cluster++)
            firsts.Doubles(cluster).Clear();
        for (var row = 0; row < seconds.Count; row++)
            seconds.Doubles(row).Clear();
    }

    public void Include(MixtureMoments other)
    {
        VectorMath.AddScaled(masses, other.masses, 1);
        for (var cluster = 0; cluster < masses.Length; cluster++)
            VectorMath.AddScaled(firsts.Doubles(cluster), other.firsts.Doubles(cluster), 1);
        for (var row = 0; row < seconds.Count; row++)
            VectorMath.AddScaled(seconds.Doubles(row), other.seconds.Doubles(row), 1);
    }

    /// <summary>Adds some of a block's <see cref="Padded"/> rows, each with its mass, to one Gaussian.</summary>
    [MethodImpl(Compile.Hot)]
    public void Add(
        int cluster, Row mean, double* block, ReadOnlySpan<int> rows, ReadOnlySpan<double> rowMasses, double* scratch)
    {
        masses[cluster] += Total.Of(rowMasses);
        mean.CopyTo(new Span<double>(scratch, mean.Length));
        if (Lanes.Bits == 512)
            Add<Lanes512<double>>(cluster, block, rows, rowMasses, scratch);
        else if (Lanes.Bits == 256)
            Add<Lanes256<double>>(cluster, block, rows, rowMasses, scratch);
        else
            Add<Lanes128<double>>(cluster, block, rows, rowMasses, scratch);
    }

    /// <summary>
    /// The likeliest parameters, if the masses of all rows add up to 1. A Gaussian without mass keeps its mean.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public MixtureEstimate Estimate(Points previousMeans)
    {
        var (d, means, covariances) = (layout.Dimensions, previousMeans.Copy(single: false), layout.Allocate());
        var (step, total) = (new double[d], Total.Of(masses));
        for (var cluster = 0; cluster < masses.Length; cluster++)
        {
            var row = layout.RowOf(cluster);
            Span<double> covariance = covariances.Doubles(row), second = seconds.Doubles(row);
            var mass = layout.Kind == CovarianceKind.Tied ? total : masses[cluster];
            for (var column = 0; column < d; column++)
                step[column] = masses[cluster] > 0 ? firsts.Doubles(cluster)[column] / masses[cluster] : 0;
            VectorMath.AddScaled(means.Doubles(cluster), step, 1);
            for (var j = 0; mass > 0 && j < d; j++)
            {
                if (!layout.HasMatrices)
                {
                    covariance[layout.VarianceOf(j)] +=
                        ((second[j] / mass) - (step[j] * step[j])) / (d / layout.VarianceCount);
                    continue;
                }
                // Tied Gaussians share one sum, from which each takes away its own step.
                var column = second[(panelStarts[j / Width] + (j % Width))..];
                for (var i = 0; i <= j; i++)
                {
                    covariance[(i * d) + j] = covariance[(j * d) + i] +=
                        (cluster == row ? column[i * Width] / mass : 0) - (masses[cluster] / mass * step[i] * step[j]);
                }
            }
        }
        return new MixtureEstimate(Array.ConvertAll(masses, mass => mass / total), means, covariances);
    }

    [MethodImpl(Compile.Hot)]
    private void Add<V>(int cluster, double* block, ReadOnlySpan<int> rows, ReadOnlySpan<double> shares, double* mean)
        where V : struct, ILanes<V, double>
    {
        var (d, length) = (layout.Dimensions, Padded(layout.Dimensions));
        var second = seconds.Doubles(layout.RowOf(cluster));
        fixed (double* first = firsts.Doubles(cluster), squares = layout.HasMatrices ? default : second)
        {
            for (var column = 0; column < d; column += 2 * V.Count)
            {
                V m0 = V.Load(mean + column), m1 = V.Load(mean + column + V.Count);
                V f0 = V.All(0), f1 = f0, s0 = f0, s1 = f0;
                for (var i = 0; i < rows.Length; i++)
                {
                    var source = block + ((nint)rows[i] * length) + column;
                    V z0 = V.Load(source) - m0, z1 = V.Load(source + V.Count) - m1;
                    V y0 = z0 * V.All(shares[i]), y1 = z1 * V.All(shares[i]);
                    f0 += y0;
                    f1 += y1;
                    s0 += y0 * z0;
                    s1 += y1 * z1;
                }
                AddTo(first + column, f0, f1);
                if (squares != null)
                    AddTo(squares + column, s0, s1);
            }
        }
        double* panels = mean + length, transpose = panels + ((d + Width) * Depth);
        for (var start = 0; layout.HasMatrices && start < rows.Length; start += Depth)
        {
            var depth = Math.Min(Depth, rows.Length - start);
            for (var i = 0; i < depth; i++)
            {
                var row = block + ((nint)rows[start + i] * length);
                Gather<V>(row, mean, d, shares[start + i], panels + (i * Width), transpose + i);
            }
            for (var panel = 0; panel * Width < d; panel++)
            {
                GemmMicrokernel.Accumulate<double>(
                    new(panels + (panel * Depth * Width), depth * Width), new(transpose, d * Stride), Stride,
                    Math.Min(d, (panel + 1) * Width), second[panelStarts[panel]..]);
            }
        }

        [MethodImpl(Compile.Inline)]
        static void AddTo(double* sums, V low, V high)
        {
            V.Store(V.Load(sums) + low, sums);
            V.Store(V.Load(sums + V.Count) + high, sums + V.Count);
        }
    }

    /// <summary>Writes z along a line of the panels, and m z down a column of the transpose.</summary>
    [MethodImpl(Compile.Inline)]
    private static void Gather<V>(double* row, double* mean, int d, double mass, double* panels, double* transpose)
        where V : struct, ILanes<V, double>
    {
        for (nint column = 0; column < d; column += V.Count)
        {
            var target = panels + ((column & -Width) * Depth) + (column & (Width - 1));
            V.Store(V.Load(row + column) - V.Load(mean + column), target);
        }
        for (nint column = 0; column < d; column++, transpose += Stride)
            *transpose = (row[column] - mean[column]) * mass;
    }
}

/// <summary>The outcome of an M-step, whose covariances are not yet regularised.</summary>
internal sealed record MixtureEstimate(double[] Weights, Points Means, Points Covariances);
