using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>What a row's neighbours make of it.</summary>
internal enum Crowding : byte
{
    /// <summary>It has no neighbour but itself, and is not a core row.</summary>
    Alone,
    Sparse,
    Core,
}

/// <summary>Weighs the neighbours of every row of a tree, by place, stopping as soon as they are enough.</summary>
internal sealed class CoreCounter(KdTree tree, double limit, double needed, Crowding[] crowding) : NeighborCollector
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
            crowding[first + lane] = weights[lane] >= needed ? Crowding.Core : met[lane] == 1
                ? Crowding.Alone : Crowding.Sparse;
    }

    [MethodImpl(Compile.Inline)]
    private double Weight(int place) => points.RowWeights is { } all ? all[tree.Rows[place]] : 1;
}
