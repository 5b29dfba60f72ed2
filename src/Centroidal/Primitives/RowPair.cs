namespace Centroidal;

/// <summary>An edge of a graph over the rows: two of them, by their indices from 0 and in either order.</summary>
/// <param name="First">One row.</param>
/// <param name="Second">The other.</param>
public readonly record struct RowPair(int First, int Second);
