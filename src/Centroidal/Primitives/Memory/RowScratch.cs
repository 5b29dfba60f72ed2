using System.Buffers;

namespace Centroidal;

/// <summary>
/// Uninitialised doubles for a call on one row, which must not allocate: from the caller's stack, or from the shared
/// pool when they do not fit there.
/// </summary>
internal readonly ref struct RowScratch
{
    /// <summary>The doubles that a caller sets aside on its stack.</summary>
    public const int OnStack = 2048;

    private readonly double[]? rented;

    public RowScratch(Span<double> stack, int length)
    {
        rented = length > stack.Length ? ArrayPool<double>.Shared.Rent(length) : null;
        Values = (rented is null ? stack : rented)[..length];
    }

    public Span<double> Values { get; }

    public void Dispose()
    {
        if (rented is not null)
            ArrayPool<double>.Shared.Return(rented);
    }
}
