using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal.Data;

/// <summary>
/// The decoded values of one column of one row group, with a cursor on the current row. A row has one entry, or in a
/// list column one for each element. Copies share the values.
/// </summary>
/// <param name="values">The entries that are not null.</param>
/// <param name="levels">Where the nulls and the rows lie.</param>
internal sealed class ParquetColumn(Array values, ParquetLevels levels)
{
    private readonly TypeCode type = Type.GetTypeCode(values.GetType().GetElementType());

    // The current row, its first entry and first value, and how many values it has.
    private int row = -1, start, firstValue, present;

    /// <summary>The entries of the current row.</summary>
    public int Length { get; private set; }

    /// <summary>Whether the current row is null or an empty list.</summary>
    public bool IsNull => Length == 1 && present == 0;

    /// <summary>Another cursor at the same place.</summary>
    public ParquetColumn Copy() => (ParquetColumn)MemberwiseClone();

    /// <summary>Moves forward to a row of the group; false if there are not that many.</summary>
    public bool MoveTo(int target)
    {
        for (; row < target; row++)
        {
            (start, firstValue) = (start + Length, firstValue + present);
            if (start >= levels.Entries)
                return false;
            Length = levels.Lengths?[row + 1] ?? 1;
            present = Defined(Length);
        }
        return true;
    }

    /// <summary>Gives the entries of the current row, with NaN for nulls, and returns whether all are finite.</summary>
    public bool CopyTo(Span<double> numbers)
    {
        var areFinite = Widen(numbers[..present]);
        if (present == numbers.Length)
            return areFinite;
        for (int entry = numbers.Length - 1, value = present; entry >= 0; entry--)
            numbers[entry] = entry < Length && IsDefined(entry) ? numbers[--value] : double.NaN;
        return false;
    }

    public object? Value(int entry) => entry < Length && IsDefined(entry)
        ? values.GetValue(firstValue + (present == Length ? entry : Defined(entry)))
        : null;

    /// <summary>The current row's value, or its list as text.</summary>
    public object? Value() => levels.Lengths is null || IsNull
        ? Value(0)
        : $"[{string.Join(", ", Enumerable.Range(0, Length).Select(entry => ExternalReader.Text(Value(entry))))}]";

    private bool IsDefined(int entry) => present == Length || !levels.Nulls![start + entry];

    /// <summary>How many of the row's first entries are not null.</summary>
    private int Defined(int count) => levels.Nulls?.AsSpan(start, count).Count(false) ?? count;

    private bool Widen(Span<double> numbers) => type switch
    {
        TypeCode.Single => Widen<float>(numbers),
        TypeCode.Double => Widen<double>(numbers),
        TypeCode.SByte => Widen<sbyte>(numbers),
        TypeCode.Byte => Widen<byte>(numbers),
        TypeCode.Int16 => Widen<short>(numbers),
        TypeCode.UInt16 => Widen<ushort>(numbers),
        TypeCode.Int32 => Widen<int>(numbers),
        TypeCode.UInt32 => Widen<uint>(numbers),
        TypeCode.Int64 => Widen<long>(numbers),
        TypeCode.UInt64 => Widen<ulong>(numbers),
        _ => Widen<decimal>(numbers),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Widen<T>(Span<double> numbers) where T : INumberBase<T>
    {
        var stored = ((T[])values).AsSpan(firstValue, numbers.Length);
        var areFinite = true;
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = double.CreateTruncating(stored[i]);
            areFinite &= T.IsFinite(stored[i]);
        }
        return areFinite;
    }
}
