namespace Centroidal;

/// <summary>
/// Every threshold that chooses an assigner or gives one up. They read the data's shape, the memory budget and counted
/// work, never a clock, and they affect only speed.
/// </summary>
/// <remarks>
/// Costs are in units of one float multiply-add of the dense search, for d dimensions and k centres.
/// <c>centroidal-bench costs</c> measures the costs, and <c>centroidal-bench crossovers</c> the least sizes.
/// </remarks>
internal static class AssignerCostModel
{
    /// <summary>Quantizing ends after one pass that costs this many dense ones, or two that cost over 1.</summary>
    public const double HopelessCost = 1.5;

    /// <summary>A prediction quantizes its rows only if the trial costs at most this share of a dense pass.</summary>
    public const double MaxPredictCost = 0.8;

    /// <summary>The rows in the trial that comes before all rows are quantized.</summary>
    public const int TrialRows = 96;

    /// <summary>Elkan's bounds are all read in every pass, so more for each row cost more than they save.</summary>
    public const int MaxGroups = 1024;

    /// <summary>Tile bounds are judged in this pass, when the centres' first large shifts are over.</summary>
    public const int TileTrialPass = 3;

    /// <summary>Tile bounds are given up if that pass scores this share of all pairs of a tile and a centre.</summary>
    public const double MaxTileShare = 0.75;

    // With fewer rows, or fewer pairs of a row and a centre, a dense pass takes microseconds.
    private const int MinRows = 1024, MinPairs = 1 << 15;

    private const int MinTileRows = 4096;
    private const int MinQuantizedDimensions = 96, MinQuantizedCentres = 48, MinQuantizedDenseCost = 45_000;
    private const int MinPredictRows = 20 * TrialRows, MinPredictCentres = 128;

    /// <summary>What the quantized search spends on a row that it cannot skip, before it measures any pair.</summary>
    private const double QuantizedRowCost = 12_000;

    private const long BudgetBeyondData = 64 << 20;

    /// <summary>The most that one <see cref="AlignedBuffer{T}"/> can hold.</summary>
    private const long MaxBudget = 15L << 30;

    /// <summary>The assigner that a fit tries first. The quantized one must then pass its trial.</summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="dimensions">The values in each.</param>
    /// <param name="k">The number of centres.</param>
    /// <param name="budget">The bytes that bounds and copies may take.</param>
    /// <param name="atMost">Rules out the kinds after this one, which have been given up.</param>
    public static AssignerKind ForFit(
        int rows, int dimensions, int k, long budget, AssignerKind atMost = AssignerKind.QuantizedElkan)
    {
        if (rows < MinRows || (long)rows * k < MinPairs)
            return AssignerKind.Dense;
        if (atMost >= AssignerKind.QuantizedElkan && CanQuantize(dimensions) && k >= MinQuantizedCentres
            && DenseCost(dimensions, k) >= MinQuantizedDenseCost && AffordableGroups(rows, dimensions, budget) > 0)
        {
            return AssignerKind.QuantizedElkan;
        }
        if (atMost >= AssignerKind.TileBounds && rows >= MinTileRows && k >= MinTileCentres(dimensions)
            && budget >= (long)TileBoundsAssigner.MinBytesPerRow * rows)
        {
            return AssignerKind.TileBounds;
        }
        return budget >= (long)HamerlyAssigner.BytesPerRow * rows ? AssignerKind.Hamerly : AssignerKind.Dense;
    }

    /// <summary>The same for a prediction, which has no earlier pass to take bounds from.</summary>
    public static AssignerKind ForPredict(int rows, int dimensions, int k) =>
        CanQuantize(dimensions) && rows >= MinPredictRows && k >= MinPredictCentres
        && DenseCost(dimensions, k) >= 2 * QuantizedRowCost
            ? AssignerKind.QuantizedElkan
            : AssignerKind.Dense;

    /// <summary>
    /// The bytes for bounds and copies. Unless the caller sets them, they are 64 MB more than the data's size, but for
    /// large data at most half of the memory that it leaves.
    /// </summary>
    public static long Budget(long? requested, long dataBytes) => Math.Min(MaxBudget, requested ?? (
        dataBytes < BudgetBeyondData ? dataBytes + BudgetBeyondData
        : Math.Min(dataBytes + BudgetBeyondData, (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - dataBytes) / 2)));

    /// <summary>A budget for only a few passes, in which more bounds would cost more to write than they save.</summary>
    public static long BudgetForFewPasses(int rows, int dimensions) =>
        rows * (QuantizedRows.BytesPerRow(dimensions) + 256);

    /// <summary>How many of Elkan's one-byte bounds each row can have beside its quantized copy.</summary>
    public static int AffordableGroups(int rows, int dimensions, long budget) =>
        (int)Math.Clamp((budget / rows) - QuantizedRows.BytesPerRow(dimensions), 0, MaxGroups)
        & -ElkanBounds.GroupMultiple;

    /// <summary>
    /// The pass in which tile bounds start to keep a sorted copy of the rows. By then gathering the rows has cost about
    /// as much as fresh memory does. It costs more when they need converting, and most when shorter than a cache line.
    /// </summary>
    public static int TileCopyPass(MetricView rows) => rows.Points.RowBytes < 64 ? 1 : rows.IsPlainSingle ? 32 : 4;

    /// <summary>
    /// Whether Hamerly's assigner should copy the rows to 16 bits. The copy costs about as much as it saves in four
    /// passes, so it is made only for long rows, enough centres, and gaps that have so far skipped under a quarter of
    /// the rows after the first pass.
    /// </summary>
    public static bool WantsInt16Tiles(MetricView rows, int k, long budget, int passes, long searchedRows) =>
        Int16Tiles.IsSupported && rows.Dimensions is >= 64 and <= Quantizer.MaxDimensions && k >= 24
        && passes >= 2 && searchedRows - rows.Count > 0.75 * (passes - 1) * rows.Count
        && Int16Tiles.Bytes(rows) + ((long)HamerlyAssigner.BytesPerRow * rows.Count) <= budget;

    /// <summary>The cost of one row in a dense pass. Reading and packing it costs as much as 30 centres.</summary>
    public static double DenseCost(int d, int k) => (k + 30.0) * (d + 4);

    /// <summary>The cost of the work that a quantized search has counted.</summary>
    public static double QuantizedCost(QuantizedWork work, double d) =>
        (work.Rows * QuantizedRowCost) + (work.Dense * ((d / 2) + 16)) + (work.Picked * (d + 300))
        + (work.Refined * ((3 * d) + 1200)) + (work.Exact * ((10 * d) + 1000));

    private static bool CanQuantize(int dimensions) =>
        ByteLanes.IsAccelerated && dimensions is >= MinQuantizedDimensions and <= Quantizer.MaxDimensions;

    // With fewer centres a tile rules out too few to repay sorting the rows. Morton order is the cheaper sort.
    private static int MinTileCentres(int dimensions) =>
        Tile.IsNarrow(dimensions) ? Math.Max(48, 24 * dimensions) : 64 + (512 / dimensions);
}
