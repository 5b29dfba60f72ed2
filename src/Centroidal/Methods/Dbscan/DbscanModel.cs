namespace Centroidal;

/// <summary>
/// The core rows that <see cref="Dbscan"/> found. A new row is labelled as a border row would be: with the cluster of
/// a core row within eps, or as noise. New rows never become core rows or join clusters together.
/// </summary>
public sealed class DbscanModel : ClusteringModel
{
    internal const string Kind = "dbscan";

    private readonly FittedRows cores;
    private readonly int[] coreLabels;
    private CoreIndex? index;

    /// <summary>
    /// Takes over checked core rows, in their order among all the rows, which settles contested rows.
    /// </summary>
    internal DbscanModel(FittedRows cores, int[] coreLabels, int clusterCount, double eps) =>
        (this.cores, this.coreLabels, ClusterCount, Eps) = (cores, coreLabels, clusterCount, eps);

    /// <summary>The distance within which rows are neighbours.</summary>
    public double Eps { get; }

    /// <summary>How distances are measured.</summary>
    public Metric Metric => cores.Metric;

    /// <inheritdoc/>
    public override int Dimensions => cores.Dimensions;

    /// <inheritdoc/>
    public override int ClusterCount { get; }

    internal static DbscanModel Read(ModelReader reader)
    {
        var (metric, eps, labels) =
            (Metric.Parse(reader.Text("metric")), reader.Number("eps"), reader.Integers("labels"));
        var dimensions = reader.Integer("dimensions");
        if (eps < 0 || dimensions < 1 || metric.Kind == MetricKind.Dot)
            throw reader.Damaged("has an eps, a metric or a number of dimensions that DBSCAN cannot have");
        var cores = reader.Has("cores") ? reader.Points("cores") : Points.Allocate(0, dimensions, single: false);
        if (cores.Count != labels.Length)
            throw reader.Damaged($"does not have a core row for each of its {labels.Length} labels");
        var clusterCount = new HashSet<int>(labels).Count;
        if (Array.Exists(labels, label => label < 0 || label >= clusterCount))
            throw reader.Damaged("does not number its clusters from 0 without gaps");
        return new DbscanModel(FittedRows.Checked(cores, metric, dimensions, reader), labels, clusterCount, eps);
    }

    internal override int[] Label(Points points, FitContext context)
    {
        var labels = new int[points.Count];
        if (points.Count == 0)
            return labels;
        var rows = MetricView.OfQueries(points.Reweighted(null), Metric, context);
        ColumnStatistics.Of(rows, context);
        Array.Fill(labels, -1);
        if (coreLabels.Length == 0)
            return labels;
        (cores.AreIndices ? IndexOf(rows.Beside(cores.Points), context) : Index(context)).Claim(rows, labels, context);
        foreach (ref var label in labels.AsSpan())
            label = label < 0 ? label : coreLabels[label];
        return labels;
    }

    internal override bool TryRank(Row row, Span<int> clusters, Span<double> distances)
    {
        var seen = MetricView.See(row, Metric, stackalloc double[Globe.Dimensions]);
        if (!(seen.Scale > 0))
            return false;
        var core = coreLabels.Length == 0 ? -1 : (index ?? Index(new FitContext(1))).Claim(seen);
        clusters[0] = core < 0 ? -1 : coreLabels[core];
        return true;
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        writer.Text("metric", Metric.ToSaved());
        writer.Number("eps", Eps);
        writer.Number("dimensions", Dimensions);
        writer.Integers("labels", coreLabels);
        if (coreLabels.Length > 0)
            writer.Points("cores", cores.Points);
    }

    private CoreIndex Index(FitContext context) =>
        index ??= IndexOf(MetricView.Of(cores.Points, Metric, context), context);

    private CoreIndex IndexOf(MetricView view, FitContext context) => new(view, coreLabels, ClusterCount, Eps, context);
}
