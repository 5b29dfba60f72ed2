namespace Centroidal;

/// <summary>Measures every row against every centre.</summary>
internal sealed class DenseAssigner(Space rows, Work work) : IAssigner
{
    private readonly Frame frame = new(rows);

    public void Assign(Space centres, int[] labels) => new NearestCentres(centres, frame).Label(rows, labels, work);
}
