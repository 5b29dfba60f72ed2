using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace Centroidal.Data;

/// <summary>One column of one row group, with a cursor. A row has one entry, or a list's worth.</summary>
internal sealed class ParquetColumn
{
    private readonly DataField field;
    private readonly Array values;

    // For each entry: how much of its path is not null, and whether it continues the row. Nulls take no value.
    private readonly int[]? definitions, repetitions;
    private readonly int[] valueOf;
    private int start;

    public ParquetColumn(ParquetRowGroupReader group, DataField field)
    {
        this.field = field;
        var entries = checked((int)group.GetMetadata(field)!.MetaData!.NumValues);
        definitions = field.MaxDefinitionLevel > 0 ? new int[entries] : null;
        repetitions = field.MaxRepetitionLevel > 0 ? new int[entries] : null;
        values = Array.CreateInstance(field.ClrType, entries);
        typeof(ParquetColumn).GetMethod(nameof(Read), BindingFlags.NonPublic | BindingFlags.Instance)!
            .MakeGenericMethod(field.ClrType).Invoke(this, BindingFlags.DoNotWrapExceptions, null, [group], null);
        valueOf = new int[entries];
        for (int entry = 0, value = 0; entry < entries; entry++)
            valueOf[entry] = definitions is null || definitions[entry] == field.MaxDefinitionLevel ? value++ : -1;
        IsNumeric = HoldsNumbers(field);
    }

    public bool IsNumeric { get; }

    /// <summary>The entries of the current row.</summary>
    public int Length { get; private set; }

    /// <summary>Whether the current row is null or an empty list.</summary>
    public bool IsNull => Length == 1 && valueOf[start] < 0;

    public static bool HoldsNumbers(DataField field) =>
        Type.GetTypeCode(field.ClrType) is >= TypeCode.SByte and <= TypeCode.Decimal || field.ClrType == typeof(Half);

    public static bool FitsSingle(DataField field) => field.ClrType == typeof(Half)
        || Type.GetTypeCode(field.ClrType) is (>= TypeCode.SByte and <= TypeCode.UInt16) or TypeCode.Single;

    public bool Next()
    {
        start += Length;
        for (Length = 1; start + Length < repetitions?.Length && repetitions[start + Length] > 0;)
            Length++;
        return start < valueOf.Length;
    }

    public double Number(int entry) => valueOf[start + entry] is >= 0 and var index
        ? values switch
        {
            float[] singles => singles[index],
            double[] doubles => doubles[index],
            Half[] halves => (double)halves[index],
            _ => Convert.ToDouble(values.GetValue(index), null),
        }
        : double.NaN;

    public string Text(int entry) =>
        valueOf[start + entry] is >= 0 and var index ? Library.Text(values.GetValue(index)) : "";

    public string Text() => repetitions is null || IsNull
        ? Text(0)
        : $"[{string.Join(", ", Enumerable.Range(0, Length).Select(Text))}]";

    private void Read<T>(ParquetRowGroupReader group) where T : struct => group.ReadRawAsync<T>(
        field, (T[])values, Levels(definitions), Levels(repetitions), default).AsTask().GetAwaiter().GetResult();

    private static Memory<int>? Levels(int[]? levels) => levels is null ? default(Memory<int>?) : levels;
}
