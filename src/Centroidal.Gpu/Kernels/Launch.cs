using ILGPU;

namespace Centroidal.Gpu;

/// <summary>Kernels step through their items by the size of the grid, so that any grid covers any number.</summary>
internal static class Launch
{
    public static long First => ((long)Grid.IdxX * Group.DimX) + Group.IdxX;

    public static long Step => (long)Grid.DimX * Group.DimX;
}
