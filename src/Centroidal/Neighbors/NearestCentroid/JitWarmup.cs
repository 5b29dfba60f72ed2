namespace Centroidal;

/// <summary>
/// The runtime takes milliseconds to load the search and its vector types, or far longer to compile them, and every
/// thread waits meanwhile. So in a process's first fit, a worker searches a few blank rows while the caller checks the
/// real ones.
/// </summary>
/// <remarks>
/// Measured on two cores in the precompiled command, as medians of nine fresh processes: without it, 25 passes took
/// 53 ms instead of 48 on 60,000 x 50 rows, 71 instead of 68 on 500,000 x 16, and 78 instead of 77 on 1,000,000 x 2.
/// </remarks>
internal static class JitWarmup
{
    private static bool hasBegun;

    public static void Begin(Points rows, Metric metric, FitContext context)
    {
        if (hasBegun || context.Threads == 1 || metric.Kind is MetricKind.Manhattan or MetricKind.Minkowski)
            return;
        hasBegun = true;
        var (dimensions, isSingle) = (Math.Min(rows.Dimensions, 9), rows.IsSingle);
        WorkerPool.Ask(_ => Search(dimensions, isSingle), 1);
    }

    private static void Search(int dimensions, bool isSingle)
    {
        try
        {
            var (blank, context) = (Points.Allocate(2 * Tile.Width, dimensions, isSingle), new FitContext(1));
            MetricView rows = MetricView.Of(blank, Metric.Euclidean, context), centres = rows.Beside(blank.Slice(0, 2));
            var packed = new PackedCentroids(new FloatScaling(rows), centres);
            TileSearch.Label(rows, centres, packed, new int[rows.Count], [null], context);
        }
        catch (OutOfMemoryException)
        {
            // On a worker thread it would end the process. The fit can report it to its caller.
        }
    }
}
