using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Centroidal.Plots;

/// <summary>A line of a legend: a heading, or a marker and what it means.</summary>
internal sealed record Key(string Text, MarkerShape Shape = MarkerShape.None, Color Color = default);

/// <summary>
/// Two axes, a legend to their right, and what to draw between them. The layout depends on nothing else.
/// </summary>
internal sealed record Chart(Axis X, Axis Y, Action<DataArea> Content)
{
    private const float Gap = 8, TitleSize = 13, TitleRoom = 28, KeyRoom = 20, LongestName = 110;

    public IReadOnlyList<Key> Legend { get; init; } = [];

    /// <summary>Draws all but the text, which it adds to <paramref name="text"/>.</summary>
    public void Draw(SKCanvas canvas, SKRect area, List<TextLine> text)
    {
        var legendWidth = Legend.Count == 0
            ? 0
            : Math.Min(area.Width * 0.3f, Legend.Max(KeyWidth) + KeyRoom + (3 * Gap));
        var nameWidth = Math.Min(LongestName, Widest(X.Names ?? []));
        var turnNames = X.Names is { Length: > 0 }
            && nameWidth + Gap > Narrowest(X.Names) * (area.Width - legendWidth - 100) / X.Span;
        var bottom = area.Bottom - TitleRoom - Gap - (turnNames ? nameWidth + Gap : X.Names is [] ? 0 : 16);
        var yTicks = Y.Ticks((bottom - area.Top) / 65);
        var left = area.Left + TitleRoom + Gap + Widest(yTicks) + Gap;
        var data = new SKRect(
            MathF.Round(left), area.Top, MathF.Round(area.Right - Math.Max(legendWidth, 3 * Gap)), MathF.Round(bottom));
        var xTicks = X.Ticks(data.Width / Math.Max(70, 1.8 * Widest(X.Ticks(data.Width / 70))));

        using var plot = Frame(data, area, xTicks, yTicks);
        var sheet = new DataArea(plot, X, Y, data, text);
        Content(sheet);
        using (new SKAutoCanvasRestore(canvas))
            plot.Render(canvas, (int)area.Right, (int)area.Bottom);

        foreach (var tick in xTicks)
        {
            var x = sheet.ToPixel(tick.Position, 0).X;
            var (name, longName) = (TextLine.Fit(tick.Label, LongestName), TextLine.Fit(tick.Label, 2 * LongestName));
            text.Add(turnNames
                ? TickLabel(name, x, data.Bottom + Gap, SKTextAlign.Right) with { Size = 11, IsTurned = true }
                : TickLabel(longName, x, data.Bottom + 15, SKTextAlign.Center));
        }
        foreach (var tick in yTicks)
            text.Add(TickLabel(tick.Label, data.Left - Gap, sheet.ToPixel(0, tick.Position).Y, SKTextAlign.Right));
        text.Add(AxisTitle(X, data.Width, data.MidX, area.Bottom - 18));
        text.Add(AxisTitle(Y, data.Height, area.Left + 20, data.MidY) with { IsTurned = true });
        DrawLegend(canvas, new SKRect(data.Right + (2 * Gap), data.Top, area.Right - Gap, area.Bottom - Gap), text);
    }

    private static TextLine TickLabel(string text, float x, float y, SKTextAlign align) =>
        new(text, x, y) { Align = align, Color = Palette.Muted };

    private static float KeyWidth(Key key) => TextLine.Width(Wording.Shorten(key.Text, 80));

    private static float Widest(Tick[] ticks) =>
        ticks.Select(tick => TextLine.Width(Wording.Shorten(tick.Label, 80))).DefaultIfEmpty(0).Max();

    private static double Narrowest(Tick[] ticks) =>
        ticks.Zip(ticks.Skip(1), (left, right) => right.Position - left.Position)
            .DefaultIfEmpty(double.PositiveInfinity).Min();

    private static TextLine AxisTitle(Axis axis, float room, float x, float y) =>
        new(TextLine.Fit(axis.Title, room, TitleSize), x, y, TitleSize) { Align = SKTextAlign.Center };

    private static NumericManual Unlabelled(Tick[] ticks) =>
        new([.. ticks.Select(tick => new Tick(tick.Position, ""))]);

    private Plot Frame(SKRect data, SKRect area, Tick[] xTicks, Tick[] yTicks)
    {
        var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        plot.FigureBackground.Color = Colors.Transparent;
        plot.Layout.Fixed(
            new PixelPadding(data.Left, (int)area.Right - data.Right, (int)area.Bottom - data.Bottom, data.Top));
        plot.Axes.SetLimits(X.Low, X.High, Y.Low, Y.High);
        plot.Axes.Bottom.TickGenerator = Unlabelled(xTicks);
        plot.Axes.Left.TickGenerator = Unlabelled(yTicks);
        plot.Axes.Color(Palette.Muted);
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Grid.MajorLineColor = Palette.Grid;
        plot.Grid.XAxisStyle.IsVisible = X.Names is null;
        plot.Legend.IsVisible = false;
        plot.Axes.AntiAlias(true);
        // ScottPlot draws a plot twice the first time, which would double every marker. Let that be while it is empty.
        using var nowhere = new SKNoDrawCanvas((int)area.Right, (int)area.Bottom);
        plot.Render(nowhere, (int)area.Right, (int)area.Bottom);
        return plot;
    }

    private void DrawLegend(SKCanvas canvas, SKRect area, List<TextLine> text)
    {
        using var paint = Paint.NewDisposablePaint();
        var (y, step) = (area.Top + Gap, Math.Min(KeyRoom, area.Height / (Legend.Count + 1)));
        var size = Math.Min(TextLine.Normal, step);
        foreach (var key in Legend)
        {
            var isHeading = key.Shape == MarkerShape.None;
            var left = area.Left + (isHeading ? 0 : KeyRoom);
            y += isHeading ? step / 2 : 0;
            var place = new Pixel(area.Left + 6, y);
            if (key.Shape == MarkerShape.Eks)
                DataArea.DrawCross(canvas, place, 4, key.Color);
            else if (!isHeading)
                Palette.Marker(key.Shape, 9, key.Color).Render(canvas, place, paint);
            var name = TextLine.Fit(key.Text, area.Right - left + 1, size);
            text.Add(new(name, left, y, size) { Color = isHeading ? Palette.Muted : Palette.Ink });
            y += step;
        }
    }
}
