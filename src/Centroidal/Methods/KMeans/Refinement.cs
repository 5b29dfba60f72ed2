namespace Centroidal;

/// <summary>
/// How hard k-means searches beyond the first local optimum, under the Euclidean, cosine and dot metrics.
/// </summary>
public enum Refinement
{
    /// <summary>Textbook k-means: Lloyd's iteration alone.</summary>
    None,

    /// <summary>
    /// Moves centres from where they are least needed to where the error is highest, within a work budget.
    /// </summary>
    Standard,

    /// <summary>Searches much longer, which may take seconds on small data.</summary>
    Thorough,
}
