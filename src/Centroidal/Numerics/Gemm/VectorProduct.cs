namespace Centroidal;

/// <summary>
/// A right operand that is packed once, to multiply single rows by without allocating. It runs the kernel of
/// <see cref="MatrixProduct"/> over the same runs of the depth, and so gives the same bits. Thread-safe.
/// </summary>
internal sealed unsafe class VectorProduct
{
    private const int Width = GemmMicrokernel.TileBytes / sizeof(double);

    private readonly GemmOperand right;
    private readonly AlignedBuffer<double> tiles; // tile x depth x lane

    public VectorProduct(GemmOperand right)
    {
        this.right = right;
        tiles = new((long)FitContext.RangeCount(right.Items, Width) * Width * right.Depth);
        for (var first = 0; first < right.Items; first += Width)
            right.Pack(new(first, Math.Min(Width, right.Items - first), 0, right.Depth), Tile(first, 0), 1, Width);
    }

    /// <summary>Writes the row's product with each item, summed as for a result of the given precision.</summary>
    public void Multiply(ReadOnlySpan<double> row, bool single, Span<double> products)
    {
        var (run, pick) = (MatrixProduct.PanelDepth(right, single), 0);
        var sums = stackalloc double[GemmMicrokernel.RowGroup * Width];
        products.Clear();
        fixed (double* values = row[..right.Depth])
        {
            for (var first = 0; first < right.Items; first += Width)
            {
                var target = products.Slice(first, Math.Min(Width, right.Items - first));
                for (var start = 0; start < right.Depth; start += run)
                {
                    var (depth, zero) = (Math.Min(run, right.Depth - start), 0.0);
                    GemmMicrokernel.Multiply(Tile(first, start), depth, values + start, 0, &pick, 1, &zero, sums);
                    VectorMath.AddScaled(target, new Span<double>(sums, Width), 1);
                }
            }
        }
        GC.KeepAlive(this);
    }

    private double* Tile(int first, int start) => tiles.First + ((nint)first * right.Depth) + ((nint)start * Width);
}
