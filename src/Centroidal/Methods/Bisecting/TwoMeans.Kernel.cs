using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>Shares rows between two centres, for which a tile is not worth packing, in one read of each row.</summary>
internal static unsafe class TwoMeansKernel
{
    /// <summary>Members lie scattered, so the first bytes of the row this far ahead are fetched early.</summary>
    private const int Lookahead = 6, FetchedBytes = 512;

    /// <summary>Gives each member the side of its nearer centre, and returns how many changed side.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="members">Those to read.</param>
    /// <param name="centres">Two rows of doubles.</param>
    /// <param name="sides">For each member, 0 or 1.</param>
    /// <param name="totals">
    /// For each side, d + 2 weighted sums are added here: of its rows' differences from its centre, which lose no
    /// digits to a large offset; of 1; and of their squared distances.
    /// </param>
    /// <param name="farthest">The row that is farthest from its centre, and its squared distance.</param>
    [MethodImpl(Compile.Hot)]
    public static int Share(
        MetricView rows, ReadOnlySpan<int> members, Points centres, Span<int> sides, Span<double> totals,
        out FarMember farthest)
    {
        nint length = rows.Dimensions;
        var (farRow, farCost) = (0, -1.0);
        var (changed, fetched) = (0, Sse.IsSupported ? (int)Math.Min(rows.Points.RowBytes + 63, FetchedBytes) : 0);
        fixed (double* left = centres.Doubles(0), right = centres.Doubles(1),
            sums = totals[..(2 * (rows.Dimensions + 2))])
        fixed (double* gaps = new double[(2 * length) + 2])
        {
            // Each side's gaps, and then their summed squares.
            var others = gaps + length + 1;
            for (var member = 0; member < members.Length; member++)
            {
                var ahead =
                    (byte*)Unsafe.AsPointer(ref rows[members[Math.Min(member + Lookahead, members.Length - 1)]].First);
                for (var offset = 0; offset < fetched; offset += 64)
                    Sse.Prefetch0(ahead + offset);
                var row = rows[members[member]];
                Vector256<double> toLeft = default, toRight = default;
                nint i = 0;
                for (; i + 4 <= length; i += 4)
                {
                    var values = Exact.LoadFour(row, (int)i);
                    Vector256<double> x = values - Vector256.Load(left + i), y = values - Vector256.Load(right + i);
                    x.Store(gaps + i);
                    y.Store(others + i);
                    toLeft += x * x;
                    toRight += y * y;
                }
                double leftCost = Exact.Total(toLeft), rightCost = Exact.Total(toRight);
                for (; i < length; i++)
                {
                    double value = row[(int)i], x = gaps[i] = value - left[i], y = others[i] = value - right[i];
                    leftCost += x * x;
                    rightCost += y * y;
                }
                (gaps[length], others[length]) = (leftCost, rightCost);

                // Sides come in no order, so nothing branches on them.
                var side = (int)(BitConverter.DoubleToUInt64Bits(rightCost - leftCost) >> 63);
                changed += sides[member] ^ side;
                sides[member] = side;
                double* own = gaps + (side * (length + 1)), sum = sums + (side * (length + 2));
                var weight = rows.Points.Weight(members[member]);
                for (i = 0; i + 4 <= length; i += 4)
                    (Vector256.Load(sum + i) + (Vector256.Load(own + i) * weight)).Store(sum + i);
                for (; i < length; i++)
                    sum[i] += own[i] * weight;
                sum[length] += weight;
                sum[length + 1] += own[length] * weight;
                if (own[length] > farCost)
                    (farRow, farCost) = (members[member], own[length]);
            }
        }
        farthest = new FarMember(farRow, farCost);
        return changed;
    }
}

/// <summary>A row, and its cost to its centre.</summary>
internal sealed record FarMember(int Row, double Cost);
