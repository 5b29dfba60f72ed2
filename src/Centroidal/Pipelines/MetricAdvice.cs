namespace Centroidal;

/// <summary>Notices rows that are places or distances, which other metrics would take for plain columns.</summary>
internal static class MetricAdvice
{
    private const int FewestRows = 3;

    private static Setting MetricSetting => new("ClusteringOptions.Metric");

    /// <summary>The metric by which a model takes rows; Euclidean if it has none of its own.</summary>
    public static Metric MetricOf(ClusteringModel? model) => model switch
    {
        KMeansModel centres => centres.Metric,
        DbscanModel cores => cores.Metric,
        HdbscanModel dense => dense.Metric,
        _ => default,
    };

    /// <summary>A note that another metric may be meant, or null.</summary>
    /// <param name="points">The rows, before any step.</param>
    /// <param name="names">Their columns' names.</param>
    /// <param name="metric">The metric in use.</param>
    /// <param name="method">The method, if the rows are being clustered.</param>
    public static Diagnostic? Note(
        Points points, IReadOnlyList<string>? names, Metric metric, ClusteringOptions? method = null)
    {
        if (!metric.IsOnColumns)
            return null;
        if (LatitudeColumn(names) is { } latitude && ArePlaces(points, latitude))
        {
            Sentence order = $"";
            var plain = method is CentroidOptions and not KMeansOptions ? " with plain k-means" : "";
            if (latitude > 0)
                order = $", with latitude first ({new Setting("ReadOptions.Columns")})";
            return new Diagnostic(DiagnosticCode.Doubtful,
                $"These look like coordinates. As plain numbers, degrees stretch towards the poles and break at " +
                $"180. For distances on the globe, use " +
                $"{MetricSetting.To(nameof(Metric.Haversine))}{plain}{order}.");
        }
        if (!AreDistances(points))
            return null;
        var others = method is CentroidOptions or AgglomerativeOptions { Linkage: Linkage.Ward }
            ? " with k-medoids, a density method, or average, complete or single linkage"
            : "";
        return new Diagnostic(DiagnosticCode.Doubtful,
            $"This looks like a table of distances, but its columns were taken for features. To go by those " +
            $"distances, use {MetricSetting.To(nameof(Metric.Precomputed))}{others}.");
    }

    /// <summary>
    /// Refuses steps, and columns in the wrong order, under a metric that takes the rows as they are.
    /// </summary>
    public static void RequireAsGiven(Metric metric, IReadOnlyList<string>? names, int stepCount)
    {
        if (metric.Kind is MetricKind.Haversine or MetricKind.Precomputed && stepCount > 0)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"The {metric} metric takes the values as they are, and steps such as scaling or PCA would change " +
                $"what they mean. Leave out the steps.");
        }
        if (metric.Kind == MetricKind.Haversine && LatitudeColumn(names) == 1)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The haversine metric takes latitude first, but the columns are {Wording.QuoteList(names!)}. " +
                $"Give them in the other order ({new Setting("ReadOptions.Columns")}).");
        }
    }

    /// <summary>Which of two columns is the latitude, if their names say that the other is the longitude.</summary>
    public static int? LatitudeColumn(IReadOnlyList<string>? names) => names is not [var first, var second] ? null
        : IsLatitude(first) && IsLongitude(second) ? 0
        : IsLatitude(second) && IsLongitude(first) ? 1
        : null;

    /// <summary>Whether the rows are a valid table of their own distances, not all 0.</summary>
    public static bool AreDistances(Points points)
    {
        if (points.Count != points.Dimensions || points.Count < FewestRows || Math.Abs(points[0, 0]) > 1e-5)
            return false;
        try
        {
            DistanceTable.OfPairs(points, new FitContext(1));
            return points.GetRow(0).Any(distance => distance > 0);
        }
        catch (ClusteringException)
        {
            return false;
        }
    }

    private static bool ArePlaces(Points points, int latitude)
    {
        var sample = RowSample.Of(points);
        return Enumerable.Range(0, sample.Count)
            .All(row => Globe.IsPlace(sample[row, latitude], sample[row, 1 - latitude]));
    }

    private static bool IsLatitude(string name) => HasWord(name, "latitude") || HasWord(name, "lat");

    private static bool IsLongitude(string name) =>
        HasWord(name, "longitude") || HasWord(name, "long") || HasWord(name, "lon") || HasWord(name, "lng");

    /// <summary>
    /// Whether a word stands alone in a name, as "lat" does in "pickup_lat" or "startLat" and not in "flat".
    /// </summary>
    private static bool HasWord(string name, string word)
    {
        for (var at = 0; (at = name.IndexOf(word, at, StringComparison.OrdinalIgnoreCase)) >= 0; at++)
        {
            if (IsBreak(name, at) && IsBreak(name, at + word.Length))
                return true;
        }
        return false;
    }

    private static bool IsBreak(string name, int at) => at == 0 || at == name.Length
        || !char.IsLetter(name[at - 1]) || !char.IsLetter(name[at])
        || (char.IsLower(name[at - 1]) && char.IsUpper(name[at]));
}
