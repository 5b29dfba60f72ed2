namespace Centroidal;

/// <summary>Centres that each have a capacity. Without demands, a row is labelled with its nearest centre.</summary>
public sealed class CapacitatedModel : KMeansModel
{
    internal new const string Kind = "capacitated";

    internal CapacitatedModel(Points centres, Metric metric, IReadOnlyList<string>? names, double capacity)
        : base(centres, metric, names) => Capacity = capacity;

    /// <summary>The most demand that one cluster can take.</summary>
    public double Capacity { get; }

    /// <summary>Places rows in clusters that start empty, by the priority rule and then moves and swaps.</summary>
    /// <remarks>
    /// A fit improves its labels over many passes, so on the fitted rows these labels can differ from its.
    /// </remarks>
    /// <param name="points">The rows.</param>
    /// <param name="demands">Each row's demand.</param>
    /// <param name="allowUnassigned">
    /// Whether rows that find no room are labelled -1, rather than being an error.
    /// </param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The rows or demands cannot be used, or do not fit.</exception>
    public Assignment Assign(
        Points points, IReadOnlyList<double> demands, bool allowUnassigned = false, int threads = 0,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(demands);
        Require.Dimensions(points, Dimensions, "the model");
        var context = ContextFor(points, threads, cancellationToken);
        var needs = new Demands(points, demands, Capacity, ClusterCount, allowUnassigned);
        var rows = MetricView.Of(points, Metric, context);
        var labels = new int[points.Count];
        PriorityRule.Assign(rows, rows.Beside(Centroids), needs, labels, context);
        new LocalSearch(rows, needs, labels, context).Assign(rows.Beside(Centroids), labels);
        needs.RequirePlaced(labels);
        return Assignment.Measure(rows, Centroids, labels, context, byRow: true);
    }

    /// <summary>The labels alone that Assign gives for these demands.</summary>
    public int[] Predict(
        Points points, IReadOnlyList<double> demands, bool allowUnassigned = false, int threads = 0,
        CancellationToken cancellationToken = default) =>
        Assign(points, demands, allowUnassigned, threads, cancellationToken).LabelArray;

    internal static new CapacitatedModel Read(ModelReader reader)
    {
        var (plain, capacity) = (KMeansModel.Read(reader), reader.Number("capacity"));
        Require.Columns(plain.Metric);
        Require.Distance(plain.Metric, "A capacitated model");
        Require.Positive(capacity, "The capacity");
        return new CapacitatedModel(plain.Centroids, plain.Metric, plain.Names, capacity);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        writer.Number("capacity", Capacity);
        WriteCentres(writer);
    }
}
