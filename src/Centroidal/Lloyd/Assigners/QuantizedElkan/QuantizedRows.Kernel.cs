using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The rows with one byte a value, each with its <see cref="RowFacts"/>. The search fills them in.</summary>
/// <param name="view">The rows.</param>
/// <param name="quantizer">Defines the grid.</param>
/// <param name="areKept">If false, only the latest eight rows are held, for one thread of a prediction.</param>
internal sealed unsafe class QuantizedRows(MetricView view, Quantizer quantizer, bool areKept = true)
{
    private const int Few = 8;

    private readonly AlignedBuffer<byte> bytes = new((long)(areKept ? view.Count : Few) * quantizer.Stride);
    private readonly AlignedBuffer<RowFacts> facts = new(areKept ? view.Count : Few);
    private readonly int mask = areKept ? -1 : Few - 1;

    /// <summary>The rows. If they are not kept, others of the same length may take their place.</summary>
    public MetricView View { get; set; } = view;

    public Quantizer Quantizer => quantizer;

    public bool AreKept => mask < 0;

    public byte* this[int row]
    {
        [MethodImpl(Compile.Inline)]
        get => bytes.First + ((nint)(row & mask) * quantizer.Stride);
    }

    public static long BytesPerRow(int dimensions) => ((dimensions + 31) & -32) + sizeof(RowFacts);

    [MethodImpl(Compile.Inline)]
    public ref RowFacts Facts(int row) => ref facts.First[row & mask];

    /// <summary>
    /// What is kept beside a row's bytes: its <see cref="QuantizedCentroids.RowTerm"/>, the Rounding and Error of
    /// <see cref="Quantizer.Rounded"/>, and Elkan's upper bound on the distance to its own centre.
    /// </summary>
    internal record struct RowFacts(int Term, float Rounding, float Error, float Upper);
}
