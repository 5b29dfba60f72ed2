using ScottPlot;
using SkiaSharp;

namespace Centroidal.Plots;

/// <summary>The data area of a chart while it is drawn. What is added later lies on top.</summary>
internal sealed class DataArea(Plot plot, Axis x, Axis y, SKRect area, List<TextLine> text)
{
    private readonly List<SKRect> taken = [];

    public SKRect Area => area;

    /// <summary>The mark of a centre: a cross in its cluster's colour, edged in black and then in white.</summary>
    public static void DrawCross(SKCanvas canvas, Pixel place, float reach, Color color)
    {
        using var path = new SKPath();
        path.AddPoly([new(place.X - reach, place.Y - reach), new(place.X + reach, place.Y + reach)], close: false);
        path.AddPoly([new(place.X - reach, place.Y + reach), new(place.X + reach, place.Y - reach)], close: false);
        using var paint = new SKPaint { IsAntialias = true, IsStroke = true, StrokeCap = SKStrokeCap.Round };
        ReadOnlySpan<(Color, float)> strokes = [(Colors.White, 1.4f), (Palette.Ink, 0.95f), (color, 0.45f)];
        foreach (var (ink, width) in strokes)
        {
            (paint.Color, paint.StrokeWidth) = (ink.ToSKColor(), width * reach);
            canvas.DrawPath(path, paint);
        }
    }

    public Pixel ToPixel(double across, double up) => new(
        area.Left + (area.Width * ((across - x.Low) / x.Span)), area.Bottom - (area.Height * ((up - y.Low) / y.Span)));

    public Pixel ToPixel(Coordinates place) => ToPixel(place.X, place.Y);

    /// <summary>Draws in pixels, clipped to the area.</summary>
    public void Paint(Action<SKCanvas, Paint> draw) => plot.Add.Plottable(new Layer(draw));

    public void Line(Coordinates[] points, Color color, float width = 2, MarkerShape marker = MarkerShape.None)
    {
        var line = plot.Add.Scatter(points, color);
        line.LineWidth = width;
        line.MarkerStyle = Palette.Marker(marker, 7, color);
    }

    /// <summary>A dashed line across the chart, named at its right end.</summary>
    public void Level(double height, string name)
    {
        plot.Add.HorizontalLine(height, 1.2f, Palette.Ink, LinePattern.DenselyDashed);
        var line = ToPixel(0, height).Y;
        var beside = line - area.Top < 20 ? line + 11 : line - 11;
        text.Add(new(name, area.Right - 8, beside) { Align = SKTextAlign.Right, HasHalo = true });
    }

    /// <summary>Rings a point and names it.</summary>
    public void Ring(Coordinates place, string name)
    {
        plot.Add.Marker(place.X, place.Y).MarkerStyle = Palette.Marker(MarkerShape.OpenCircle, 16, Palette.Clusters[5]);
        Tag(place, name, 11, 13);
    }

    /// <summary>Keeps later tags off a square around a point.</summary>
    public void Reserve(Coordinates place, float reach) =>
        taken.Add(SKRect.Create(ToPixel(place).X - reach, ToPixel(place).Y - reach, 2 * reach, 2 * reach));

    /// <summary>Writes beside a point, on the first side that is free; if none is, not at all.</summary>
    /// <param name="place">The point.</param>
    /// <param name="name">The text.</param>
    /// <param name="clearance">How far to keep from the point, in pixels.</param>
    /// <param name="size">The size of the text.</param>
    public void Tag(Coordinates place, string name, float clearance, float size)
    {
        name = TextLine.Fit(name, 130, size, bold: true);
        var (point, width) = (ToPixel(place), TextLine.Width(name, size, bold: true));
        foreach (var (across, up) in (ReadOnlySpan<(int, int)>)[(1, -1), (-1, -1), (1, 1), (-1, 1), (0, -2), (0, 2)])
        {
            var middle = new SKPoint(point.X + (across * (clearance + (width / 2))), point.Y + (up * clearance));
            var box = SKRect.Create(middle.X - (width / 2), middle.Y - (size / 2), width, size);
            if (!SKRect.Inflate(area, 4, 8).Contains(box) || taken.Exists(box.IntersectsWith))
                continue;
            taken.Add(box);
            text.Add(new(name, middle.X, middle.Y, size) { Align = SKTextAlign.Center, IsBold = true, HasHalo = true });
            return;
        }
    }

    /// <summary>
    /// Writes a few lines at the free place nearest to a point, with a line back to the point if that is far. If no
    /// place is free, they are written on the point.
    /// </summary>
    public void Label(Coordinates place, string[] lines, float size)
    {
        // Successive turns by the golden angle, at radii that grow as a square root, cover a disc evenly.
        const float GoldenAngle = 2.399963f, Spacing = 3;
        const int Tries = 8000;
        var (point, height) = (ToPixel(place), (lines.Length * (size + 1)) + 2);
        var width = lines.Max(line => TextLine.Width(line, size, bold: true)) + 4;
        var box = Enumerable.Range(0, Tries)
            .Select(i => Box(Spacing * MathF.Sqrt(i), i * GoldenAngle))
            .FirstOrDefault(box => area.Contains(box) && !taken.Exists(box.IntersectsWith), Box(0, 0));
        taken.Add(box);
        if (!SKRect.Inflate(box, 10, 10).Contains(point.X, point.Y))
        {
            Paint((canvas, _) =>
            {
                using var ink = new SKPaint { IsAntialias = true, Color = Palette.Ink.ToSKColor(), StrokeWidth = 0.8f };
                var (endX, endY) = (Math.Clamp(point.X, box.Left, box.Right), Math.Clamp(point.Y, box.Top, box.Bottom));
                canvas.DrawLine(point.X, point.Y, endX, endY, ink);
                canvas.DrawCircle(point.X, point.Y, 2, ink);
            });
        }
        var firstLine = box.Top + 1 + ((size + 1) / 2);
        text.AddRange(lines.Select((line, i) => new TextLine(line, box.MidX, firstLine + (i * (size + 1)), size)
        {
            Align = SKTextAlign.Center,
            IsBold = true,
            HasHalo = true,
        }));

        SKRect Box(float radius, float angle) => SKRect.Create(
            MathF.Round(point.X + (radius * MathF.Cos(angle)) - (width / 2)),
            MathF.Round(point.Y + (radius * MathF.Sin(angle)) - (height / 2)), width, height);
    }

    /// <summary>
    /// Bars from zero that fill the chart's width side by side. Neighbours of one colour are one shape.
    /// </summary>
    public void Bars(IReadOnlyList<(double Height, Color Color)> bars) => Paint((canvas, _) =>
    {
        using var paint = new SKPaint();
        var (zero, width) = (ToPixel(0, 0).Y, area.Width / bars.Count);
        var outline = new List<SKPoint>();
        for (var i = 0; i < bars.Count; i++)
        {
            float left = area.Left + (i * width), right = area.Left + ((i + 1) * width);
            var top = ToPixel(0, Math.Min(bars[i].Height, y.High)).Y;
            outline.AddRange([new(left, top), new(right, top)]);
            if (i + 1 < bars.Count && bars[i + 1].Color == bars[i].Color)
                continue;
            using var path = new SKPath();
            path.AddPoly([.. outline, new(right, zero), new(outline[0].X, zero)]);
            paint.Color = bars[i].Color.ToSKColor();
            canvas.DrawPath(path, paint);
            outline.Clear();
        }
    });

    private sealed class Layer(Action<SKCanvas, Paint> draw) : IPlottable
    {
        public bool IsVisible { get; set; } = true;

        public IAxes Axes { get; set; } = new Axes();

        public IEnumerable<LegendItem> LegendItems => [];

        public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

        public void Render(RenderPack rp) => draw(rp.Canvas, rp.Paint);
    }
}
