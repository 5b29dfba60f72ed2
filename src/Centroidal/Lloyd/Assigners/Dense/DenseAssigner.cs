namespace Centroidal;

/// <summary>Measures every row against every centre.</summary>
internal sealed class DenseAssigner(MetricView rows, FitContext context) : IAssigner
{
    private readonly FloatScaling scaling = new(rows);
    private TileSearch?[] searches = [];
    private PackedCentroids? packed;

    public void Assign(MetricView centres, int[] labels)
    {
        if (!rows.IsEuclidean)
        {
            new NearestCentroids(centres).Label(rows, labels, context);
            return;
        }
        if (centres.Count > (packed?.Count ?? 0))
            (packed, searches) = (new PackedCentroids(scaling, centres.Count), new TileSearch?[context.Threads]);
        packed!.Set(centres, context);
        TileSearch.Label(rows, centres, packed, labels, searches, context);
    }
}
