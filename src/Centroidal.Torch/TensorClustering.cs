namespace Centroidal.Torch;

/// <summary>
/// Centroidal's methods on tensors of shape (n, d), or (batch, n, d) for independent instances. The work is done on
/// the CPU, and results go to the rows' device. <see cref="TensorPoints.AsPoints"/> says when rows are copied.
/// </summary>
public static class TensorClustering
{
    /// <summary>Clusters every instance by the method that the options belong to.</summary>
    /// <param name="rows">(n, d) or (batch, n, d).</param>
    /// <param name="options">Those of any method, such as <see cref="KMeansOptions"/>.</param>
    /// <param name="weights">(n) or (batch, n). Rows of weight 0 can pad a short instance.</param>
    /// <param name="demands">(n) or (batch, n), as the <see cref="CapacitatedOptions.Demands"/>.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The tensors or the options cannot be used.</exception>
    public static TensorClusters Fit(
        Tensor rows, ClusteringOptions options, Tensor? weights = null, Tensor? demands = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        var batch = new TensorBatch(rows);
        return Fit(batch, [.. batch.Sets.Select(_ => options)], weights, demands, cancellationToken);
    }

    /// <summary>Clusters each instance with its own options, and so with its own k or starting centres.</summary>
    /// <inheritdoc cref="Fit(Tensor, ClusteringOptions, Tensor, Tensor, CancellationToken)"/>
    public static TensorClusters Fit(
        Tensor rows, IReadOnlyList<ClusteringOptions> options, Tensor? weights = null, Tensor? demands = null,
        CancellationToken cancellationToken = default) =>
        Fit(new TensorBatch(rows), options, weights, demands, cancellationToken);

    /// <summary>Splits one cluster of every instance into parts, as <see cref="ClusterSplit"/> does.</summary>
    /// <param name="rows">(n, d) or (batch, n, d).</param>
    /// <param name="labels">(n) or (batch, n), of an integer type.</param>
    /// <param name="cluster">The label of the cluster to split.</param>
    /// <param name="options">The number of parts, and how to find them.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>New labels for all rows, and the centres of the parts.</returns>
    /// <exception cref="ClusteringException">The tensors or the options cannot be used.</exception>
    public static (Tensor Labels, Tensor Centroids) Split(
        Tensor rows, Tensor labels, int cluster, KMeansOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(labels);
        var batch = new TensorBatch(rows);
        var given = batch.PerRow(labels, "labels");
        var splits = batch.Each(set => ClusterSplit.Fit(
            batch.Sets[set], [.. given[set].Select(Label)], cluster, options, cancellationToken: cancellationToken));
        return (batch.Integers(splits.Select(split => (IReadOnlyList<int>)split.Labels)),
            batch.Matrices(splits.Select(split => split.Parts.Centroids)));

        static int Label(double value, int row) => value == (int)value ? (int)value
            : throw new ClusteringException(DiagnosticCode.InvalidLabel,
                $"The label of row {row + 1} is not a whole number of 32 bits. Give the labels of a fit.");
    }

    /// <summary>Finds each query's nearest rows within its own instance, best first.</summary>
    /// <param name="rows">(n, d) or (batch, n, d).</param>
    /// <param name="options">The number of neighbours, k, and the metric.</param>
    /// <param name="queries">(m, d) or (batch, m, d). By default the rows themselves.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>Int64 indices and their distances, each (m, k) or (batch, m, k).</returns>
    /// <exception cref="ClusteringException">The tensors or the options cannot be used.</exception>
    public static (Tensor Indices, Tensor Distances) Neighbors(
        Tensor rows, NeighborOptions options, Tensor? queries = null, CancellationToken cancellationToken = default)
    {
        var batch = new TensorBatch(rows);
        var asked = queries is null ? null : new TensorBatch(queries).Sets;
        if (queries is not null && !queries.shape.AsSpan(..^2).SequenceEqual(rows.shape.AsSpan(..^2)))
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The rows have shape {TensorBatch.Text(rows.shape)}, and the queries " +
                $"{TensorBatch.Text(queries.shape)}. Give both the same batch axis, or neither any.");
        }
        var found = batch.All(() => asked is null
            ? Batch.FindNeighbors(batch.Sets, options, cancellationToken: cancellationToken)
            : Batch.FindNeighbors(batch.Sets, asked, options, cancellationToken: cancellationToken));
        var indices = found.Select(set => tensor(Table(set, set.Indices), Shape(set), ScalarType.Int32, CPU));
        var distances = found.Select(set => tensor(Table(set, set.Distances), Shape(set), ScalarType.Float64, CPU));
        return (batch.Stack(indices, ScalarType.Int64), batch.Stack(distances, batch.RealType));

        static long[] Shape(NeighborResult set) => [set.Count, set.NeighborCount];
    }

    private static T[] Table<T>(NeighborResult found, Func<int, ReadOnlySpan<T>> rowOf)
    {
        var table = new T[found.Count * found.NeighborCount];
        for (var query = 0; query < found.Count; query++)
            rowOf(query).CopyTo(table.AsSpan(query * found.NeighborCount));
        return table;
    }

    private static TensorClusters Fit(
        TensorBatch batch, IReadOnlyList<ClusteringOptions> options, Tensor? weights, Tensor? demands,
        CancellationToken cancellation)
    {
        batch.RequireOneEach(options, nameof(options));
        if (demands is not null)
            options = [.. options.Zip(batch.PerRow(demands, nameof(demands)), WithDemands)];
        var sets = batch.Weighted(weights);
        return new TensorClusters(batch, batch.All(() => Batch.Fit(sets, options, cancellationToken: cancellation)));
    }

    private static ClusteringOptions WithDemands(ClusteringOptions options, double[] demands) =>
        options is CapacitatedOptions { Demands: null } capacitated
            ? capacitated with { Demands = demands }
            : throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                "A tensor of demands needs CapacitatedOptions that have none of their own. Leave it out.");
}
