using ScottPlot;
using SkiaSharp;

namespace Centroidal.Plots;

/// <summary>
/// Draws every row. A few thousand get a marker each. More are counted into small cells; each takes the colour
/// of a random one of its rows and is darker the more it holds, so that files stay small and crowds legible.
/// </summary>
internal sealed class ScatterLayer(Coordinates[] places, TrueShapes? truth)
{
    public const int MostMarkers = 5000;

    private const int SampledShapes = 1200, Shades = 6;

    // Drawn in file order, sorted rows would let the last cluster hide the others.
    private readonly int[] order = Shuffled.Rows(places.Length);

    public IEnumerable<string> Notes => places.Length <= MostMarkers ? []
        : truth is null ? ["Darker means more rows."]
        : [$"Every row is shaded, and a random {Numerals.Whole(SampledShapes)} show their true label."];

    /// <param name="sheet">Where to draw.</param>
    /// <param name="labels">Each row's index into the colours, or -1 for noise.</param>
    /// <param name="colors">The clusters' colours.</param>
    public void Draw(DataArea sheet, int[] labels, Color[] colors) => sheet.Paint((canvas, paint) =>
    {
        var isDense = places.Length > MostMarkers;
        if (isDense)
            DrawCells(canvas, sheet, labels, colors);
        var marked = !isDense ? order : truth is null ? [] : order[..SampledShapes];
        var size = (float)Math.Clamp(36 / Math.Pow(marked.Length + 1, 0.28), 3.5, 9) + (truth is null ? 0 : 1.5f);
        foreach (var row in marked.OrderBy(row => labels[row] >= 0))
        {
            var color = labels[row] < 0 ? Palette.Noise : colors[labels[row]];
            var pixel = sheet.ToPixel(places[row]);
            // Quarters print short in SVG.
            var shape = truth?[row] ?? MarkerShape.FilledCircle;
            Palette.Marker(shape, MathF.Round(2 * size) / 2, color.WithAlpha((byte)220))
                .Render(canvas, new Pixel(MathF.Round(pixel.X * 4) / 4, MathF.Round(pixel.Y * 4) / 4), paint);
        }
    });

    private void DrawCells(SKCanvas canvas, DataArea sheet, int[] labels, Color[] colors)
    {
        var (area, side) = (sheet.Area, (places.Length < 40_000 ? 4 : 3) / Figure.Sharpness);
        int across = (int)(area.Width / side) + 1, down = (int)(area.Height / side) + 1;
        int[] counts = new int[across * down], shown = new int[across * down];
        foreach (var row in order)
        {
            var pixel = sheet.ToPixel(places[row]);
            var cell = ((int)((pixel.Y - area.Top) / side) * across) + (int)((pixel.X - area.Left) / side);
            counts[cell]++;
            shown[cell] = labels[row];
        }

        int[] occupied = [.. counts.Where(count => count > 0).Order()];
        var crowded = Math.Log(Math.Max(3, occupied[(int)(occupied.Length * 0.98)]));
        var strength = truth is null ? 1 : 0.35;
        var pixels = new SKColor[counts.Length];
        for (var cell = 0; cell < counts.Length; cell++)
        {
            if (counts[cell] == 0)
                continue;
            var shade = Math.Round(Math.Min(1, Math.Log(counts[cell]) / crowded) * (Shades - 1)) / (Shades - 1);
            var (color, faintest) = shown[cell] < 0 ? (Palette.Noise, 0.8) : (colors[shown[cell]], 0.55);
            pixels[cell] = color.WithAlpha(strength * double.Lerp(faintest, 1, shade)).ToSKColor();
        }
        using var bitmap = new SKBitmap(across, down, SKColorType.Rgba8888, SKAlphaType.Unpremul) { Pixels = pixels };
        using var image = SKImage.FromBitmap(bitmap);
        canvas.DrawImage(image, SKRect.Create(area.Left, area.Top, across * side, down * side),
            new SKSamplingOptions(SKFilterMode.Nearest));
    }
}
