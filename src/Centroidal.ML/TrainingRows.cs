using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Centroidal.ML;

/// <summary>Reads a trainer's features and weights, in one pass since a view need not repeat its order.</summary>
internal static class TrainingRows
{
    /// <summary>The rows whose features and weight are all finite, and the number of others.</summary>
    public static (Points<float> Points, long Skipped) Read(IDataView data, string featureName, string? weightName)
    {
        var features = new NumericColumn(data, featureName);
        if (features.Column.Type is not VectorDataViewType || features.ItemType != NumberDataViewType.Single)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"Column '{featureName}' holds {features.Column.Type}, and ML.NET scores only vectors of Single. " +
                "Make it one with Concatenate or ConvertType.");
        }
        var weight = weightName is null ? null : new NumericColumn(data, weightName);
        if (weight is { Width: > 1 })
        {
            throw new ClusteringException(DiagnosticCode.InvalidWeight,
                $"Column '{weightName}' holds {weight.Width} values in a row. Name a column with one weight for each.");
        }

        var (rows, weights) = (new RowList<float>(features.Width, data.GetRowCount()), new List<double>());
        using var cursor = data.GetRowCursor(weight is null ? [features.Column] : [features.Column, weight.Column]);
        var (readFeatures, readWeight) = (features.Open<float>(cursor), weight?.Open<double>(cursor));
        var (cell, skipped) = (new RowList<double>(1, null), 0L);
        while (cursor.MoveNext())
        {
            readFeatures(rows);
            readWeight?.Invoke(cell);
            // A sparse vector of one weight stores nothing for 0.
            var value = weight is null ? 1 : cell.Row is [var stored] ? stored : 0;
            cell.EndRow(keep: false);
            if (value < 0)
            {
                throw new ClusteringException(DiagnosticCode.InvalidWeight,
                    $"Row {cursor.Position + 1} has a negative weight in column '{weightName}'. Make it 0 or more.");
            }
            var isFinite = double.IsFinite(value) && IsFinite(rows.Row);
            rows.EndRow(keep: isFinite);
            if (!isFinite)
                skipped++;
            else if (weight is not null)
                weights.Add(value);
        }

        var points = rows.ToPoints();
        if (points.Count == 0 && skipped > 0)
        {
            throw new ClusteringException(DiagnosticCode.MissingCell,
                "Every row has a missing or infinite value. Fill them first, as with ReplaceMissingValues.");
        }
        return (weights.Count == 0 ? points : points.WithWeights(CollectionsMarshal.AsSpan(weights)), skipped);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsFinite(ReadOnlySpan<float> row)
    {
        foreach (var value in row)
        {
            if (!float.IsFinite(value))
                return false;
        }
        return true;
    }
}
