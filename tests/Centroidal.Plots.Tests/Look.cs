using System.Text;
using System.Xml.Linq;
using SkiaSharp;

namespace Centroidal.Plots.Tests;

/// <summary>Reads pictures and reports back.</summary>
internal static class Look
{
    /// <summary>Text that must stay text, and how each is shown.</summary>
    public static readonly (string Given, string Shown)[] Awkward =
    [
        ("<script>", "<script>"), ("=1+1", "=1+1"), ("[red]", "[red]"), ("\e[31m", @"\u001b[31m"),
        ("\"'&amp;", "\"'&amp;"),
        ("a\0\u202eb", @"a\u0000\u202eb"), ("\ud800", @"\ud800"), ("年齢😀", "年齢😀"), ("]]>{0}", "]]>{0}"),
    ];

    public static byte[] Bytes(this Picture picture, PictureFormat format)
    {
        using var stream = new MemoryStream();
        picture.Write(stream, format);
        return stream.ToArray();
    }

    public static XElement Svg(this Picture picture) =>
        XElement.Load(new MemoryStream(picture.Bytes(PictureFormat.Svg)));

    public static XElement[] All(this XElement root, string name) =>
        [.. root.Descendants().Where(element => element.Name.LocalName == name)];

    public static string[] Texts(this Picture picture) => [.. picture.Svg().All("text").Select(text => text.Value)];

    /// <summary>The round markers of rows in this colour; those of the legend are opaque.</summary>
    public static (double X, double Y)[] Dots(this XElement svg, ScottPlot.Color color) => [.. svg.All("ellipse")
        .Where(dot => dot.Attribute("fill-opacity") is not null && (string)dot.Attribute("fill") == color.ToStringRGB())
        .Select(dot => ((double)dot.Attribute("cx"), (double)dot.Attribute("cy")))];

    public static SKColor[] Pixels(this Picture picture)
    {
        using var bitmap = SKBitmap.Decode(picture.Bytes(PictureFormat.Png));
        return bitmap.Pixels;
    }

    public static string Page(this Report report)
    {
        using var stream = new MemoryStream();
        report.Write(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
