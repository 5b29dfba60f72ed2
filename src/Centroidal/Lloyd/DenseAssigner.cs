namespace Centroidal;

/// <summary>Measures every row against every centre.</summary>
internal sealed class DenseAssigner(Space rows, Work work) : IAssigner
{
    private readonly Frame frame = new(rows);
    private TileSearch?[] searches = [];
    private Panel? panel;

    public void Assign(Space centres, int[] labels)
    {
        if (!rows.IsEuclidean)
        {
            new NearestCentres(centres).Label(rows, labels, work);
            return;
        }
        if (centres.Count > (panel?.Count ?? 0))
            (panel, searches) = (new Panel(frame, centres.Count), new TileSearch?[work.Threads]);
        panel!.Set(centres, work);
        TileSearch.Label(rows, centres, panel, labels, searches, work);
    }
}
