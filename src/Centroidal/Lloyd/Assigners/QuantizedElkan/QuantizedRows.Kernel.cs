using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Rows on a byte grid, each with an upper bound on the distance to its centre.</summary>
/// <param name="view">The rows.</param>
/// <param name="grid">The grid.</param>
/// <param name="areKept">Otherwise only the last few rows are held, which serves one thread for one pass.</param>
internal sealed unsafe class QuantizedRows(MetricView view, Quantizer grid, bool areKept = true)
{
    private const int Few = 8;

    private readonly AlignedBuffer<byte> bytes = new((long)(areKept ? view.Count : Few) * grid.Stride);
    private readonly AlignedBuffer<RowFacts> facts = new(areKept ? view.Count : Few);
    private readonly int mask = areKept ? -1 : Few - 1;

    public MetricView View => view;

    public Quantizer Grid => grid;

    public bool AreKept => mask < 0;

    public byte* this[int row]
    {
        [MethodImpl(Compile.Inline)]
        get => bytes.First + ((nint)(row & mask) * grid.Stride);
    }

    public static long BytesPerRow(int dimensions) => ((dimensions + 31) & -32) + sizeof(RowFacts);

    [MethodImpl(Compile.Inline)]
    public ref RowFacts Facts(int row) => ref facts.First[row & mask];

    /// <summary>See <see cref="QuantizedCentroids.RowTerm"/> and <see cref="Quantizer.Rounded"/>.</summary>
    internal record struct RowFacts(int Term, float Rounding, float Error, float Upper);
}
