namespace Centroidal;

/// <summary>How starting centres are chosen from the rows.</summary>
public enum Initialization
{
    /// <summary>Greedy k-means++: each centre is the best of 2 + ln k rows drawn by their squared distance.</summary>
    KMeansPlusPlus,

    /// <summary>Distinct rows, drawn by weight.</summary>
    Random,

    /// <summary>k-means||: a few rounds that each draw many rows, which are then reduced to k.</summary>
    Parallel,

    /// <summary>
    /// The default of k-means. A large fit of long rows that is to be refined grows its centres from one, by splitting
    /// clusters. Any other fit, and any other method, uses <see cref="KMeansPlusPlus"/>.
    /// </summary>
    Auto,
}
