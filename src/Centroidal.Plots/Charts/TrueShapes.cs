using ScottPlot;

namespace Centroidal.Plots;

/// <summary>A marker shape for each true label. When there are too many, the rarest share a dash.</summary>
internal sealed class TrueShapes
{
    private const MarkerShape Other = MarkerShape.HorizontalBar;

    private readonly int[] codes;
    private readonly MarkerShape[] shapes;

    public TrueShapes(IReadOnlyList<string> truth, int rows)
    {
        Require.OnePerRow(truth.Count, rows, "true labels");
        var encoder = LabelEncoder.Fit(truth);
        codes = encoder.Encode(truth);
        var sizes = Numbering.Sizes(codes, encoder.Classes.Count);
        int[] shown = [.. Enumerable.Range(0, sizes.Length).OrderByDescending(code => sizes[code])
            .Take(Palette.Shapes.Length).Order()];
        shapes = [.. sizes.Select(_ => Other)];
        foreach (var (index, code) in shown.Index())
            shapes[code] = Palette.Shapes[index];
        Legend = [new("True label"),
            .. shown.Select(code => new Key(encoder.Classes[code], shapes[code], Palette.Muted))];
        if (shown.Length < sizes.Length)
            Legend.Add(new(Numerals.Count(sizes.Length - shown.Length, "other"), Other, Palette.Muted));
    }

    public List<Key> Legend { get; }

    public MarkerShape this[int row] => shapes[codes[row]];
}
