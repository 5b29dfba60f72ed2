using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>
/// Where the bytes of some rows begin: in an array, a mapped file, or memory that the caller manages.
/// </summary>
internal readonly struct Storage
{
    private const int CacheLine = 64, LargestPinned = 1 << 20;

    private readonly Array? array;
    private readonly IForeignMemory? foreign;
    private readonly nint offset;

    private Storage(Array? array, IForeignMemory? foreign, nint offset)
    {
        this.array = array;
        this.foreign = foreign;
        this.offset = offset;
    }

    internal interface IForeignMemory
    {
        ref byte First { get; }
    }

    public ref byte First
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(
            ref array is null ? ref foreign!.First : ref MemoryMarshal.GetArrayDataReference(array), offset);
    }

    /// <summary>Zeroed bytes. An array of cache lines reaches 128 GB and, unlike native memory, is collected.</summary>
    public static Storage Allocate(long bytes)
    {
        var lines = (HugePages.WithRoom(bytes) / CacheLine) + 1;
        if (lines > Array.MaxLength)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{bytes >> 30} GB of values cannot be held in one block. Map a file instead.");
        }
        // The pinned heap and the large object heap have separate allocation budgets, and using one up brings on a
        // full collection. A fit's scratch is pinned, so big data goes on the large object heap. There it seldom
        // moves, and if it does only its alignment is lost.
        var isLarge = bytes >= HugePages.LargeArray;
        var array = GC.AllocateArray<Line>((int)lines, pinned: isLarge && bytes < LargestPinned);
        return new Storage(array, null, isLarge ? HugePages.Align(array, bytes) : 0);
    }

    public static Storage Of(Array array) => new(array, null, 0);

    public static Storage Of(FileMapping mapping) => new(null, mapping, 0);

    public static Storage Of<T>(ReadOnlyMemory<T> memory) => MemoryMarshal.TryGetArray(memory, out var segment)
        ? new(segment.Array, null, (nint)segment.Offset * Unsafe.SizeOf<T>())
        : new(null, new CallersMemory<T>(memory), 0);

    /// <summary>Memory that the caller has pinned for as long as it is used.</summary>
    public static Storage At(nint address) => new(null, new PinnedMemory(address), 0);

    /// <summary>A rows x dimensions array's values, row after row.</summary>
    public static ReadOnlySpan<T> Flat<T>(T[,] values) => MemoryMarshal.CreateReadOnlySpan(
        ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(values)), values.Length);

    public Storage Skip(long bytes) => new(array, foreign, offset + (nint)bytes);

    [InlineArray(CacheLine / sizeof(long))]
    private struct Line
    {
        private long first;
    }

    private sealed unsafe class PinnedMemory(nint address) : IForeignMemory
    {
        public ref byte First => ref *(byte*)address;
    }

    private sealed class CallersMemory<T>(ReadOnlyMemory<T> memory) : IForeignMemory
    {
        public ref byte First => ref Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(memory.Span));
    }
}
