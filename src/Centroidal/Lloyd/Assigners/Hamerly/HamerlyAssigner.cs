namespace Centroidal;

/// <summary>
/// Hamerly (2010), with one float a row in place of his two bounds:
///     d(x_i, second nearest) - d(x_i, nearest) >= gap[i].
/// When centres shift, the triangle inequality lets gap[i] drop by no more than its own centre's shift plus the largest
/// other shift. A row with gap[i] > 0 keeps its label; the others are searched against all centres, which renews their
/// gaps.
/// </summary>
/// <remarks>
/// It suits few centres, where a search costs little more than reading the row. <see cref="HamerlyBounds"/> holds the
/// gaps, and <see cref="TileSearch.Gaps(float*)"/> renews them. Where they skip little, and the budget of bytes allows,
/// the search runs on <see cref="Int16Tiles"/>.
/// </remarks>
internal sealed class HamerlyAssigner(MetricView rows, FitContext context, long budget = 0) : IAssigner
{
    public const int BytesPerRow = sizeof(float);

    private readonly FloatScaling scaling = new(rows);
    private readonly HamerlyBounds bounds = new(rows, context.Cancellation);
    private readonly CentroidShifts history = new();
    private TileSearch?[] searches = [];
    private PackedCentroids? packed;
    private int passes;

    /// <summary>The 16-bit copy of the rows, if one has been made.</summary>
    public Int16Tiles? Copy => bounds.Copy;

    public void Assign(MetricView centres, int[] labels)
    {
        var shifts = history.Next(centres, scaling.Scale);
        var drops = packed is null ? [] : Drops(shifts, centres.Count);
        if (centres.Count > (packed?.Count ?? 0))
            (packed, searches) = (new PackedCentroids(scaling, centres.Count), new TileSearch?[context.Threads]);
        packed!.Set(centres, context);
        if (Copy is null && AssignerCostModel.WantsInt16Tiles(rows, centres.Count, budget, passes++, bounds.Searched))
            bounds.Copy = new Int16Tiles(rows);
        Copy?.Set(packed, centres.Count);
        // Each range ends in a tile that is partly empty, so ranges are as long as sharing the work allows.
        var tiles = Math.Clamp(context.FineSize(rows.Count) / Tile.Width, 4, HamerlyBounds.MaxRange / Tile.Width);
        context.ForRanges(rows.Count, tiles * Tile.Width, (first, end, worker) => bounds.Relabel(
            first, end, drops, searches[worker] ??= new TileSearch(scaling, packed.Count), centres, packed, labels));
    }

    /// <summary>
    /// For each centre, what its rows' gaps drop by: its own shift plus the largest shift of another among the first
    /// <paramref name="present"/> centres. Any further shifts are those of centres just removed, as by breathing, and
    /// are so large that all their rows are searched.
    /// </summary>
    private static float[] Drops(float[] shifts, int present)
    {
        var (largest, second) = (0f, 0f);
        foreach (var shift in shifts.AsSpan(0, present))
            (largest, second) = shift > largest ? (shift, largest) : (largest, shift > second ? shift : second);
        var drops = new float[Math.Max(shifts.Length, HamerlyBounds.RegisterTable)];
        for (var centre = 0; centre < shifts.Length; centre++)
            drops[centre] = (shifts[centre] + (shifts[centre] == largest ? second : largest)) * CentroidShifts.Up;
        return drops;
    }
}
