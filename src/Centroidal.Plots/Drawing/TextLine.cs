using System.Xml.Linq;
using ScottPlot;
using SkiaSharp;

namespace Centroidal.Plots;

/// <summary>
/// One line of text, centred vertically on its point. Pictures set their own text, instead of leaving it to ScottPlot,
/// so that an SVG file holds the characters themselves, whatever fonts the machine that wrote it had.
/// </summary>
internal sealed record TextLine(string Text, float X, float Y, float Size = TextLine.Normal)
{
    public const float Normal = 12;

    private const float HaloWidth = 3.5f;

    public SKTextAlign Align { get; init; }

    public Color Color { get; init; } = Palette.Ink;

    public bool IsBold { get; init; }

    /// <summary>Whether it reads from bottom to top.</summary>
    public bool IsTurned { get; init; }

    /// <summary>Whether a white outline sets it off from what lies beneath.</summary>
    public bool HasHalo { get; init; }

    private float Baseline => Y + (Size * 0.36f);

    /// <summary>Users' text made <see cref="Wording.Visible"/>, with spaces for tabs and line breaks.</summary>
    public static string OneLine(string text) =>
        Wording.Visible(text.Replace('\t', ' ').Replace('\n', ' ').Replace('\r', ' '));

    public static float Width(string text, float size = Normal, bool bold = false)
    {
        text = OneLine(text);
        using var font = Typefaces.For(text, size, bold);
        return font is not null && font.ContainsGlyphs(text)
            ? font.MeasureText(text)
            : text.Sum(character => character < 0x2E80 ? 0.64f : 1) * size;
    }

    /// <summary>The text, cut short if it is wider than this.</summary>
    public static string Fit(string text, float width, float size = Normal, bool bold = false)
    {
        var length = Math.Min(text.Length, (int)Math.Max(1, 4 * width / size));
        while (length > 1 && Width(Wording.Shorten(text, length), size, bold) > width)
            length--;
        return Wording.Shorten(text, length);
    }

    /// <summary>The words, in lines no wider than this.</summary>
    public static List<string> Wrap(string text, float width)
    {
        var lines = new List<string>();
        foreach (var word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines.Count > 0 && Width($"{lines[^1]} {word}") <= width)
                lines[^1] += " " + word;
            else
                lines.Add(word);
        }
        return lines;
    }

    public void Draw(SKCanvas canvas)
    {
        var text = OneLine(Text);
        using var font = Typefaces.For(text, Size, IsBold);
        if (font is null)
            return;
        using var paint = new SKPaint { IsAntialias = true, StrokeWidth = HaloWidth, StrokeJoin = SKStrokeJoin.Round };
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.RotateDegrees(IsTurned ? -90 : 0, X, Y);
        if (HasHalo)
        {
            (paint.Color, paint.IsStroke) = (SKColors.White, true);
            canvas.DrawText(text, X, Baseline, Align, font, paint);
        }
        (paint.Color, paint.IsStroke) = (Color.ToSKColor(), false);
        canvas.DrawText(text, X, Baseline, Align, font, paint);
    }

    public XElement ToSvg(XNamespace svg) => new(
        svg + "text",
        new XAttribute("x", Math.Round(X, 1)),
        new XAttribute("y", Math.Round(Baseline, 1)),
        new XAttribute("font-size", Size),
        new XAttribute("fill", Color.ToStringRGB()),
        Align == SKTextAlign.Left
            ? null
            : new XAttribute("text-anchor", Align == SKTextAlign.Center ? "middle" : "end"),
        IsBold ? new XAttribute("font-weight", "bold") : null,
        IsTurned ? new XAttribute("transform", FormattableString.Invariant($"rotate(-90 {X:0.#} {Y:0.#})")) : null,
        HasHalo ? new XAttribute("style", FormattableString.Invariant(
            $"stroke:white;stroke-width:{HaloWidth};stroke-linejoin:round;paint-order:stroke")) : null,
        OneLine(Text));
}
