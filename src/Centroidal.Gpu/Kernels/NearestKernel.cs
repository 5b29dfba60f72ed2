using ILGPU;

namespace Centroidal.Gpu;

/// <summary>Distances and their minimum in one kernel, in float, with no rows x centres matrix.</summary>
/// <remarks>
/// A group of side x side threads takes 4 x side rows, and as many centres at a time. It stages 16 columns of both in
/// shared memory, and each thread sums 4 x 4 squared distances in registers. A row whose best centre is not clear of
/// the second by more than rounding is listed for <see cref="ExactKernels.Settle"/>.
/// </remarks>
internal static class NearestKernel
{
    public const int MaxSide = 16;

    private const int Depth = 16, MaxWidth = 4 * MaxSide;

    // Odd, so that threads which write one row's columns use different banks.
    private const int Pitch = MaxWidth + 1;

    public static void Run(RowViews rows, CentreViews centres, int side)
    {
        var rowTile = SharedMemory.Allocate<float>(Depth * Pitch);
        var centreTile = SharedMemory.Allocate<float>(Depth * Pitch);
        var partials = SharedMemory.Allocate<Top2>(MaxWidth * MaxSide);
        int width = 4 * side, across = Group.IdxX % side, down = Group.IdxX / side;
        for (var firstRow = (long)Grid.IdxX * width; firstRow < rows.Count; firstRow += (long)Grid.DimX * width)
        {
            Top2 a = Top2.Empty(), b = a, c = a, d = a;
            for (var firstCentre = 0; firstCentre < centres.Count; firstCentre += width)
            {
                Four toA = default, toB = default, toC = default, toD = default;
                for (var firstColumn = 0; firstColumn < rows.Dimensions; firstColumn += Depth)
                {
                    for (var i = Group.IdxX; i < width * Depth; i += Group.DimX)
                    {
                        int item = i / Depth, column = firstColumn + (i % Depth), place = (i % Depth * Pitch) + item;
                        rowTile[place] = column < rows.Dimensions && firstRow + item < rows.Count
                            ? centres.Place(rows, (int)firstRow + item, column)
                            : 0;
                        centreTile[place] = column < rows.Dimensions && firstCentre + item < centres.Count
                            ? centres.Placed[((long)(firstCentre + item) * rows.Dimensions) + column]
                            : 0;
                    }
                    Group.Barrier();
                    for (var column = 0; column < IntrinsicMath.Min(Depth, rows.Dimensions - firstColumn); column++)
                    {
                        var x = Four.Load(rowTile, (column * Pitch) + down, side);
                        var y = Four.Load(centreTile, (column * Pitch) + across, side);
                        toA = toA.PlusSquares(x.A, y);
                        toB = toB.PlusSquares(x.B, y);
                        toC = toC.PlusSquares(x.C, y);
                        toD = toD.PlusSquares(x.D, y);
                    }
                    Group.Barrier();
                }
                a = a.With(toA, firstCentre + across, side, centres.Count);
                b = b.With(toB, firstCentre + across, side, centres.Count);
                c = c.With(toC, firstCentre + across, side, centres.Count);
                d = d.With(toD, firstCentre + across, side, centres.Count);
            }

            // The next tile's barriers come before these are written again.
            partials[(across * width) + down] = a;
            partials[(across * width) + down + side] = b;
            partials[(across * width) + down + (2 * side)] = c;
            partials[(across * width) + down + (3 * side)] = d;
            Group.Barrier();
            for (var item = Group.IdxX; item < width && firstRow + item < rows.Count; item += Group.DimX)
            {
                var all = partials[item];
                for (var other = 1; other < side; other++)
                    all = all.With(partials[(other * width) + item]);
                rows.Labels[firstRow + item] = all.Winner;
                if (!IsProven(all, centres.Lengths[all.Winner], rows.Dimensions))
                    rows.Recheck((int)firstRow + item);
            }
        }
    }

    // With u = 2^-24: placing a row and a centre moves their distance by at most u times their lengths, and a row is
    // no longer than its winner plus the distance to it. Summing d squares errs by (d + 3) u of the sum, and by what
    // underflows. Each allowance here is more than both distances need together. Overflow fails the test.
    private static bool IsProven(Top2 nearest, double winnerLength, int dimensions)
    {
        var relative = (dimensions + 16.0) * 2.4e-7;
        var reach = (Math.Sqrt(nearest.Best) + (4e-7 * winnerLength) + (1e-18 * dimensions)) * (1 + relative);
        return relative < 0.25 && reach < 1e15 && nearest.Second > reach * reach;
    }

    private readonly struct Four(float a, float b, float c, float d)
    {
        public readonly float A = a, B = b, C = c, D = d;

        public static Four Load(ArrayView<float> tile, int first, int step) =>
            new(tile[first], tile[first + step], tile[first + (2 * step)], tile[first + (3 * step)]);

        public Four PlusSquares(float x, Four y) =>
            new(A + Square(x - y.A), B + Square(x - y.B), C + Square(x - y.C), D + Square(x - y.D));

        private static float Square(float value) => value * value;
    }

    /// <summary>The two least squared distances so far, and the centre with the least.</summary>
    private readonly struct Top2(float best, float second, int winner)
    {
        public readonly float Best = best, Second = second;
        public readonly int Winner = winner;

        public static Top2 Empty() => new(float.MaxValue, float.MaxValue, 0);

        public Top2 With(Top2 other) => other.Best < Best
            ? new(other.Best, other.Second < Best ? other.Second : Best, other.Winner)
            : new(Best, other.Best < Second ? other.Best : Second, Winner);

        public Top2 With(Four squares, int first, int step, int count) => With(squares.A, first, count)
            .With(squares.B, first + step, count)
            .With(squares.C, first + (2 * step), count)
            .With(squares.D, first + (3 * step), count);

        private Top2 With(float square, int centre, int count) =>
            With(new Top2(centre < count ? square : float.MaxValue, float.MaxValue, centre));
    }
}
