using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Whether a row is a core row, and if not, whether it has neighbours and so may be a border row.</summary>
internal enum PointKind : byte
{
    /// <summary>It has no neighbour but itself, and is not a core row.</summary>
    Alone,
    Sparse,
    Core,
}

/// <summary>
/// Finds the core rows: adds up the weight within eps of each row, and stops as soon as it is enough. The results are
/// indexed by place in the tree.
/// </summary>
internal sealed class CoreCounter(KdTree tree, double limit, double needed, PointKind[] kinds) : NeighborCollector
{
    private readonly Points points = tree.View.Points;
    private readonly double[] weights = new double[RowBlocks.Width];
    private readonly int[] met = new int[RowBlocks.Width];

    [MethodImpl(Compile.Hot)]
    public override void Begin(int first, int count)
    {
        for (var lane = 0; lane < count; lane++)
            (weights[lane], met[lane], Limits[lane]) = (0, 0, Weight(first + lane) > 0 ? limit : Finished);
    }

    [MethodImpl(Compile.Hot)]
    public override void Meet(int lane, int place, double cost)
    {
        met[lane]++;
        if ((weights[lane] += Weight(place)) >= needed)
            Limits[lane] = Finished;
    }

    [MethodImpl(Compile.Hot)]
    public override void End(int first, int count)
    {
        for (var lane = 0; lane < count; lane++)
            kinds[first + lane] = weights[lane] >= needed ? PointKind.Core : met[lane] == 1
                ? PointKind.Alone : PointKind.Sparse;
    }

    [MethodImpl(Compile.Inline)]
    private double Weight(int place) => points.RowWeights is { } all ? all[tree.Rows[place]] : 1;
}
