using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Zeroed scratch values that start on a cache line and never move. Keep the buffer alive while using them.
/// </summary>
internal readonly unsafe struct AlignedBuffer<T>
{
    // Pinned, and held only to keep the memory alive.
    private readonly long[] owner;

    public AlignedBuffer(long length)
    {
        var bytes = length * sizeof(T);
        owner = GC.AllocateArray<long>(checked((int)((HugePages.WithRoom(bytes) / sizeof(long)) + 1)), pinned: true);
        First = (T*)((byte*)Unsafe.AsPointer(ref owner[0]) + HugePages.Align(owner, bytes));
        Length = length;
    }

    /// <summary>The first value.</summary>
    public T* First { get; }

    public long Length { get; }

    public Span<T> Span => new(First, checked((int)Length));
}
