namespace Centroidal;

/// <summary>Rows on a byte grid, each with an upper bound on the distance to its centre.</summary>
internal sealed unsafe class ByteRows(Space space, ByteGrid grid)
{
    private readonly AlignedBuffer<byte> bytes = new((long)space.Count * grid.Stride);

    public Space Space => space;

    public ByteGrid Grid => grid;

    public RowFacts[] Facts { get; } = new RowFacts[space.Count];

    public byte* this[int row] => bytes.First + ((nint)row * grid.Stride);

    public static long BytesPerRow(int dimensions) => ((dimensions + 31) & -32) + sizeof(RowFacts);

    /// <summary>See <see cref="ByteCentres.RowTerm"/> and <see cref="ByteGrid.Rounded"/>.</summary>
    internal record struct RowFacts(int Term, float Rounding, float Error, float Upper);
}
