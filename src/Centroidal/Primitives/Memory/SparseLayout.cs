using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>
/// Where the values of compressed sparse rows belong: row i has those from starts[i] up to starts[i + 1], and the same
/// range of columns gives their places, in rising order.
/// </summary>
/// <param name="starts">An integer for each row, and one more.</param>
/// <param name="columns">An integer for each value.</param>
/// <param name="length">The number of values.</param>
internal sealed class SparseLayout(Storage starts, Storage columns, int length)
{
    public ReadOnlySpan<int> Columns
    {
        [MethodImpl(Compile.Inline)]
        get => MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, int>(ref columns.First), length);
    }

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<int> Starts(int rows) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, int>(ref starts.First), rows + 1);

    /// <summary>The layout of the rows from one on, among the same values.</summary>
    public SparseLayout Skip(int rows) => new(starts.Skip((long)rows * sizeof(int)), columns, length);
}

/// <summary>Sparse rows with their addresses looked up once, each with its scale if there are any.</summary>
/// <remarks>A row's range is checked on every read, since the starts may be the caller's memory.</remarks>
internal readonly ref struct SparseAccessor
{
    private readonly ReadOnlySpan<int> starts, columns;
    private readonly ref byte values;
    private readonly double[]? scales;
    private readonly bool isSingle;

    [MethodImpl(Compile.Inline)]
    public SparseAccessor(SparseLayout layout, int count, ref byte values, bool isSingle, double[]? scales)
    {
        starts = layout.Starts(count);
        columns = layout.Columns;
        this.values = ref values;
        this.scales = scales;
        this.isSingle = isSingle;
    }

    public SparseRow this[int row]
    {
        [MethodImpl(Compile.Inline)]
        get
        {
            var first = starts[row];
            var places = columns[first..starts[row + 1]];
            ref var start = ref Unsafe.Add(ref values, (nint)first << (isSingle ? 2 : 3));
            return new SparseRow(places, new Row(ref start, places.Length, isSingle, scales is null ? 1 : scales[row]));
        }
    }
}
