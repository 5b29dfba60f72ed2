using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Centroidal.ML;

/// <summary>Takes the rows of an <see cref="IDataView"/>, such as a <c>DataFrame</c>, to any method.</summary>
public static class DataViewPoints
{
    /// <summary>Copies columns of numbers, or of vectors of numbers, side by side.</summary>
    /// <param name="data">The view, which is read once.</param>
    /// <param name="columns">The columns, in order. By default Features if there is one, and otherwise all.</param>
    /// <returns>
    /// Rows of float if every column is, and otherwise of double. A null cell is NaN, which a method refuses unless
    /// <see cref="PipelineOptions.FillValues"/> replaces it. Sparse vectors give sparse rows, if the first row stores at
    /// most a quarter of its values.
    /// </returns>
    /// <exception cref="ClusteringException">A column is absent, or does not hold numbers.</exception>
    public static Points ToPoints(this IDataView data, params string[] columns)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(columns);
        if (columns.Length == 0)
        {
            string[] all = [.. NumericColumn.NamesIn(data.Schema)];
            columns = all.Contains("Features") ? ["Features"] : all;
        }
        var chosen = Array.ConvertAll(columns, name => new NumericColumn(data, name));
        return Array.TrueForAll(chosen, column => column.ItemType == NumberDataViewType.Single)
            ? Read<float>(data, chosen)
            : Read<double>(data, chosen);
    }

    private static Points<T> Read<T>(IDataView data, NumericColumn[] columns)
        where T : struct, IFloatingPointIeee754<T>
    {
        var rows = new RowList<T>(columns.Sum(column => column.Width), data.GetRowCount());
        using var cursor = data.GetRowCursor(columns.Select(column => column.Column).DistinctBy(each => each.Index));
        var readers = Array.ConvertAll(columns, column => column.Open<T>(cursor));
        while (cursor.MoveNext())
        {
            foreach (var read in readers)
                read(rows);
            rows.EndRow();
        }
        return rows.ToPoints();
    }
}
