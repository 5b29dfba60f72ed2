using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Zeroed scratch values that start on a cache line and never move. Keep the buffer alive while using them.</summary>
internal readonly unsafe struct AlignedBuffer<T>
{
    private const int CacheLine = 64;

    // Pinned, and held only to keep the memory alive.
    private readonly long[] owner;

    public AlignedBuffer(long length)
    {
        var words = checked((int)(((length * sizeof(T)) + (2 * CacheLine)) / sizeof(long)));
        owner = GC.AllocateArray<long>(words, pinned: true);
        HugePages.Request(owner, length * sizeof(T));
        First = (T*)(((nint)Unsafe.AsPointer(ref owner[0]) + CacheLine - 1) & -CacheLine);
        Length = length;
    }

    /// <summary>Whole vectors may be read up to a cache line past the end.</summary>
    public T* First { get; }

    public long Length { get; }

    public Span<T> Span => new(First, checked((int)Length));
}
