namespace Centroidal;

/// <summary>
/// Skips work by the row, for four bytes each: only rows whose <see cref="HamerlyBounds"/> have run out are gathered
/// into tiles, and those meet every centre. It suits few centres, whose pass costs little more than reading the rows.
/// </summary>
internal sealed class HamerlyAssigner(MetricView rows, FitContext context) : IAssigner
{
    public const int BytesPerRow = sizeof(float);

    private readonly FloatScaling scaling = new(rows);
    private readonly HamerlyBounds margins = new(rows, context.Cancellation);
    private readonly CentroidShifts history = new();
    private TileSearch?[] searches = [];
    private PackedCentroids? packed;

    public void Assign(MetricView centres, int[] labels)
    {
        var shifts = history.Next(centres, scaling.Scale);
        var falls = packed is null ? [] : Falls(shifts, centres.Count);
        if (centres.Count > (packed?.Count ?? 0))
            (packed, searches) = (new PackedCentroids(scaling, centres.Count), new TileSearch?[context.Threads]);
        packed!.Set(centres, context);
        // Each range ends in a tile that is partly empty, so ranges are as long as sharing the work allows.
        var tiles = Math.Clamp(context.FineSize(rows.Count) / Tile.Width, 4, HamerlyBounds.MaxRange / Tile.Width);
        context.ForRanges(rows.Count, tiles * Tile.Width, (first, end, worker) => margins.Relabel(
            first, end, falls, searches[worker] ??= new TileSearch(scaling, packed.Count), centres, packed, labels));
    }

    /// <summary>For each centre, its own shift plus the largest of any other that is still there.</summary>
    private static float[] Falls(float[] shifts, int present)
    {
        var (largest, second) = (0f, 0f);
        foreach (var shift in shifts.AsSpan(0, present))
            (largest, second) = shift > largest ? (shift, largest) : (largest, shift > second ? shift : second);
        var falls = new float[Math.Max(shifts.Length, HamerlyBounds.SmallTable)];
        for (var centre = 0; centre < shifts.Length; centre++)
            falls[centre] = (shifts[centre] + (shifts[centre] == largest ? second : largest)) * CentroidShifts.Up;
        return falls;
    }
}
