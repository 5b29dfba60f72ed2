using System.Collections.Immutable;

namespace Centroidal;

/// <summary>The outcome of <see cref="KMedoids"/>. Its centroids are the medoids.</summary>
public sealed class KMedoidsResult : KMeansResult
{
    internal KMedoidsResult(
        KMedoidsModel model, Assignment assignment, int[] medoidRows, MedoidRun run, IEnumerable<Diagnostic> notes)
        : base(model, assignment, run.Passes, run.Reason, notes)
    {
        MedoidRows = [.. medoidRows];
        TotalDistance = run.TotalDistance;
        Swaps = run.Swaps;
    }

    /// <inheritdoc/>
    public override KMedoidsModel Model => (KMedoidsModel)base.Model;

    /// <summary>For each cluster, the index, from 0, of the row that is its medoid.</summary>
    public ImmutableArray<int> MedoidRows { get; }

    /// <summary>
    /// What k-medoids minimises: the sum of weight x distance, not squared, from each row to its medoid. It differs
    /// from <see cref="KMeansResult.Cost"/> under the Euclidean, cosine and Minkowski metrics.
    /// </summary>
    public double TotalDistance { get; }

    /// <summary>How many times a medoid was replaced, from the winning start.</summary>
    public int Swaps { get; }
}
