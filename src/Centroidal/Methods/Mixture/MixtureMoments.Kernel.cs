using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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
internal sealed class MixtureMoments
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
        (masses, firsts) = (new double[k], Points.Allocate(k, d, single: false));
        seconds = Points.Allocate(layout.RowCount, layout.HasMatrices ? panelStarts[^1] : d, single: false);
    }

    /// <summary>About the bytes that one of these takes.</summary>
    public static double Bytes(CovarianceLayout layout) => sizeof(double) * (double)layout.Dimensions
        * (layout.ClusterCount + (layout.RowCount * (layout.HasMatrices ? (layout.Dimensions / 2.0) + Width : 1)));

    /// <summary>The zeros that a thread passes to <see cref="Add"/>: panels of gaps, and their transpose.</summary>
    public static int ScratchLength(CovarianceLayout layout) =>
        layout.HasMatrices ? ((layout.Dimensions + Width) * Depth) + (layout.Dimensions * Stride) : 0;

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

    /// <summary>Adds some rows, each with its mass, to one Gaussian.</summary>
    [MethodImpl(Compile.Hot)]
    public void Add(
        int cluster, Row mean, Points points, ReadOnlySpan<int> rows, ReadOnlySpan<double> rowMasses,
        Span<double> scratch)
    {
        var (mass, d) = (0.0, mean.Length);
        foreach (var part in rowMasses)
            mass += part;
        masses[cluster] += mass;
        Span<double> first = firsts.Doubles(cluster), second = seconds.Doubles(layout.RowOf(cluster));
        if (!layout.HasMatrices)
        {
            for (var i = 0; i < rows.Length; i++)
                AddSquares(new Row(points, rows[i]), mean, rowMasses[i], first, second);
            return;
        }
        var transpose = scratch[((d + Width) * Depth)..];
        for (var start = 0; start < rows.Length; start += Depth)
        {
            var depth = Math.Min(Depth, rows.Length - start);
            for (var i = 0; i < depth; i++)
            {
                Gather(new Row(points, rows[start + i]), mean, rowMasses[start + i], first, scratch[(i * Width)..],
                    transpose[i..]);
            }
            for (var panel = 0; panel * Width < d; panel++)
            {
                GemmMicrokernel.Accumulate<double>(
                    scratch.Slice(panel * Depth * Width, depth * Width), transpose, Stride,
                    Math.Min(d, (panel + 1) * Width), second[panelStarts[panel]..]);
            }
        }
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
    private static void AddSquares(Row row, Row mean, double mass, Span<double> first, Span<double> second)
    {
        var column = 0;
        for (; column + 4 <= row.Length; column += 4)
        {
            var gaps = Exact.LoadFour(row, column) - Exact.LoadFour(mean, column);
            AddFour(first, column, gaps * mass);
            AddFour(second, column, gaps * mass * gaps);
        }
        for (; column < row.Length; column++)
        {
            var gap = row[column] - mean[column];
            first[column] += gap * mass;
            second[column] += gap * mass * gap;
        }
    }

    /// <summary>Writes z along a line of the panels, and m z down a column of the transpose.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Gather(
        Row row, Row mean, double mass, Span<double> first, Span<double> panels, Span<double> transpose)
    {
        var column = 0;
        for (; column + 4 <= row.Length; column += 4)
        {
            var gaps = Exact.LoadFour(row, column) - Exact.LoadFour(mean, column);
            gaps.CopyTo(panels[Place(column)..]);
            AddFour(first, column, gaps *= mass);
            var target = transpose.Slice(column * Stride, (3 * Stride) + 1);
            (target[0], target[Stride], target[2 * Stride], target[3 * Stride]) = (gaps[0], gaps[1], gaps[2], gaps[3]);
        }
        for (; column < row.Length; column++)
            first[column] += transpose[column * Stride] = (panels[Place(column)] = row[column] - mean[column]) * mass;

        static int Place(int column) => ((column & -Width) * Depth) + (column & (Width - 1));
    }

    [MethodImpl(Compile.Inline)]
    private static void AddFour(Span<double> sums, int start, Vector256<double> values) =>
        (Vector256.Create<double>(sums[start..]) + values).CopyTo(sums[start..]);
}

/// <summary>The outcome of an M-step, whose covariances are not yet regularised.</summary>
internal sealed record MixtureEstimate(double[] Weights, Points Means, Points Covariances);
