namespace Centroidal;

/// <summary>
/// The outcome of <see cref="MiniBatchKMeans"/>. Its passes are its batches' rows over all rows, rounded up.
/// </summary>
public sealed class MiniBatchResult : KMeansResult
{
    internal MiniBatchResult(
        MiniBatchModel model, Assignment assignment, int passes, int batches, StopReason reason,
        IEnumerable<Diagnostic> notes)
        : base(model, assignment, passes, reason, notes) => Batches = batches;

    /// <inheritdoc/>
    public override MiniBatchModel Model => (MiniBatchModel)base.Model;

    /// <summary>The number of batches that were drawn.</summary>
    public int Batches { get; }
}
