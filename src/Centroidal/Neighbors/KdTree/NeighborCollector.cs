namespace Centroidal;

/// <summary>
/// Takes what a <see cref="NeighborSearch"/> finds for a group of up to 64 queries, one in each lane, and steers it.
/// Targets are named by their place in the search's tree. Each thread has a collector of its own.
/// </summary>
internal abstract class NeighborCollector
{
    /// <summary>A limit that ends a lane's search.</summary>
    protected const double Finished = double.NegativeInfinity;

    /// <summary>For each lane, the largest cost that is still wanted. It may fall during the search.</summary>
    public double[] Limits { get; } = new double[RowBlocks.Width];

    /// <summary>Sets the limits for the queries from number <paramref name="first"/> on in the search's list.</summary>
    public abstract void Begin(int first, int count);

    /// <summary>Those of the lanes that still want anything from a node, whose box is within their limits.</summary>
    public virtual ulong Wanting(int node, ulong lanes) => lanes;

    /// <summary>
    /// Whether a lane wants rows from <paramref name="lowestRow"/> up that cost no less than its limit.
    /// </summary>
    public virtual bool WantsTie(int lane, int lowestRow) => true;

    /// <summary>Saves measuring a target that <see cref="Meet"/> would pass over.</summary>
    public virtual bool Wants(int lane, int place) => true;

    /// <summary>Takes a target within the lane's limit, once at most, in no particular order.</summary>
    public abstract void Meet(int lane, int place, double cost);

    public virtual void End(int first, int count)
    {
    }
}
