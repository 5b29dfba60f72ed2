using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal.Data;

/// <summary>
/// Reads consecutive rows of a binary array. Rows already in the machine's float format are read straight into the
/// target, and others through a buffer.
/// </summary>
internal sealed class ArrayReader(Source source, ArrayLayout layout, long firstRow) : IDisposable
{
    /// <summary>The size of one read: small enough to be converted and checked while still in the cache.</summary>
    private const int BlockBytes = 1 << 18;

    private readonly Stream stream =
        source.Open(layout.Offset + (layout.IsColumnMajor ? 0 : firstRow * layout.RowBytes));

    private byte[] raw = [], strip = [];

    public long NextRow { get; private set; } = firstRow;

    /// <summary>
    /// The rows in one block. A column-major file costs a read for each column of a block, so its blocks have more
    /// rows.
    /// </summary>
    public int BlockRows { get; } = Math.Max(
        BlockBytes / layout.RowBytes, layout.IsColumnMajor ? Math.Clamp((8 << 20) / layout.RowBytes, 1, 1024) : 1);

    /// <summary>Fills rows of the array's width and precision.</summary>
    /// <returns>Whether every value is finite.</returns>
    public bool Read(Points target, CancellationToken cancellation)
    {
        var finite = true;
        for (int row = 0, count; row < target.Count; row += count)
        {
            cancellation.ThrowIfCancellationRequested();
            count = Math.Min(BlockRows, target.Count - row);
            var bytes =
                MemoryMarshal.CreateSpan(ref target.Start(row, target.IsSingle), (int)(count * target.RowBytes));
            if (layout.Type.IsNative && !layout.IsColumnMajor && layout.RowPrefix == 0)
            {
                source.Fill(stream, bytes);
                NextRow += count;
            }
            else
            {
                layout.Type.Convert(ReadRaw(count), bytes);
            }
            finite &= layout.Type.Kind != 'f' || AllFinite(bytes, target.IsSingle);
        }
        return finite;
    }

    /// <summary>The values of the next rows in the file's type, row after row; valid until the next call.</summary>
    public Span<byte> ReadRaw(int count)
    {
        var length = count * layout.RowBytes;
        if (raw.Length < length)
            raw = new byte[length];
        if (layout.IsColumnMajor)
            Transpose(count);
        else
            source.Fill(stream, raw.AsSpan(0, length));
        if (layout.RowPrefix > 0)
            RemovePrefixes(count);
        NextRow += count;
        return raw.AsSpan(0, length - (count * layout.RowPrefix));
    }

    public void Dispose() => stream.Dispose();

    /// <summary>
    /// Tests eight bytes at a time. NaN and infinity are the values whose exponent bits are all ones, and only for
    /// those does adding one to the exponent carry into the sign bit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AllFinite(ReadOnlySpan<byte> bytes, bool single)
    {
        var exponents = single ? 0x7F800000_7F800000UL : 0x7FF00000_00000000UL;
        var ones = single ? 0x00800000_00800000UL : 0x00100000_00000000UL;
        ulong carries = 0;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
            carries |= (word & exponents) + ones;
        return (carries & (exponents + ones)) == 0
            && (bytes.Length % sizeof(ulong) == 0 || float.IsFinite(MemoryMarshal.Read<float>(bytes[^4..])));
    }

    private void Transpose(int count)
    {
        var size = layout.Type.Size;
        if (strip.Length < count * size)
            strip = new byte[count * size];
        for (var column = 0; column < layout.Width; column++)
        {
            stream.Position = layout.Offset + (((layout.StoredColumn(column) * layout.Rows) + NextRow) * size);
            source.Fill(stream, strip.AsSpan(0, count * size));
            for (var row = 0; row < count; row++)
                strip.AsSpan(row * size, size).CopyTo(raw.AsSpan((row * layout.RowBytes) + (column * size)));
        }
    }

    private void RemovePrefixes(int count)
    {
        var valueBytes = layout.RowBytes - layout.RowPrefix;
        for (var row = 0; row < count; row++)
        {
            var stored = raw.AsSpan(row * layout.RowBytes, layout.RowBytes);
            if (BinaryPrimitives.ReadInt32LittleEndian(stored) != layout.Width)
            {
                throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{source.Name}, row {NextRow + row + 1}: the vector does not have the first one's length, " +
                    $"{layout.Width}. The file is damaged, or in another format; save it again.");
            }
            stored[layout.RowPrefix..].CopyTo(raw.AsSpan(row * valueBytes));
        }
    }
}
