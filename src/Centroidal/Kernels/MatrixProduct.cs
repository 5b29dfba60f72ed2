using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Large products in double on <see cref="TileProduct"/>: entry [i, j] is the dot product of the left factor's item i
/// and the right factor's item j. The work is cut by shape alone, so no bit depends on the number of threads.
/// </summary>
internal sealed unsafe class MatrixProduct
{
    private const int Width = TileProduct.TileBytes / sizeof(double);

    // A strip of left items meets one tile of right items at a time, a slab of depth at a time.
    private const int Strip = 96, Slab = 256, StripStride = Slab + 8;
    private const int LeftBlock = 4 * Strip, Block = 11 * Strip;
    private const int EnoughPieces = 16;
    private const long PartialBytes = 48 << 20;

    private readonly Factor left, right;
    private readonly Work work;
    private readonly int leftBlock, leftBlocks, rightBlocks, blockRows, blockTiles;
    private readonly Scratch?[] scratch;

    private MatrixProduct(Factor left, Factor right, Work work)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(left.Depth, right.Depth);
        (this.left, this.right, this.work) = (left, right, work);
        leftBlock = IsSymmetric ? Block : Math.Clamp(left.Items / (EnoughPieces * Strip) * Strip, Strip, LeftBlock);
        (leftBlocks, rightBlocks) = (Work.RangeCount(left.Items, leftBlock), Work.RangeCount(right.Items, Block));
        blockRows = TileProduct.RoundUp(Math.Min(leftBlock, left.Items));
        blockTiles = Work.RangeCount(Math.Min(Block, right.Items), Width);
        scratch = new Scratch[work.Threads];
    }

    // Then only the tiles that reach the diagonal or lie below it are computed.
    private bool IsSymmetric => left == right;

    /// <summary>The product, whose every row depends on that left item alone, to the last bit.</summary>
    public static Points RowByRow(Factor left, Factor right, bool single, Work work) =>
        new MatrixProduct(left, right, work).Run(1, single);

    /// <summary>The product in double, shared between threads along its depth too. One factor twice takes half the time.</summary>
    public static Points Of(Factor left, Factor right, Work work)
    {
        var product = new MatrixProduct(left, right, work);
        var affordable = PartialBytes / ((long)left.Items * right.Items * sizeof(double));
        var wanted = Math.Min(EnoughPieces / ((long)product.leftBlocks * product.rightBlocks), left.Depth / (4 * Slab));
        // A power of two divides evenly between the usual numbers of threads.
        return product.Run(1 << (int)long.Log2(Math.Max(1, Math.Min(affordable, wanted))), single: false);
    }

    [MethodImpl(Compile.Hot)]
    private static void Mirror(Points square)
    {
        for (var row = 1; row < square.Count; row++)
        {
            var values = square.Doubles(row);
            for (var column = 0; column < row; column++)
                square.Doubles(column)[row] = values[column];
        }
    }

    private Points Run(int parts, bool single)
    {
        var partials = new Points[parts];
        for (var part = 0; part < parts; part++)
            partials[part] = Points.Allocate(left.Items, right.Items, single);
        work.For(leftBlocks * rightBlocks * parts, (piece, worker) =>
        {
            int part = piece % parts, block = piece / parts;
            int firstLeft = block / rightBlocks * leftBlock, firstRight = block % rightBlocks * Block;
            if (IsSymmetric && firstRight > firstLeft)
                return;
            var space = scratch[worker] ??= new Scratch(blockRows, blockTiles, Math.Min(Slab, left.Depth));
            Multiply(firstLeft, firstRight, (int)((long)left.Depth * part / parts), (int)(left.Depth * (part + 1L) / parts), space);
            Unpack(firstLeft, firstRight, space, partials[part]);
        });
        for (var part = 1; part < parts; part++)
        {
            for (var row = 0; row < left.Items; row++)
                Dense.AddScaled(partials[0].Doubles(row), partials[part].Doubles(row), 1);
        }
        if (IsSymmetric)
            Mirror(partials[0]);
        return partials[0];
    }

    private void Multiply(int firstLeft, int firstRight, int start, int end, Scratch space)
    {
        int rows = Math.Min(leftBlock, left.Items - firstLeft), columns = Math.Min(Block, right.Items - firstRight);
        space.Sums.Span.Clear();
        for (int depth; start < end; start += depth)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            depth = Math.Min(Slab, end - start);
            for (var column = 0; column < columns; column += Width)
                right.Pack(firstRight + column, Math.Min(Width, columns - column), start, depth, space.Tiles.First + (column * depth), 1, Width);
            for (var row = 0; row < rows; row += Strip)
            {
                var count = Math.Min(Strip, rows - row);
                left.Pack(firstLeft + row, count, start, depth, space.Strip.First, StripStride, 1);
                var reach = IsSymmetric && firstLeft == firstRight ? row + count : columns;
                for (var column = 0; column < reach; column += Width)
                {
                    TileProduct.Multiply(space.Tiles.First + (column * depth), depth, space.Strip.First, StripStride,
                        space.Picks.First, count, null, space.Sums.First + (column * blockRows) + (row * Width));
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Unpack(int firstLeft, int firstRight, Scratch space, Points result)
    {
        int rows = Math.Min(leftBlock, left.Items - firstLeft), columns = Math.Min(Block, right.Items - firstRight);
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column += Width)
            {
                var sums = new Span<double>(space.Sums.First + (column * blockRows) + (row * Width), Math.Min(Width, columns - column));
                if (!result.IsSingle)
                {
                    sums.CopyTo(result.Doubles(firstLeft + row)[(firstRight + column)..]);
                    continue;
                }
                var target = result.Singles(firstLeft + row)[(firstRight + column)..];
                for (var i = 0; i < sums.Length; i++)
                    target[i] = (float)sums[i];
            }
        }
    }

    private sealed class Scratch
    {
        public Scratch(int rows, int tiles, int depth)
        {
            Sums = new((long)tiles * rows * Width);
            Tiles = new((long)tiles * depth * Width);
            Strip = new((long)Math.Min(rows, MatrixProduct.Strip) * StripStride);
            Numbering.Identity(MatrixProduct.Strip).CopyTo(Picks.Span);
        }

        /// <summary>Tile x row x lane.</summary>
        public AlignedBuffer<double> Sums { get; }

        /// <summary>Tile x depth x lane.</summary>
        public AlignedBuffer<double> Tiles { get; }

        /// <summary>Row x depth.</summary>
        public AlignedBuffer<double> Strip { get; }

        public AlignedBuffer<int> Picks { get; } = new(MatrixProduct.Strip);
    }
}
