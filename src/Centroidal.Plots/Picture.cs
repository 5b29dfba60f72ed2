namespace Centroidal.Plots;

/// <summary>
/// A chart, ready to be written as PNG or SVG. Pictures are immutable and safe to share between threads.
/// </summary>
public sealed partial class Picture
{
    private const int Narrowest = 400, Lowest = 300, Largest = 8000;

    private readonly Figure figure;

    internal Picture(Figure figure) => this.figure = figure;

    /// <summary>
    /// Whether this machine has a font. Without one, PNG files have no text; SVG files and reports keep theirs.
    /// </summary>
    public static bool HasFont => Typefaces.Any;

    /// <summary>The line at the top.</summary>
    public string Title => figure.Title;

    /// <summary>The format that a path's extension asks for.</summary>
    /// <exception cref="ClusteringException">The extension is neither .png nor .svg.</exception>
    internal static PictureFormat FormatOf(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PNG" => PictureFormat.Png,
            ".SVG" => PictureFormat.Svg,
            _ => throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"Cannot tell what kind of picture '{Wording.Visible(path)}' should be. End its name in .png or .svg."),
        };
    }

    /// <summary>The same picture under another title.</summary>
    public Picture WithTitle(string title)
    {
        ArgumentNullException.ThrowIfNull(title);
        return new Picture(figure with { Title = title });
    }

    /// <summary>The same picture at another size; text keeps its own. A PNG file has 1.5 pixels to each unit.</summary>
    /// <exception cref="ClusteringException">The size is not between 400 x 300 and 8000 x 8000.</exception>
    public Picture WithSize(int width, int height) =>
        width is >= Narrowest and <= Largest && height is >= Lowest and <= Largest
        ? new Picture(figure with { Width = width, Height = height })
        : throw new ClusteringException(DiagnosticCode.InvalidOption,
            $"A picture cannot be {width} x {height}. Choose from {Narrowest} x {Lowest} to {Largest} x {Largest}.");

    /// <summary>Writes a file, whole or not at all, in the format of its extension.</summary>
    /// <exception cref="ClusteringException">The extension is neither .png nor .svg.</exception>
    public void Save(string path)
    {
        var format = FormatOf(path);
        AtomicFile.Write(path, stream => Write(stream, format));
    }

    /// <summary>Writes to a stream, and leaves it open.</summary>
    public void Write(Stream stream, PictureFormat format)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Require.Defined(format, "The format");
        if (format == PictureFormat.Png)
            figure.WritePng(stream);
        else
            figure.WriteSvg(stream);
    }
}
