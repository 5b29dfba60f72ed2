namespace Centroidal;

/// <summary>Centres that can go on learning from new batches, also after being saved and loaded.</summary>
public sealed class MiniBatchModel : KMeansModel
{
    internal new const string Kind = "minibatch";

    private readonly RunningMeans state;

    internal MiniBatchModel(Points centres, Metric metric, IReadOnlyList<string>? names, RunningMeans state)
        : base(centres, metric, names) => this.state = state;

    /// <summary>The weight of rows behind each centre: the more, the less a batch moves it.</summary>
    public IReadOnlyList<double> Weights => Array.AsReadOnly(state.Weights);

    /// <summary>
    /// A new model whose centres have taken in the rows nearest to them. Clusters keep their numbers.
    /// </summary>
    /// <param name="batch">Any number of rows, of either precision.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">
    /// The rows have other dimensions, or a value that cannot be used.
    /// </exception>
    public MiniBatchModel Update(Points batch, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.Dimensions(batch, Dimensions, "the model");
        return batch.Count == 0 ? this : Absorb(batch, ContextFor(batch, threads, cancellationToken));
    }

    internal static new MiniBatchModel Read(ModelReader reader)
    {
        var plain = KMeansModel.Read(reader);
        Require.Means(plain.Metric, "Mini-batch k-means");
        return new MiniBatchModel(
            plain.Centroids, plain.Metric, plain.Names, RunningMeans.Read(reader, plain.Centroids));
    }

    internal MiniBatchModel Absorb(Points batch, FitContext context)
    {
        // Once the centres are sparse they stay so, whatever the batch.
        batch = Centroids.IsSparse && MetricView.TakesSparse(Metric)
            ? batch.ToSparse()
            : CentroidFit.BestStored(batch, Metric);
        var rows = CentroidFit.ViewOf(batch, Metric, context);
        ColumnStatistics.ForDistances(rows, context);
        var next = state.Take(Numbering.Identity(ClusterCount));
        next.Means = next.Means.StoredLike(batch);
        var pass = new MiniBatchPass(rows, () => Numbering.Identity(rows.Count), next, context);
        var centres = Centroids.StoredLike(batch);
        pass.Assign(centres);
        centres = pass.Moved(centres);
        CentroidSet.RequireUsable(centres, Metric);
        return new MiniBatchModel(centres, Metric, Names, next);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        WriteCentres(writer);
        state.Write(writer);
    }
}
