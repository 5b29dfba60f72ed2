using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Centroidal.ML;

/// <summary>A view's column of numbers, or of vectors of numbers that all have one size.</summary>
internal sealed class NumericColumn
{
    private readonly DataFrameColumn? frameColumn;

    /// <exception cref="ClusteringException">There is no such column, or it is of another type.</exception>
    public NumericColumn(IDataView data, string name)
    {
        Column = data.Schema.GetColumnOrNull(name) ?? throw new ClusteringException(DiagnosticCode.UnknownColumn,
            $"There is no column '{name}'. Choose from {string.Join(", ", NamesIn(data.Schema))}.");
        var vector = Column.Type as VectorDataViewType;
        (ItemType, Width) = (vector?.ItemType ?? Column.Type, vector?.Size ?? 1);
        if (ItemType is not NumberDataViewType)
        {
            throw new ClusteringException(DiagnosticCode.NotANumber,
                $"Column '{name}' holds {Column.Type}, not numbers. Encode it, or name only the columns of numbers.");
        }
        if (Width == 0)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The vectors in column '{name}' have no fixed size. Give them one, as with [VectorType(384)].");
        }
        frameColumn = (data as DataFrame)?.Columns[name];
    }

    public DataViewSchema.Column Column { get; }

    public DataViewType ItemType { get; }

    public int Width { get; }

    public static IEnumerable<string> NamesIn(DataViewSchema schema) =>
        schema.Where(column => !column.IsHidden).Select(column => column.Name);

    /// <summary>Returns what adds this column of the cursor's current row to a list.</summary>
    public Action<RowList<T>> Open<T>(DataViewRow row) where T : struct, IFloatingPointIeee754<T>
    {
        var read = Type.GetTypeCode(ItemType.RawType) switch
        {
            TypeCode.Single => Open<float, T>(row),
            TypeCode.Double => Open<double, T>(row),
            TypeCode.SByte => Open<sbyte, T>(row),
            TypeCode.Byte => Open<byte, T>(row),
            TypeCode.Int16 => Open<short, T>(row),
            TypeCode.UInt16 => Open<ushort, T>(row),
            TypeCode.Int32 => Open<int, T>(row),
            TypeCode.UInt32 => Open<uint, T>(row),
            TypeCode.Int64 => Open<long, T>(row),
            _ => Open<ulong, T>(row),
        };
        // A data frame's cursor gives 0 for a null integer, which would pass for a measurement.
        return frameColumn is not { NullCount: > 0 } ? read : rows =>
        {
            if (frameColumn[row.Position] is null)
                rows.Add(Width, [.. Enumerable.Repeat(T.NaN, Width)]);
            else
                read(rows);
        };
    }

    private Action<RowList<T>> Open<TSource, T>(DataViewRow row)
        where TSource : struct, INumberBase<TSource>
        where T : struct, INumberBase<T>
    {
        if (Column.Type is not VectorDataViewType)
        {
            var (getValue, value) = (row.GetGetter<TSource>(Column), default(TSource));
            return rows =>
            {
                getValue(ref value);
                rows.Add(1, [T.CreateTruncating(value)]);
            };
        }
        var (getVector, vector) = (row.GetGetter<VBuffer<TSource>>(Column), default(VBuffer<TSource>));
        var converted = typeof(TSource) == typeof(T) ? null : new T[Width];
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (RowList<T> rows) =>
        {
            getVector(ref vector);
            if (vector.Length != Width)
            {
                throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                    $"Row {row.Position + 1} has {vector.Length} values in column '{Column.Name}', not {Width}. " +
                    "Give every row the same length.");
            }
            var stored = vector.GetValues();
            for (var i = 0; converted is not null && i < stored.Length; i++)
                converted[i] = T.CreateTruncating(stored[i]);
            var values = converted is null ? MemoryMarshal.Cast<TSource, T>(stored) : converted;
            rows.Add(Width, values[..stored.Length], vector.GetIndices());
        };
    }
}
