using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

// Points copied from other kinds of number and from the caller's own objects, and copied back out. The constraints
// refuse, at compile time, a type that is not a number.
public abstract partial class Points
{
    /// <summary>Copies numbers of any type, row after row.</summary>
    /// <returns>Floats for <see cref="float"/> and <see cref="Half"/>, and doubles for every other type.</returns>
    public static Points From<T>(ReadOnlySpan<T> values, int dimensions) where T : INumber<T>
    {
        RequireShape<double>(dimensions);
        var points = Allocate(WholeRows(values.Length, dimensions), dimensions, IsNarrow<T>());
        var converted = new double[dimensions];
        for (var row = 0; row < points.Count; row++)
        {
            for (var column = 0; column < dimensions; column++)
                converted[column] = double.CreateSaturating(values[(row * dimensions) + column]);
            points.WriteRow(row, converted);
        }
        return points;
    }

    /// <summary>Copies a rows x dimensions array of numbers of any type.</summary>
    /// <inheritdoc cref="From{T}(ReadOnlySpan{T}, int)"/>
    public static Points From<T>(T[,] values) where T : INumber<T>
    {
        ArgumentNullException.ThrowIfNull(values);
        return From(Storage.Flat(values), values.GetLength(1));
    }

    /// <summary>Copies rows of integers as doubles.</summary>
    [OverloadResolutionPriority(1)]
    public static Points<double> From<T>(IEnumerable<IReadOnlyList<T>> rows) where T : IBinaryInteger<T> =>
        From(Converted<T, double>(rows));

    /// <summary>Copies rows of decimals as doubles.</summary>
    public static Points<double> From(IEnumerable<decimal[]> rows) => From(Converted<decimal, double>(rows));

    /// <summary>Copies rows of half-precision numbers as floats.</summary>
    public static Points<float> From(IEnumerable<Half[]> rows) => From(Converted<Half, float>(rows));

    /// <summary>Copies a row from each item, as in <c>From(customers, c => [c.Age, c.Income])</c>.</summary>
    [OverloadResolutionPriority(2)]
    public static Points<double> From<TItem>(IEnumerable<TItem> items, Func<TItem, double[]> row) =>
        From(Selected(items, row));

    /// <summary>Copies a row from each item, as in <c>From(documents, d => d.Embedding)</c>.</summary>
    [OverloadResolutionPriority(1)]
    public static Points<float> From<TItem>(IEnumerable<TItem> items, Func<TItem, ReadOnlyMemory<float>> row) =>
        From(Selected(items, row));

    /// <summary>Copies a row of numbers of any type from each item.</summary>
    /// <inheritdoc cref="From{T}(ReadOnlySpan{T}, int)"/>
    public static Points From<TItem, T>(IEnumerable<TItem> items, Func<TItem, IReadOnlyList<T>> row)
        where T : INumber<T> => IsNarrow<T>()
            ? From(Converted<T, float>(Selected(items, row)))
            : From(Converted<T, double>(Selected(items, row)));

    /// <summary>A copy of each row, in order.</summary>
    public double[][] ToArray() => Array.ConvertAll(Numbering.Identity(Count), GetRow);

    /// <summary>Gives <c>foreach</c> a copy of each row.</summary>
    public IEnumerator<double[]> GetEnumerator() => Enumerable.Range(0, Count).Select(GetRow).GetEnumerator();

    private static bool IsNarrow<T>() => typeof(T) == typeof(float) || typeof(T) == typeof(Half);

    private static IEnumerable<TRow> Selected<TItem, TRow>(IEnumerable<TItem> items, Func<TItem, TRow> row)
    {
        ArgumentNullException.ThrowIfNull(items);
        ArgumentNullException.ThrowIfNull(row);
        return items.Select(row);
    }

    /// <summary>A null row becomes an empty one, which the check of the rows' lengths then names.</summary>
    private static IEnumerable<TTo[]> Converted<TFrom, TTo>(IEnumerable<IReadOnlyList<TFrom>> rows)
        where TFrom : INumber<TFrom>
        where TTo : INumber<TTo>
    {
        ArgumentNullException.ThrowIfNull(rows);
        return rows.Select(row => row?.Select(TTo.CreateSaturating).ToArray() ?? []);
    }
}
