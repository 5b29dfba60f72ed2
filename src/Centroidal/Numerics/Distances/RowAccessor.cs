using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>The rows of a view with their address looked up once, for loops that spend few cycles on each.</summary>
/// <remarks>Nothing is checked: the caller keeps indices below the number of rows.</remarks>
internal readonly ref struct RowAccessor
{
    private readonly ref byte first;
    private readonly double[]? scales;
    private readonly nint rowBytes;
    private readonly int length;
    private readonly bool isSingle;

    [MethodImpl(Compile.Inline)]
    public RowAccessor(Points points, double[]? scales)
    {
        first = ref points.Start(0, points.IsSingle);
        this.scales = scales;
        rowBytes = (nint)points.RowBytes;
        length = points.Dimensions;
        isSingle = points.IsSingle;
    }

    [MethodImpl(Compile.Inline)]
    private RowAccessor(ref byte first, nint rowBytes, int length, bool isSingle)
    {
        this.first = ref first;
        this.rowBytes = rowBytes;
        this.length = length;
        this.isSingle = isSingle;
    }

    /// <summary>
    /// The same accessor, for <see cref="MetricView.IsPlainSingle"/> rows. Its precision and scale are constants, so an
    /// inlined loop compiles without tests or scaling.
    /// </summary>
    public RowAccessor PlainSingles
    {
        [MethodImpl(Compile.Inline)]
        get => new(ref first, rowBytes, length, isSingle: true);
    }

    public Row this[int row]
    {
        [MethodImpl(Compile.Inline)]
        get => new(ref Unsafe.Add(ref first, row * rowBytes), length, isSingle, scales is null ? 1 : scales[row]);
    }

    /// <summary>
    /// Asks for bytes that will be read soon. Only a hint, so memory that moves meanwhile does no harm.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe void Prefetch(void* start, nint bytes)
    {
        for (nint i = 0; Sse.IsSupported && i < bytes; i += 64)
            Sse.Prefetch0((byte*)start + i);
    }

    [MethodImpl(Compile.Inline)]
    public static unsafe void Prefetch(void* line)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(line);
    }

    [MethodImpl(Compile.Hot)]
    public static unsafe void Prefetch(ref byte start, long bytes) =>
        Prefetch(Unsafe.AsPointer(ref start), (nint)bytes);

    [MethodImpl(Compile.Inline)]
    public static void Prefetch(ref double start, long bytes) =>
        Prefetch(ref Unsafe.As<double, byte>(ref start), bytes);

    [MethodImpl(Compile.Inline)]
    public unsafe void Prefetch(int row) => Prefetch(Address(row), rowBytes + (rowBytes > 64 ? 63 : 0));

    /// <summary>
    /// A row's address. It may only be prefetched, never read, since the collector can move the rows.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public unsafe byte* Address(int row) => (byte*)Unsafe.AsPointer(ref first) + (row * rowBytes);
}
