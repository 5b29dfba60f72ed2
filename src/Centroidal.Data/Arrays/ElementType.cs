using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Centroidal.Data;

/// <summary>The type of an array's values.</summary>
/// <param name="Kind">As in NumPy: f, i and u for numbers, b for booleans, U and S for text.</param>
/// <param name="Size">The bytes of one value.</param>
/// <param name="BigEndian">Whether the most significant byte comes first.</param>
internal sealed record ElementType(char Kind, int Size, bool BigEndian)
{
    public bool IsText => Kind is 'U' or 'S';

    /// <summary>Whether a float of two bytes is bfloat16, the upper half of a float32, and not float16.</summary>
    public bool IsBrainFloat { get; init; }

    /// <summary>Whether float32 holds every value.</summary>
    public bool IsSingle => Size <= 2 || (Kind == 'f' && Size == 4);

    /// <summary>
    /// Whether the values are floats or doubles in this machine's byte order, and need no conversion.
    /// </summary>
    public bool IsNative => Kind == 'f' && Size >= 4 && BigEndian != BitConverter.IsLittleEndian;

    public bool IsSupported => Kind switch
    {
        'f' => Size is 2 or 4 or 8,
        'i' or 'u' => Size is 1 or 2 or 4 or 8,
        'b' => Size == 1,
        _ => IsText && Size > 0,
    };

    public string Name => Kind switch
    {
        'f' => IsBrainFloat ? "bfloat16" : $"float{8 * Size}",
        'i' => $"int{8 * Size}",
        'u' => $"uint{8 * Size}",
        'b' => "bool",
        _ => "text",
    };

    /// <summary>
    /// Converts numbers to floats if <see cref="IsSingle"/>, else to doubles. May overwrite the source.
    /// </summary>
    public void Convert(Span<byte> source, Span<byte> target)
    {
        if (Size > 1 && BigEndian == BitConverter.IsLittleEndian)
            Swap(source);
        var singles = MemoryMarshal.Cast<byte, float>(target);
        var doubles = MemoryMarshal.Cast<byte, double>(target);
        var count = source.Length / Size;
        switch (Kind, Size)
        {
            case ('f', 4 or 8):
                source.CopyTo(target);
                break;
            case ('u' or 'b', 1):
                for (var i = 0; i < count; i++)
                    singles[i] = source[i];
                break;
            case (_, 1 or 2):
                for (var i = 0; i < count; i++)
                    singles[i] = Small(source[(i * Size)..]);
                break;
            default:
                for (var i = 0; i < count; i++)
                    doubles[i] = Large(source[(i * Size)..]);
                break;
        }
    }

    public string Text(ReadOnlySpan<byte> value) =>
        (Kind == 'S' ? TextEncoding.Decode(value) : new UTF32Encoding(BigEndian, false).GetString(value)).TrimEnd('\0');

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Small(ReadOnlySpan<byte> bytes) => Size == 1 ? (sbyte)bytes[0] : Kind switch
    {
        'f' when IsBrainFloat => BitConverter.Int32BitsToSingle(MemoryMarshal.Read<ushort>(bytes) << 16),
        'f' => (float)MemoryMarshal.Read<Half>(bytes),
        'i' => MemoryMarshal.Read<short>(bytes),
        _ => MemoryMarshal.Read<ushort>(bytes),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Large(ReadOnlySpan<byte> bytes) => (Kind, Size) switch
    {
        ('i', 4) => MemoryMarshal.Read<int>(bytes),
        ('u', 4) => MemoryMarshal.Read<uint>(bytes),
        ('i', _) => MemoryMarshal.Read<long>(bytes),
        _ => (double)MemoryMarshal.Read<ulong>(bytes),
    };

    private void Swap(Span<byte> bytes)
    {
        if (Size == 2)
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes));
        else if (Size == 4)
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
        else
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
    }
}
