using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Centroidal.ML;

/// <summary>Writes one column of a cursor's current row into a span of the column's width.</summary>
internal delegate void ColumnReader<T>(Span<T> target);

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

    public ColumnReader<T> Open<T>(DataViewRow row) where T : struct, IFloatingPointIeee754<T>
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
        return frameColumn is not { NullCount: > 0 } ? read : target =>
        {
            if (frameColumn[row.Position] is null)
                target.Fill(T.NaN);
            else
                read(target);
        };
    }

    private ColumnReader<T> Open<TSource, T>(DataViewRow row)
        where TSource : struct, INumberBase<TSource>
        where T : struct, INumberBase<T>
    {
        if (Column.Type is not VectorDataViewType)
        {
            var (getValue, value) = (row.GetGetter<TSource>(Column), default(TSource));
            return target =>
            {
                getValue(ref value);
                target[0] = T.CreateTruncating(value);
            };
        }
        var (getVector, vector) = (row.GetGetter<VBuffer<TSource>>(Column), default(VBuffer<TSource>));
        var dense = typeof(TSource) == typeof(T) ? null : new TSource[Width];
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (Span<T> target) =>
        {
            getVector(ref vector);
            if (vector.Length != Width)
            {
                throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                    $"Row {row.Position + 1} has {vector.Length} values in column '{Column.Name}', not {Width}. " +
                    "Give every row the same length.");
            }
            // Copying fills in the zeros of a sparse vector.
            vector.CopyTo(dense ?? MemoryMarshal.Cast<T, TSource>(target));
            for (var i = 0; i < dense?.Length; i++)
                target[i] = T.CreateTruncating(dense[i]);
        };
    }
}
