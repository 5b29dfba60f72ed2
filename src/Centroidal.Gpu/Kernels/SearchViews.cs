using ILGPU;

namespace Centroidal.Gpu;

/// <summary>What the search for some rows' nearest centres works on, with room for whole panels of rows.</summary>
internal struct SearchViews
{
    /// <summary>The rows as scaled floats, in <see cref="Panel"/>s.</summary>
    public ArrayView<float> Panels;

    /// <summary>Each such row's squared length.</summary>
    public ArrayView<float> Squares;

    /// <summary>Rows x lanes: the best two scores among each lane's centres.</summary>
    public ArrayView<Top2> Tops;

    /// <summary>For each row in doubt, the <see cref="CentreViews.Reach"/> of its best score.</summary>
    public ArrayView<float> Reaches;

    public int Count, Dimensions;
}

/// <summary>
/// The layout of both operands of the product: panels of 64 rows or centres, each stored column after column. So the
/// threads of a warp read adjacent values.
/// </summary>
internal static class Panel
{
    public const int Width = 64;

    /// <summary>A column of a panel is this many <see cref="Eight"/>s.</summary>
    public const int Strips = Width / Eight.Count;

    public static long Index(int slot, int column, int dimensions) =>
        ((((long)(slot / Width) * dimensions) + column) * Width) + (slot % Width);
}
