using System.Runtime.CompilerServices;

namespace Centroidal;

// Scores rows a tile at a time, one in each lane, in double and from true differences. A lane's sums run in a fixed
// order, so a row gets the same bits in any lane, and alone.
//
// The scratch holds, in rows of Width lanes: the k scores; the d columns of the tile; their d gaps from a mean; and one
// group of whitened gaps, which for tied Gaussians go over the tile instead.
internal sealed unsafe partial class Gaussians
{
    /// <summary>The rows in a tile.</summary>
    public const int Width = GemmMicrokernel.TileBytes / sizeof(double);

    private const int Group = GemmMicrokernel.RowGroup;

    public int ScratchLength => checked((peaks.Length + (2 * ones.Length) + Group) * Width);

    /// <summary>Begins the scratch with the scores of up to <see cref="Width"/> rows, as clusters x lanes.</summary>
    [MethodImpl(Compile.Hot)]
    public void Score(Points points, int first, int count, Span<double> scratch)
    {
        fixed (double* scores = scratch[..ScratchLength])
        {
            var tile = scores + (peaks.Length * Width);
            for (var lane = 0; lane < Width; lane++)
            {
                var row = new Row(points, first + Math.Min(lane, count - 1));
                for (var column = 0; column < ones.Length; column++)
                    tile[(column * Width) + lane] = row[column];
            }
            Score(scores, tile);
        }
    }

    /// <summary>The same for one row, in every lane.</summary>
    [MethodImpl(Compile.Hot)]
    private void Score(Row row, Span<double> scratch)
    {
        for (var column = 0; column < ones.Length; column++)
            scratch.Slice((peaks.Length + column) * Width, Width).Fill(row[column]);
        fixed (double* scores = scratch[..ScratchLength])
            Score(scores, scores + (peaks.Length * Width));
    }

    [MethodImpl(Compile.Inline)]
    private void Score(double* scores, double* tile)
    {
        if (Lanes.Bits == 512)
            Score<Lanes512<double>>(scores, tile);
        else if (Lanes.Bits == 256)
            Score<Lanes256<double>>(scores, tile);
        else
            Score<Lanes128<double>>(scores, tile);
    }

    [MethodImpl(Compile.Hot)]
    private void Score<V>(double* scores, double* tile) where V : struct, ILanes<V, double>
    {
        var d = ones.Length;
        double* gaps = tile + (d * Width), whitened = gaps + (d * Width);
        if (whitenedMeans is not null)
        {
            Subtract<V>(tile, Means.Doubles(0), gaps);
            for (var first = 0; first < d; first += Group)
            {
                var length = Whiten(gaps, 0, first, whitened) * Width;
                new Span<double>(whitened, length).CopyTo(new Span<double>(tile + (first * Width), length));
            }
        }
        for (var cluster = 0; cluster < peaks.Length; cluster++, scores += Width)
        {
            for (var lane = 0; lane < Width; lane += V.Count)
                V.Store(V.All(0), scores + lane);
            if (Layout.Kind == CovarianceKind.Full)
            {
                Subtract<V>(tile, Means.Doubles(cluster), gaps);
                for (var first = 0; first < d; first += Group)
                    AddSquares<V>(whitened, Whiten(gaps, cluster, first, whitened), scores);
            }
            else
            {
                var scales = whitenedMeans is null ? whitening.Doubles(cluster) : ones;
                AddScaledSquares<V>(tile, (whitenedMeans ?? Means).Doubles(cluster), scales, scores);
            }
            for (var lane = 0; lane < Width; lane += V.Count)
                V.Store(V.All(peaks[cluster]) - (V.Load(scores + lane) * V.All(0.5)), scores + lane);
        }
    }

    /// <summary>
    /// Multiplies the gaps by a group of W's rows, and returns how many that is. They are zero beyond the diagonal, so
    /// the product stops there.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Whiten(double* gaps, int matrix, int first, double* output)
    {
        var (d, count) = (ones.Length, Math.Min(Group, ones.Length - first));
        fixed (double* rows = whitening.Doubles(matrix), zeros = Zeros)
        fixed (int* picks = Picks)
            GemmMicrokernel.Multiply(gaps, first + count, rows + (first * d), d, picks, count, zeros, output);
        return count;
    }

    private static ReadOnlySpan<int> Picks => [0, 1, 2, 3, 4, 5];

    private static ReadOnlySpan<double> Zeros => [0, 0, 0, 0, 0, 0];

    [MethodImpl(Compile.Hot)]
    private static void Subtract<V>(double* tile, ReadOnlySpan<double> mean, double* gaps)
        where V : struct, ILanes<V, double>
    {
        for (var column = 0; column < mean.Length; column++, tile += Width, gaps += Width)
        {
            var centre = V.All(mean[column]);
            for (var lane = 0; lane < Width; lane += 2 * V.Count)
            {
                V.Store(V.Load(tile + lane) - centre, gaps + lane);
                V.Store(V.Load(tile + lane + V.Count) - centre, gaps + lane + V.Count);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void AddSquares<V>(double* values, int count, double* sums) where V : struct, ILanes<V, double>
    {
        for (var lane = 0; lane < Width; lane += 2 * V.Count)
        {
            V a = V.Load(sums + lane), b = V.Load(sums + lane + V.Count);
            for (var source = values + lane; source < values + (count * Width); source += Width)
            {
                V x = V.Load(source), y = V.Load(source + V.Count);
                a = V.MultiplyAdd(x, x, a);
                b = V.MultiplyAdd(y, y, b);
            }
            V.Store(a, sums + lane);
            V.Store(b, sums + lane + V.Count);
        }
    }

    /// <summary>Adds ((value - mean) x scale)² over the columns.</summary>
    [MethodImpl(Compile.Hot)]
    private static void AddScaledSquares<V>(
        double* tile, ReadOnlySpan<double> mean, ReadOnlySpan<double> scales, double* sums)
        where V : struct, ILanes<V, double>
    {
        for (var lane = 0; lane < Width; lane += 4 * V.Count)
        {
            double* source = tile + lane, target = sums + lane;
            V a = V.Load(target), b = V.Load(target + V.Count);
            V c = V.Load(target + (2 * V.Count)), d = V.Load(target + (3 * V.Count));
            for (var column = 0; column < mean.Length; column++, source += Width)
            {
                V centre = V.All(mean[column]), scale = V.All(scales[column]);
                a = Add(source, centre, scale, a);
                b = Add(source + V.Count, centre, scale, b);
                c = Add(source + (2 * V.Count), centre, scale, c);
                d = Add(source + (3 * V.Count), centre, scale, d);
            }
            V.Store(a, target);
            V.Store(b, target + V.Count);
            V.Store(c, target + (2 * V.Count));
            V.Store(d, target + (3 * V.Count));
        }

        [MethodImpl(Compile.Inline)]
        static V Add(double* source, V centre, V scale, V sum)
        {
            var gap = (V.Load(source) - centre) * scale;
            return V.MultiplyAdd(gap, gap, sum);
        }
    }
}
