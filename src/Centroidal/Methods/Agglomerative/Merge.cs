namespace Centroidal;

/// <summary>
/// One step of a hierarchy over n rows, which is one row of SciPy's linkage matrix. Nodes 0 to n - 1 are the rows, and
/// merge i makes node n + i.
/// </summary>
/// <param name="Left">The lower of the two nodes merged.</param>
/// <param name="Right">The higher.</param>
/// <param name="Height">How far apart they were.</param>
/// <param name="Size">The number of rows in the two together.</param>
public readonly record struct Merge(int Left, int Right, double Height, int Size);
