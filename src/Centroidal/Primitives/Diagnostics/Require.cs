namespace Centroidal;

/// <summary>The checks that public entry points share.</summary>
internal static class Require
{
    public static void Rows(Points points)
    {
        ArgumentNullException.ThrowIfNull(points);
        if (points.Count == 0)
            throw new ClusteringException(DiagnosticCode.NoRows, "There are no rows. Supply at least one.");
    }

    public static void AtLeast(long value, long minimum, string what)
    {
        if (value < minimum)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"{what} must be at least {minimum}, not {value}.");
        }
    }

    public static void Positive(double value, string what)
    {
        if (!(value > 0 && double.IsFinite(value)))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"{what} must be a finite number above 0, not {value}.");
        }
    }

    public static void NonNegative(double value, string what)
    {
        if (!(value >= 0 && double.IsFinite(value)))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"{what} must be a finite number, 0 or more, not {value}.");
        }
    }

    public static void Defined(Enum value, string what)
    {
        // Every default is defined, and spares a short fit the reflection.
        if (value.GetHashCode() != 0 && !Enum.IsDefined(value.GetType(), value))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"{what} must be one of {string.Join(", ", Enum.GetNames(value.GetType()))}.");
        }
    }

    /// <summary>Refuses the metrics under which the best centre is not a mean.</summary>
    public static void Means(Metric metric, string method)
    {
        Columns(metric);
        if (metric.Kind is MetricKind.Manhattan or MetricKind.Minkowski)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"{method} averages rows, and under the {metric} metric the best centre is not an average. " +
                "Use euclidean, cosine or dot, or plain k-means.");
        }
    }

    /// <summary>For the variants of k-means: refuses places, tables of distances and distance functions.</summary>
    public static void Columns(Metric metric)
    {
        if (!metric.IsOnColumns)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported, metric.IsPairwise
                ? $"The {metric} metric gives only distances, and k-means and its variants need coordinates to " +
                    "place their centres. Use k-medoids, agglomerative clustering or a density method."
                : "This variant of k-means does not work under the haversine metric. Use plain k-means, k-medoids, " +
                    "agglomerative clustering or a density method.");
        }
    }

    /// <summary>Refuses the dot product.</summary>
    public static void Distance(Metric metric, string method)
    {
        if (metric.Kind == MetricKind.Dot)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"{method} needs a distance, which the dot product is not. Use cosine.");
        }
    }

    /// <summary>Refuses a setting that was changed from its default, since it would be ignored.</summary>
    /// <param name="isSet">Whether it was.</param>
    /// <param name="setting">Its name among the options.</param>
    /// <param name="circumstance">When it is ignored, such as "beside starting centres".</param>
    public static void Unset(bool isSet, string setting, string circumstance)
    {
        if (isSet)
        {
            throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                $"{setting} has no effect {circumstance}. Leave it out.");
        }
    }

    /// <param name="points">The rows to check.</param>
    /// <param name="dimensions">How many values each must have.</param>
    /// <param name="owner">What has that many, such as "the model".</param>
    public static void Dimensions(Points points, int dimensions, string owner)
    {
        ArgumentNullException.ThrowIfNull(points);
        // Points made from no rows have no dimensions, and suit anything.
        if (points.Dimensions != dimensions && points.Dimensions > 0)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The rows have {points.Dimensions} dimensions, but there are {dimensions} in {owner}. " +
                "Use the same columns for both.");
        }
    }

    /// <summary>One entry of <paramref name="what"/>, such as "labels", for each row.</summary>
    public static void OnePerRow(int entries, int rows, string what)
    {
        if (entries != rows)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {entries} {what} for {rows} rows. Supply one for each row.");
        }
    }

    /// <summary>Returns a checked copy.</summary>
    public static double[] Weights(ReadOnlySpan<double> weights, int rows)
    {
        OnePerRow(weights.Length, rows, "weights");
        var total = 0.0;
        for (var row = 0; row < rows; row++)
        {
            if (!(weights[row] >= 0 && double.IsFinite(weights[row])))
            {
                throw new ClusteringException(DiagnosticCode.InvalidWeight,
                    $"{new RowIndex(row)} has the weight {weights[row]}. Give each row a finite weight of 0 or more.");
            }
            total += weights[row];
        }
        if (total == 0 && rows > 0)
        {
            throw new ClusteringException(DiagnosticCode.InvalidWeight,
                $"All {rows} weights are zero. Give at least one row a weight above 0.");
        }
        if (!double.IsFinite(total))
        {
            throw new ClusteringException(DiagnosticCode.Overflow,
                "The weights add up to more than a double can hold. Scale them down.");
        }
        return weights.ToArray();
    }
}
