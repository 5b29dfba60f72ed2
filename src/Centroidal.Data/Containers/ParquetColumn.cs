using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace Centroidal.Data;

/// <summary>
/// One column of one row group, with a cursor. A row has one entry, or a list's worth. Cursors share the values.
/// </summary>
internal sealed class ParquetColumn
{
    private readonly DataField field;
    private readonly Array values;
    private readonly int entries;

    // For each entry: how much of its path is not null, and whether it continues the row. Nulls take no value.
    private readonly int[]? definitions, repetitions;

    // The current row's first entry and first value, and how many values it has.
    private int start, firstValue, present;

    public ParquetColumn(ParquetRowGroupReader group, DataField field)
    {
        this.field = field;
        entries = checked((int)group.GetMetadata(field)!.MetaData!.NumValues);
        definitions = field.MaxDefinitionLevel > 0 ? new int[entries] : null;
        repetitions = field.MaxRepetitionLevel > 0 ? new int[entries] : null;
        values = Array.CreateInstance(field.ClrType, entries);
        typeof(ParquetColumn).GetMethod(nameof(Read), BindingFlags.NonPublic | BindingFlags.Instance)!
            .MakeGenericMethod(field.ClrType).Invoke(this, BindingFlags.DoNotWrapExceptions, null, [group], null);
        if (!definitions.AsSpan().ContainsAnyExcept(field.MaxDefinitionLevel))
            definitions = null;
        IsNumeric = HoldsNumbers(field);
    }

    public bool IsNumeric { get; }

    /// <summary>The entries of the current row.</summary>
    public int Length { get; private set; }

    /// <summary>Whether the current row is null or an empty list.</summary>
    public bool IsNull => Length == 1 && present == 0;

    public static bool HoldsNumbers(DataField field) =>
        Type.GetTypeCode(field.ClrType) is >= TypeCode.SByte and <= TypeCode.Decimal || field.ClrType == typeof(Half);

    public static bool FitsSingle(DataField field) => field.ClrType == typeof(Half)
        || Type.GetTypeCode(field.ClrType) is (>= TypeCode.SByte and <= TypeCode.UInt16) or TypeCode.Single;

    /// <summary>Another cursor at the same place.</summary>
    public ParquetColumn Copy() => (ParquetColumn)MemberwiseClone();

    public bool Next()
    {
        (start, firstValue) = (start + Length, firstValue + present);
        if (start >= entries)
            return false;
        var continued = repetitions is null ? 0 : repetitions.AsSpan(start + 1).IndexOf(0);
        Length = continued < 0 ? entries - start : continued + 1;
        present = Defined(Length);
        return true;
    }

    public double Number(int entry) => ValueOf(entry) is >= 0 and var index
        ? values switch
        {
            float[] singles => singles[index],
            double[] doubles => doubles[index],
            Half[] halves => (double)halves[index],
            _ => Convert.ToDouble(values.GetValue(index), null),
        }
        : double.NaN;

    public string Text(int entry) =>
        ValueOf(entry) is >= 0 and var index ? Library.Text(values.GetValue(index)) : "";

    public string Text() => repetitions is null || IsNull
        ? Text(0)
        : $"[{string.Join(", ", Enumerable.Range(0, Length).Select(Text))}]";

    /// <summary>How many of the row's first entries are not null.</summary>
    private int Defined(int count) => definitions?.AsSpan(start, count).Count(field.MaxDefinitionLevel) ?? count;

    private int ValueOf(int entry) => present == Length ? firstValue + entry
        : definitions![start + entry] == field.MaxDefinitionLevel ? firstValue + Defined(entry) : -1;

    private void Read<T>(ParquetRowGroupReader group) where T : struct => group.ReadRawAsync<T>(
        field, (T[])values, Levels(definitions), Levels(repetitions), default).AsTask().GetAwaiter().GetResult();

    private static Memory<int>? Levels(int[]? levels) => levels is null ? default(Memory<int>?) : levels;
}
