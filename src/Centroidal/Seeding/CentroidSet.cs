using System.Globalization;

namespace Centroidal;

/// <summary>Checks centres and names that come from outside.</summary>
internal static class CentroidSet
{
    public static string DefaultName(int index) => "centroid" + index.ToString(CultureInfo.InvariantCulture);

    public static void RequireNames(IReadOnlyList<string>? names, int count)
    {
        if (names is null)
            return;
        if (names.Count != count)
        {
            throw new ClusteringException(DiagnosticCode.InvalidCentroids,
                $"There are {names.Count} names for {count} centres. Supply one for each.");
        }
        var seen = new HashSet<string>();
        for (var i = 0; i < count; i++)
        {
            if (string.IsNullOrEmpty(names[i]))
            {
                throw new ClusteringException(DiagnosticCode.InvalidCentroids,
                    $"Centre {i + 1} has no name. Name every centre, or none.");
            }
            if (!seen.Add(names[i]))
            {
                throw new ClusteringException(DiagnosticCode.InvalidCentroids,
                    $"Two centres are named '{names[i]}'. Give each its own name.");
            }
        }
    }

    /// <summary>As <see cref="Prepare"/>, but the copy is sparse. The metric is Euclidean or cosine.</summary>
    public static Points PrepareSparse(Points centres, Metric metric, bool single)
    {
        var copy = Points.OfVectors(centres.ToSparse().ToVectors(), centres.Dimensions, single);
        RequireUsable(copy, metric);
        if (metric.Kind != MetricKind.Cosine)
            return copy;
        var directions = MetricView.AsStored(copy, metric, new FitContext(1));
        var scaled = Array.ConvertAll(Numbering.Identity(copy.Count), centre => SparseVector.Of(
            IsUnit(directions.Sparse(centre).Values.Scale, single) ? copy.Sparse(centre) : directions.Sparse(centre)));
        return Points.OfVectors(scaled, copy.Dimensions, single);
    }

    /// <summary>A checked dense copy in the given precision, at unit length if the metric keeps centres so.</summary>
    public static Points Prepare(Points centres, Metric metric, bool single, bool mayShare = false)
    {
        var staysAsItIs = centres.IsSingle == single && metric.Kind is not (MetricKind.Cosine or MetricKind.Dot);
        var copy = mayShare && staysAsItIs ? centres.Densified().Reweighted(null) : centres.Copy(single);
        RequireUsable(copy, metric);
        if (metric.Kind is MetricKind.Cosine or MetricKind.Dot)
        {
            var directions = MetricView.Of(copy, Metric.Cosine, new FitContext(1));
            var values = new double[copy.Dimensions];
            for (var centre = 0; centre < copy.Count; centre++)
            {
                if (IsUnit(directions[centre].Scale, single))
                    continue;
                directions[centre].CopyTo(values);
                copy.WriteRow(centre, values);
            }
        }
        return copy;
    }

    public static void RequireUsable(Points centres, Metric metric)
    {
        if (metric.Kind == MetricKind.Precomputed)
            Require.Columns(metric);
        try
        {
            var context = new FitContext(1);
            var view = MetricView.AsStored(centres, metric.Kind == MetricKind.Dot ? Metric.Cosine : metric, context);
            ColumnStatistics.Of(view, context);
        }
        catch (ClusteringException error)
        {
            // Only the text is passed on, so that a centre's index is not taken for a row of the data.
            throw new ClusteringException(DiagnosticCode.InvalidCentroids,
                $"The centres cannot be used. {error.Message}", error);
        }
    }

    // Scaling again would change the last bits of an earlier fit's centres.
    private static bool IsUnit(double scale, bool single) => Math.Abs(scale - 1) < (single ? 2e-7 : 1e-14);
}
