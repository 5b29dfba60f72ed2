namespace Centroidal;

/// <summary>
/// Separates the rows of weight 0, which must not affect a clustering, from the rest. Each is paired with its nearest
/// row that has weight, whose label it will take.
/// </summary>
internal sealed class ZeroWeightRows
{
    private readonly NeighborResult? nearest;

    public ZeroWeightRows(MetricView all, FitContext context)
    {
        List<int> kept = new(all.Count), aside = [];
        for (var row = 0; row < all.Count; row++)
            (all.Points.Weight(row) > 0 ? kept : aside).Add(row);
        (KeptRows, Rows) = ([.. kept], [.. aside]);
        Kept = Rows.Length == 0 ? all : all.Beside(all.Points.Take(KeptRows));
        if (Rows.Length > 0)
        {
            nearest = NearestNeighbors.Search(
                Kept.Reweighted(null), all.Beside(all.Points.Take(Rows)), 1, false, context.Quiet());
        }
    }

    /// <summary>The rows with weight.</summary>
    public MetricView Kept { get; }

    /// <summary>The index of each row of <see cref="Kept"/> among all the rows.</summary>
    public int[] KeptRows { get; }

    /// <summary>The indices of the rows without weight.</summary>
    public int[] Rows { get; }

    /// <summary>
    /// The index, among all the rows, of the one with weight that is nearest to Rows[i], and its distance.
    /// </summary>
    public (int Row, double Distance) Host(int i) => (KeptRows[nearest!.Indices(i)[0]], nearest.Distances(i)[0]);
}
