namespace Centroidal;

/// <summary>The outcome of k-means or a variant. Labels and inertia belong to the centres returned.</summary>
public class KMeansResult : ClusteringResult
{
    internal KMeansResult(
        KMeansModel model, Assignment assignment, int iterations, StopReason reason, IEnumerable<Diagnostic> notes)
        : base(assignment.LabelArray, model.ClusterCount, notes)
    {
        Model = model;
        Inertia = assignment.Inertia;
        Cost = assignment.Cost;
        Iterations = iterations;
        StopReason = reason;
    }

    /// <inheritdoc/>
    public override KMeansModel Model { get; }

    /// <inheritdoc cref="KMeansModel.Centroids"/>
    public virtual Points Centroids => Model.Centroids;

    /// <inheritdoc cref="Assignment.Inertia"/>
    public double Inertia { get; }

    /// <inheritdoc cref="Assignment.Cost"/>
    public double Cost { get; }

    /// <summary>
    /// The passes from the winning start, with the one that confirmed the end, but without refinement's.
    /// </summary>
    public int Iterations { get; }

    /// <summary>Why the fit ended.</summary>
    public StopReason StopReason { get; }

    /// <summary>Whether the fit ended before the limit on passes.</summary>
    public bool Converged => StopReason != StopReason.MaxIterations;

    /// <summary>A <see cref="KMeansResult{T}"/> of the centres' precision.</summary>
    internal static KMeansResult Create(
        KMeansModel model, Assignment assignment, int iterations, StopReason reason, IEnumerable<Diagnostic> notes) =>
        model.Centroids.IsSingle
            ? new KMeansResult<float>(model, assignment, iterations, reason, notes)
            : new KMeansResult<double>(model, assignment, iterations, reason, notes);
}

/// <summary>A <see cref="KMeansResult"/> whose centres have a known precision.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class KMeansResult<T> : KMeansResult
{
    internal KMeansResult(
        KMeansModel model, Assignment assignment, int iterations, StopReason reason, IEnumerable<Diagnostic> notes)
        : base(model, assignment, iterations, reason, notes)
    {
    }

    /// <inheritdoc/>
    public override Points<T> Centroids => (Points<T>)Model.Centroids;
}
