namespace Centroidal;

/// <summary>
/// The rows that <see cref="Hdbscan"/> clustered. A new row takes the label of the nearest of them, unless its own core
/// distance among them is beyond the distance at which that cluster parts from the rest; then it is noise. New rows
/// never make or join clusters.
/// </summary>
public sealed class HdbscanModel : ClusteringModel
{
    internal const string Kind = "hdbscan";

    [ThreadStatic]
    private static NeighborHeap? rowHeap;

    private readonly FittedRows fitted;
    private readonly int[] labels;
    private readonly double[] births, sparsest;
    private NeighborSearch? search;

    /// <param name="fitted">Checked rows with their weights, none of which is 0.</param>
    /// <param name="labels">Each one's cluster, or -1.</param>
    /// <param name="births">For each cluster, the distance at which it parts from the rest.</param>
    /// <param name="sparsest">For each cluster, the largest core distance in it.</param>
    /// <param name="minSamples">The weight that a core distance takes in.</param>
    internal HdbscanModel(FittedRows fitted, int[] labels, double[] births, double[] sparsest, int minSamples) =>
        (this.fitted, this.labels, this.births, this.sparsest, MinSamples) =
            (fitted, labels, births, sparsest, minSamples);

    /// <summary>The rows, or the weight, that a core distance takes in.</summary>
    public int MinSamples { get; }

    /// <summary>How distances are measured.</summary>
    public Metric Metric => fitted.Metric;

    /// <inheritdoc/>
    public override int Dimensions => fitted.Dimensions;

    /// <inheritdoc/>
    public override int ClusterCount => births.Length;

    /// <summary>How firmly each row belongs to the cluster that Predict gives it, from 0 to 1.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>For the fitted rows, their <see cref="HdbscanResult.Strengths"/>.</returns>
    /// <exception cref="ClusteringException">The rows cannot be used.</exception>
    public double[] Strengths(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        RequireBatch(points, threads);
        return Place(points, ContextFor(points, threads, cancellationToken)).Strengths;
    }

    internal static HdbscanModel Read(ModelReader reader)
    {
        var (metric, samples) = (Metric.Parse(reader.Text("metric")), reader.Integer("minSamples"));
        var (fitted, labels) = (reader.Points("rows"), reader.Integers("labels"));
        var (births, sparsest) = (reader.Numbers("births"), reader.Numbers("largestCoreDistances"));
        if (reader.Has("weights"))
            fitted = fitted.WithWeights(reader.Numbers("weights"));
        Require.Distance(metric, "HDBSCAN");
        Require.OnePerRow(labels.Length, fitted.Count, "labels");
        if (samples < 1 || (fitted.RowWeights?.Sum() ?? fitted.Count) < Density.Needed(samples))
            throw reader.Damaged("has a minimum of samples that its rows cannot meet");
        if (births.Length != sparsest.Length || births.Concat(sparsest).Any(distance => distance < 0))
            throw reader.Damaged("does not have two distances of 0 or more for each cluster");
        if (Array.Exists(labels, label => label < -1 || label >= births.Length))
            throw reader.Damaged($"has a label that is neither -1 nor one of its {births.Length} clusters");
        var dimensions = metric.Kind == MetricKind.Precomputed ? reader.Integer("dimensions") : fitted.Dimensions;
        return new HdbscanModel(
            FittedRows.Checked(fitted, metric, dimensions, reader), labels, births, sparsest, samples);
    }

    /// <summary>The strength of a row with this label and core distance.</summary>
    internal double Strength(int label, double core) =>
        label < 0 ? 0 : core == 0 ? 1 : Math.Max(0, 1 - (core / sparsest[label]));

    /// <summary>The labels and strengths of rows whose dimensions have been checked.</summary>
    internal (int[] Labels, double[] Strengths) Place(Points points, FitContext context)
    {
        var (found, strengths) = (new int[points.Count], new double[points.Count]);
        if (points.Count == 0)
            return (found, strengths);
        var rows = MetricView.OfQueries(points.Reweighted(null), Metric, context);
        ColumnStatistics.Of(rows, context);
        var targets = fitted.AreIndices ? new NeighborSearch(rows.Beside(fitted.Points), context) : Search(context);
        var list = new KdTree(rows, context).Rows;
        targets.Run(
            rows, list,
            () => new NearestCollector(targets.Tree, list, Density.Needed(MinSamples), skipSelf: false,
                (row, heap) => (found[row], strengths[row]) = Place(heap, rows)),
            "neighbours", context);
        return (found, strengths);
    }

    internal override int[] Label(Points points, FitContext context) => Place(points, context).Labels;

    internal override bool TryRank(Row row, Span<int> clusters, Span<double> distances)
    {
        var seen = MetricView.See(row, Metric, stackalloc double[Globe.Dimensions]);
        if (!(seen.Scale > 0))
            return false;
        var (targets, heap) = (search ?? Search(new FitContext(1)), rowHeap ??= new NeighborHeap(0));
        heap.Clear(Density.Needed(MinSamples));
        targets.Gather(seen, heap);
        clusters[0] = Place(heap, targets.Tree.View).Label;
        return true;
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        writer.Text("metric", Metric.ToSaved());
        if (fitted.AreIndices)
            writer.Number("dimensions", Dimensions);
        writer.Number("minSamples", MinSamples);
        writer.Numbers("births", births);
        writer.Numbers("largestCoreDistances", sparsest);
        writer.Integers("labels", labels);
        if (fitted.Points.RowWeights is { } weights)
            writer.Numbers("weights", weights);
        writer.Points("rows", fitted.Points);
    }

    /// <summary>Places one row by the fitted rows within its core distance, which it takes out of the heap.</summary>
    private (int Label, double Strength) Place(NeighborHeap heap, MetricView view)
    {
        var (core, label) = (view.ToDistance(heap.Limit), -1);
        while (heap.Count > 0)
            label = labels[heap.Pop().Row];
        return label >= 0 && core <= births[label] ? (label, Strength(label, core)) : (-1, 0);
    }

    private NeighborSearch Search(FitContext context) =>
        search ??= new NeighborSearch(MetricView.Of(fitted.Points, Metric, context), context);
}
