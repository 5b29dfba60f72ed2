using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Large matrix products, summed in double by <see cref="GemmMicrokernel"/>. Entry [i, j] is the dot product of the
/// left operand's item i and the right operand's item j. If both are the same object, only half is computed.
/// </summary>
/// <remarks>
/// The blocking is that of Goto and van de Geijn (2008). The right operand is packed into tiles one block, or panel, at
/// a time, and threads multiply strips of left items by the panel. An entry's order of summation depends on the right
/// operand's shape alone: not on threads, nor on other left items.
/// </remarks>
internal sealed unsafe class MatrixProduct
{
    private const int Width = GemmMicrokernel.TileBytes / sizeof(double);
    private const int MaxStrip = 96, MinStrip = 24, Slab = 256, StripStride = Slab + 8;
    private const int PanelItems = 32 * Width, PanelValues = 1 << 19;

    private readonly GemmOperand left, right;
    private readonly FitContext context;
    private readonly Points result;
    private readonly int stripSize, panelDepth, panelWidth;
    private readonly AlignedBuffer<double> tiles; // slab x tile x depth x lane
    private readonly Scratch?[] scratch;

    private MatrixProduct(GemmOperand left, GemmOperand right, bool single, FitContext context)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(left.Depth, right.Depth);
        (this.left, this.right, this.context) = (left, right, context);
        result = Points.Allocate(left.Items, right.Items, single);
        stripSize = Math.Clamp(left.Items / (8 * context.Threads * MinStrip) * MinStrip, MinStrip, MaxStrip);
        (panelWidth, panelDepth) = (PanelWidth(right), PanelDepth(right, single));
        tiles = new((long)panelWidth * panelDepth);
        scratch = new Scratch[context.Threads];
    }

    // In a symmetric product, only the tiles that reach the diagonal or lie below it are computed.
    private bool IsSymmetric => ReferenceEquals(left, right);

    /// <summary>Left items x right items, as doubles unless <paramref name="single"/>.</summary>
    public static Points Of(GemmOperand left, GemmOperand right, FitContext context, bool single = false)
    {
        var isSmall = (left.Items + 16.0) * (right.Items + 16) * right.Depth < WorkerPool.MinSharedWork;
        var product = new MatrixProduct(left, right, single, isSmall ? context.Serial() : context);
        for (var first = 0; first < right.Items; first += PanelItems)
        {
            for (int start = 0, depth; start < right.Depth; start += depth)
            {
                depth = Math.Min(product.panelDepth, right.Depth - start);
                product.Add(new GemmOperand.Part(first, Math.Min(PanelItems, right.Items - first), start, depth));
            }
        }
        if (product.IsSymmetric)
            Mirror(product.result);
        return product.result;
    }

    /// <summary>
    /// An entry is the sum, in order, of its partial sums over runs of this depth. A float result must be rounded only
    /// once, so its panel holds the whole depth.
    /// </summary>
    public static int PanelDepth(GemmOperand right, bool single) =>
        single ? right.Depth : Math.Min(right.Depth, PanelValues / PanelWidth(right) / Slab * Slab);

    private static int PanelWidth(GemmOperand right) =>
        FitContext.RangeCount(Math.Min(PanelItems, right.Items), Width) * Width;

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

    private void Add(GemmOperand.Part panel)
    {
        var tileCount = FitContext.RangeCount(panel.Items, Width);
        context.For(FitContext.RangeCount(panel.Depth, Slab) * tileCount, (index, _) =>
        {
            int offset = index / tileCount * Slab, column = index % tileCount * Width;
            var depth = Math.Min(Slab, panel.Depth - offset);
            var tile = new GemmOperand.Part(
                panel.First + column, Math.Min(Width, panel.Items - column), panel.Start + offset, depth);
            right.Pack(tile, Tile(offset, column, depth), 1, Width);
        });

        // From the last strip up, since in a symmetric product the last is the longest.
        var lowest = IsSymmetric ? panel.First : 0;
        var strips = FitContext.RangeCount(left.Items - lowest, stripSize);
        context.For(strips, (index, worker) =>
        {
            var first = lowest + ((strips - 1 - index) * stripSize);
            var rows = Math.Min(stripSize, left.Items - first);
            var reached = IsSymmetric
                ? panel with { Items = Math.Min(panel.Items, first + rows - panel.First) }
                : panel;
            var own = scratch[worker] ??= new Scratch(stripSize, panelWidth);
            Multiply(first, rows, reached, own);
            Unpack(first, rows, reached, own);
        });
    }

    private double* Tile(int offset, int column, int depth) =>
        tiles.First + ((nint)offset * panelWidth) + (column * depth);

    private void Multiply(int first, int rows, GemmOperand.Part panel, Scratch own)
    {
        own.Sums.Span[..(FitContext.RangeCount(panel.Items, Width) * Width * stripSize)].Clear();
        for (var offset = 0; offset < panel.Depth; offset += Slab)
        {
            var depth = Math.Min(Slab, panel.Depth - offset);
            var part = new GemmOperand.Part(first, rows, panel.Start + offset, depth);
            left.Pack(part, own.Strip.First, StripStride, 1);
            for (var column = 0; column < panel.Items; column += Width)
            {
                GemmMicrokernel.Multiply(
                    Tile(offset, column, depth), depth, own.Strip.First, StripStride, own.Picks.First, rows,
                    null, own.Sums.First + (column * stripSize));
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Unpack(int first, int rows, GemmOperand.Part panel, Scratch own)
    {
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < panel.Items; column += Width)
            {
                var sums = new Span<double>(
                    own.Sums.First + (column * stripSize) + (row * Width), Math.Min(Width, panel.Items - column));
                if (!result.IsSingle)
                {
                    VectorMath.AddScaled(result.Doubles(first + row).Slice(panel.First + column, sums.Length), sums, 1);
                    continue;
                }
                var target = result.Singles(first + row)[(panel.First + column)..];
                for (var i = 0; i < sums.Length; i++)
                    target[i] = (float)sums[i];
            }
        }
    }

    private sealed class Scratch
    {
        public Scratch(int rows, int columns)
        {
            (Sums, Strip, Picks) = (new(rows * columns), new(rows * StripStride), new(rows));
            Numbering.Identity(rows).CopyTo(Picks.Span);
        }

        /// <summary>Tile x row x lane.</summary>
        public AlignedBuffer<double> Sums { get; }

        /// <summary>Row x depth.</summary>
        public AlignedBuffer<double> Strip { get; }

        public AlignedBuffer<int> Picks { get; }
    }
}
