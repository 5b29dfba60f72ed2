using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Zeroed scratch values that start on a cache line and never move. Keep the buffer alive while using them.
/// </summary>
internal readonly unsafe struct AlignedBuffer<T>
{
    /// <summary>
    /// Processors fetch this far beyond what a loop reads. If another thread writes there, both can slow by half.
    /// </summary>
    private const int Padding = 16 << 10;

    // Pinned, and held only to keep the memory alive.
    private readonly long[] owner;

    /// <param name="length">The number of values.</param>
    /// <param name="isApart">Pads both sides, for scratch that one thread writes often.</param>
    public AlignedBuffer(long length, bool isApart = false)
    {
        var bytes = length * sizeof(T);
        // A short buffer does not set off the prefetcher, and in a large one the ends hardly count.
        var padding = isApart && bytes is > Padding / 4 and < 16 * Padding ? Padding : 0;
        var words = checked((int)(((HugePages.WithRoom(bytes) + (2 * padding)) / sizeof(long)) + 1));
        owner = padding > 0 ? GC.AllocateUninitializedArray<long>(words, true) : GC.AllocateArray<long>(words, true);
        First = (T*)((byte*)Unsafe.AsPointer(ref owner[0]) + HugePages.Align(owner, bytes) + padding);
        Length = length;
        if (padding > 0)
            Span.Clear();
    }

    /// <summary>The first value.</summary>
    public T* First { get; }

    public long Length { get; }

    public Span<T> Span => new(First, checked((int)Length));
}
