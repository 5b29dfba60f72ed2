namespace Centroidal.Plots;

/// <summary>The kinds of file that a <see cref="Picture"/> can be.</summary>
public enum PictureFormat
{
    /// <summary>Pixels.</summary>
    Png,

    /// <summary>Shapes and text, which stay sharp at any size.</summary>
    Svg,
}
