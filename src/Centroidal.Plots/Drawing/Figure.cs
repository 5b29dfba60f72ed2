using System.Text;
using System.Xml;
using System.Xml.Linq;
using SkiaSharp;

namespace Centroidal.Plots;

/// <summary>A title, a note and charts side by side, which can be written any number of times.</summary>
internal sealed record Figure(string Title, string Note, params Chart[] Charts)
{
    /// <summary>Pixels of a PNG file to each unit of the layout.</summary>
    public const float Sharpness = 1.5f;

    private const float Margin = 14, TitleSize = 16, LineHeight = 17;

    public int Width { get; init; } = 880;

    public int Height { get; init; } = 440;

    public static void WritePng(SKPixmap pixels, Stream stream)
    {
        // Flat colours compress best unfiltered. Encoding to memory keeps a stream's exceptions out of native code.
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, 6))
            ?? throw new IOException("The picture could not be encoded. Try a smaller one.");
        stream.Write(data.AsSpan());
    }

    public void WritePng(Stream stream)
    {
        using var bitmap = new SKBitmap(
            (int)(Width * Sharpness), (int)(Height * Sharpness), SKColorType.Rgba8888, SKAlphaType.Opaque);
        using var canvas = new SKCanvas(bitmap);
        canvas.Scale(Sharpness);
        foreach (var line in Draw(canvas))
            line.Draw(canvas);
        using var pixels = bitmap.PeekPixels();
        WritePng(pixels, stream);
    }

    public void WriteSvg(Stream stream)
    {
        using var drawn = new MemoryStream();
        List<TextLine> text;
        using (var canvas = SKSvgCanvas.Create(SKRect.Create(Width, Height), drawn))
            text = Draw(canvas);
        drawn.Position = 0;
        var root = XElement.Load(drawn);
        var svg = root.Name.Namespace;
        Renumber(root);
        root.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {Width} {Height}"));
        root.SetAttributeValue("style", "image-rendering:pixelated");
        root.AddFirst(new XElement(svg + "title", TextLine.OneLine(Title)));
        root.Add(new XElement(
            svg + "g", new XAttribute("font-family", Typefaces.CssList), text.Select(line => line.ToSvg(svg))));
        using var writer = XmlWriter.Create(stream, new XmlWriterSettings { Encoding = new UTF8Encoding(false) });
        root.Save(writer);
    }

    /// <summary>Skia numbers its clips across the whole process, which would make equal pictures differ.</summary>
    private static void Renumber(XElement root)
    {
        var references = new Dictionary<string, string>();
        foreach (var id in root.Descendants(root.Name.Namespace + "clipPath").Attributes("id"))
        {
            var name = FormattableString.Invariant($"clip{references.Count}");
            references[$"url(#{id.Value})"] = $"url(#{name})";
            id.Value = name;
        }
        foreach (var reference in root.Descendants().Attributes("clip-path"))
            reference.Value = references[reference.Value];
    }

    private List<TextLine> Draw(SKCanvas canvas)
    {
        using (var white = new SKPaint { Color = SKColors.White })
            canvas.DrawRect(0, 0, Width, Height, white);
        var room = Width - (2 * Margin);
        List<TextLine> text =
            [new(TextLine.Fit(Title, room, TitleSize, bold: true), Margin, 22, TitleSize) { IsBold = true }];
        var top = 44f;
        foreach (var line in TextLine.Wrap(Note, room))
        {
            text.Add(new(line, Margin, top) { Color = Palette.Muted });
            top += LineHeight;
        }
        var share = Width / Charts.Length;
        for (var i = 0; i < Charts.Length; i++)
            Charts[i].Draw(canvas, new SKRect(i * share, top + 2, (i + 1) * share, Height), text);
        return text;
    }
}
