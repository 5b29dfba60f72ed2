using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;

namespace Centroidal.Data;

/// <summary>
/// The decoded values of one column of one row group, with a cursor on the current row. A row has one entry, or in a
/// list column one for each element. Copies share the values.
/// </summary>
internal sealed class ParquetColumn
{
    private readonly DataField field;
    private readonly TypeCode type;
    private readonly Array values;
    private readonly int entries;

    /// <summary>
    /// Parquet's definition level for each entry, which is below the maximum for a null; or null if no entry is. A null
    /// entry has no slot among the values.
    /// </summary>
    private readonly int[]? definitions;

    /// <summary>For a list, the entries of each row.</summary>
    private readonly List<int>? lengths;

    // The current row, its first entry and first value, and how many values it has.
    private int row = -1, start, firstValue, present;

    public ParquetColumn(ParquetRowGroupReader group, DataField field, Levels levels)
    {
        (this.field, type) = (field, Type.GetTypeCode(field.ClrType));
        entries = checked((int)group.GetMetadata(field)!.MetaData!.NumValues);
        var defined = field.MaxDefinitionLevel > 0 ? levels.Definitions(entries) : default(Memory<int>?);
        var repeated = field.MaxRepetitionLevel > 0 ? levels.Repetitions(entries) : default(Memory<int>?);
        values = (Array)typeof(ParquetColumn).GetMethod(nameof(Read), BindingFlags.NonPublic | BindingFlags.Instance)!
            .MakeGenericMethod(field.ClrType)
            .Invoke(this, BindingFlags.DoNotWrapExceptions, null, [group, defined, repeated], null)!;
        if (defined?.Span.ContainsAnyExcept(field.MaxDefinitionLevel) == true)
            definitions = defined.Value.ToArray();
        lengths = repeated is null ? null : Lengths(repeated.Value.Span);
    }

    /// <summary>The entries of the current row.</summary>
    public int Length { get; private set; }

    /// <summary>Whether the current row is null or an empty list.</summary>
    public bool IsNull => Length == 1 && present == 0;

    /// <summary>Whether a field is numeric. Parquet.Net gives times of day as integers, and those are not.</summary>
    public static bool HoldsNumbers(DataField field) =>
        field is not TimeDataField && Type.GetTypeCode(field.ClrType) is >= TypeCode.SByte and <= TypeCode.Decimal;

    public static bool FitsSingle(DataField field) =>
        Type.GetTypeCode(field.ClrType) is (>= TypeCode.SByte and <= TypeCode.UInt16) or TypeCode.Single;

    /// <summary>Another cursor at the same place.</summary>
    public ParquetColumn Copy() => (ParquetColumn)MemberwiseClone();

    /// <summary>Moves forward to a row of the group; false if there are not that many.</summary>
    public bool MoveTo(int target)
    {
        for (; row < target; row++)
        {
            (start, firstValue) = (start + Length, firstValue + present);
            if (start >= entries)
                return false;
            Length = lengths?[row + 1] ?? 1;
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

    public string Text(int entry) => !IsDefined(entry) ? "" : ValueOf(entry) switch
    {
        var count when field is TimeDataField time => ExternalReader.Text(TimeSpan.FromTicks(time.Precision switch
        {
            TimeUnitPrecision.Millis => Convert.ToInt64(count, null) * TimeSpan.TicksPerMillisecond,
            TimeUnitPrecision.Micros => Convert.ToInt64(count, null) * TimeSpan.TicksPerMicrosecond,
            _ => Convert.ToInt64(count, null) / TimeSpan.NanosecondsPerTick,
        })),
        var value => ExternalReader.Text(value),
    };

    public string Text() => lengths is null || IsNull
        ? Text(0)
        : $"[{string.Join(", ", Enumerable.Range(0, Length).Select(Text))}]";

    /// <summary>A repetition level of 0 starts a row.</summary>
    private static List<int> Lengths(ReadOnlySpan<int> repetitions)
    {
        var lengths = new List<int>();
        for (; !repetitions.IsEmpty; repetitions = repetitions[lengths[^1]..])
            lengths.Add(repetitions[1..].IndexOf(0) is >= 0 and var continued ? continued + 1 : repetitions.Length);
        return lengths;
    }

    private bool IsDefined(int entry) => present == Length || definitions![start + entry] == field.MaxDefinitionLevel;

    private object? ValueOf(int entry) => values.GetValue(firstValue + (present == Length ? entry : Defined(entry)));

    /// <summary>How many of the row's first entries are not null.</summary>
    private int Defined(int count) => definitions?.AsSpan(start, count).Count(field.MaxDefinitionLevel) ?? count;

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

    private T[] Read<T>(ParquetRowGroupReader group, Memory<int>? defined, Memory<int>? repeated) where T : struct
    {
        var read = HugePages.Array<T>(entries);
        group.ReadRawAsync<T>(field, read, defined, repeated, default).AsTask().GetAwaiter().GetResult();
        return read;
    }

    /// <summary>
    /// Buffers for the definition and repetition level that Parquet.Net gives for every entry. Together they take twice
    /// the space of float values, so all columns of one reader reuse them.
    /// </summary>
    internal sealed class Levels
    {
        private int[] definitions = [], repetitions = [];

        public Memory<int> Definitions(int count) => Zeroed(ref definitions, count);

        public Memory<int> Repetitions(int count) => Zeroed(ref repetitions, count);

        private static Memory<int> Zeroed(ref int[] levels, int count)
        {
            if (levels.Length < count)
                levels = HugePages.Array<int>(count);
            else
                Array.Clear(levels, 0, count);
            return levels.AsMemory(0, count);
        }
    }
}
