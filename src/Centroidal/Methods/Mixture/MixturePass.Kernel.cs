using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// One step of EM in one read of the rows, with no table of rows x k. For a block of rows, the E-step lists those that
/// have more than a negligible membership in each Gaussian, and only they enter its moments. A row's mass there is its
/// membership times its share of all the weight.
/// </summary>
/// <remarks>The rows are cut into parts by the shape alone, and the parts' moments are added in order.</remarks>
internal sealed class MixturePass
{
    private const int Width = Gaussians.Width, BlockRows = 512, MaxParts = 64;

    /// <summary>The bytes for all the parts' moments, beyond which there are only two parts.</summary>
    private const double PartBudget = 128 << 20;

    private readonly Points points;
    private readonly double totalWeight;
    private readonly CovarianceLayout layout;
    private readonly FitContext context;
    private readonly int partRows;
    private readonly MixtureMoments[] parts;
    private readonly Block?[] blocks;

    public MixturePass(Points points, double totalWeight, CovarianceLayout layout, FitContext context)
    {
        (this.points, this.totalWeight, this.layout, this.context) = (points, totalWeight, layout, context);
        var most = (int)Math.Clamp(PartBudget / MixtureMoments.Bytes(layout), 2, MaxParts);
        partRows = Math.Max(2 * BlockRows, FitContext.RangeCount(points.Count, most));
        parts = new MixtureMoments[FitContext.RangeCount(points.Count, partRows)];
        blocks = new Block[context.Threads];
    }

    private delegate double BlockStep(Block block, int first, int count);

    /// <summary>The Gaussians of clusters that are given by labels, and that lie near these centres.</summary>
    public MixtureEstimate FromLabels(int[] labels, Points centres) =>
        Run(centres, (block, first, count) => block.Assign(labels, first, count)).Estimate;

    /// <summary>The next parameters, and the mean log-likelihood of the present ones.</summary>
    public (MixtureEstimate Estimate, double LogLikelihood) Step(Gaussians gaussians) =>
        Run(gaussians.Means, (block, first, count) => block.Expect(gaussians, first, count));

    private (MixtureEstimate Estimate, double Sum) Run(Points means, BlockStep share)
    {
        var total = context.Sum(points.Count, partRows, (first, end, worker) =>
        {
            var (moments, sum) = (parts[first / partRows] ??= new MixtureMoments(layout), 0.0);
            var block = blocks[worker] ??= new Block(this);
            moments.Clear();
            for (int count; first < end; first += count)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                sum += share(block, first, count = Math.Min(BlockRows, end - first));
                block.MoveTo(moments, means, first, count);
            }
            return sum;
        });
        for (var part = 1; part < parts.Length; part++)
            parts[0].Include(parts[part]);
        return (parts[0].Estimate(means), total);
    }

    /// <summary>One thread's lists of a block's rows in each Gaussian, by their places in it, and masses.</summary>
    private sealed unsafe class Block(MixturePass pass)
    {
        private readonly Points points = pass.points;
        private readonly int[] counts = new int[pass.layout.ClusterCount];
        private readonly int[] rows = new int[checked(pass.layout.ClusterCount * BlockRows)];
        private readonly double[] masses = new double[pass.layout.ClusterCount * BlockRows];
        private readonly double[] highest = new double[BlockRows], sums = new double[BlockRows];
        private readonly AlignedBuffer<double> gaps = new(MixtureMoments.ScratchLength(pass.layout), isApart: true);
        private readonly AlignedBuffer<double> values =
            new((long)BlockRows * MixtureMoments.Padded(pass.points.Dimensions));
        private AlignedBuffer<double>? scores;

        /// <summary>Gives each row wholly to the cluster of its label.</summary>
        [MethodImpl(Compile.Hot)]
        public double Assign(int[] labels, int first, int count)
        {
            for (var row = first; row < first + count; row++)
                Append(labels[row], row - first, points.Weight(row) / pass.totalWeight);
            return 0;
        }

        /// <summary>Shares the rows out by membership, and returns their part of the mean log-likelihood.</summary>
        [MethodImpl(Compile.Hot)]
        public double Expect(Gaussians gaussians, int first, int count)
        {
            var scratch = (scores ??= new AlignedBuffer<double>(gaussians.ScratchLength, isApart: true)).Span;
            Array.Clear(sums);
            for (var start = 0; start < count; start += Width)
            {
                gaussians.Score(points, first + start, Math.Min(Width, count - start), scratch);
                ListOdds(scratch, start, Math.Min(Width, count - start));
            }
            var logLikelihood = 0.0;
            for (var i = 0; i < count; i++)
            {
                var share = points.Weight(first + i) / pass.totalWeight;
                if (!(sums[i] > 0))
                    throw Gaussians.TooFar(first + i);
                logLikelihood += share * (highest[i] + Math.Log(sums[i]));
                sums[i] = share / sums[i];
            }
            for (var cluster = 0; cluster < counts.Length; cluster++)
            {
                for (var place = cluster * BlockRows; place < (cluster * BlockRows) + counts[cluster]; place++)
                    masses[place] *= sums[rows[place]];
            }
            return logLikelihood;
        }

        /// <summary>Adds the lists to the moments, and empties them.</summary>
        [MethodImpl(Compile.Hot)]
        public void MoveTo(MixtureMoments moments, Points means, int first, int rowCount)
        {
            var length = MixtureMoments.Padded(points.Dimensions);
            for (var i = 0; i < rowCount; i++)
            {
                var (target, column) = ((nint)i * length, 0);
                var row = new Row(points, first + i);
                for (; column + 4 <= row.Length; column += 4)
                    Exact.LoadFour(row, column).Store(values.First + target + column);
                for (; column < row.Length; column++)
                    values.First[target + column] = row[column];
            }
            for (var cluster = 0; cluster < counts.Length; counts[cluster++] = 0)
            {
                var (start, count) = (cluster * BlockRows, counts[cluster]);
                if (count > 0)
                {
                    moments.Add(cluster, new Row(means, cluster), values.First, rows.AsSpan(start, count),
                        masses.AsSpan(start, count), gaps.First);
                }
            }
        }

        /// <summary>
        /// Lists a tile's rows with the odds of each Gaussian against the row's best, and adds those up by row.
        /// </summary>
        [MethodImpl(Compile.Hot)]
        private void ListOdds(ReadOnlySpan<double> tile, int start, int count)
        {
            var best = highest.AsSpan(start, Width);
            best.Fill(double.NegativeInfinity);
            for (var cluster = 0; cluster < counts.Length; cluster++)
            {
                var line = tile.Slice(cluster * Width, Width);
                for (var lane = 0; lane < Width; lane += 4)
                {
                    Vector256<double> next = Four(line, lane), known = Four(best, lane);
                    Vector256.ConditionalSelect(Vector256.GreaterThan(next, known), next, known).CopyTo(best[lane..]);
                }
            }
            for (var cluster = 0; cluster < counts.Length; cluster++)
            {
                var line = tile.Slice(cluster * Width, Width);
                var near = 0u;
                for (var lane = 0; lane < Width; lane += 4)
                {
                    var isNear = Vector256.LessThan(
                        Four(best, lane) - Four(line, lane), Vector256.Create(Gaussians.Negligible));
                    near |= isNear.ExtractMostSignificantBits() << lane;
                }
                for (near &= uint.MaxValue >> (Width - count); near != 0; near &= near - 1)
                {
                    var lane = BitOperations.TrailingZeroCount(near);
                    var odds = Math.Exp(line[lane] - best[lane]);
                    sums[start + lane] += odds;
                    Append(cluster, start + lane, odds);
                }
            }

            [MethodImpl(Compile.Inline)]
            static Vector256<double> Four(ReadOnlySpan<double> values, int lane) => Vector256.Create(values[lane..]);
        }

        [MethodImpl(Compile.Inline)]
        private void Append(int cluster, int row, double mass)
        {
            var place = (cluster * BlockRows) + counts[cluster]++;
            (rows[place], masses[place]) = (row, mass);
        }
    }
}
