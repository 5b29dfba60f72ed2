using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Lloyd's (1982) assignment step with no bounds: every row is scored against every centre, by
/// <see cref="TileSearch"/>. The other assigners must give exactly its labels.
/// </summary>
internal sealed class DenseAssigner(MetricView rows, FitContext context) : IAssigner
{
    private readonly FloatScaling scaling = new(rows);
    private TileSearch?[] searches = [];
    private PackedCentroids? packed;

    /// <summary>After <see cref="AssignWithCosts"/>, each row's exact squared distance to its centre.</summary>
    public double[] Costs { get; private set; } = [];

    public void Assign(MetricView centres, int[] labels)
    {
        if (rows.IsEuclidean)
            TileSearch.Label(rows, centres, Pack(centres), labels, searches, context);
        else
            new NearestCentroids(centres).Label(rows, labels, context);
    }

    /// <summary>
    /// Labels the picked rows, or all if none are picked, and measures each while it is in the cache. Results are in
    /// the order of the picks. The metric must be Euclidean or cosine.
    /// </summary>
    /// <exception cref="ClusteringException">A row holds a value that cannot be used.</exception>
    public void AssignWithCosts(MetricView centres, int[] labels, ReadOnlyMemory<int> picks = default)
    {
        if (context.Device is not null && picks.IsEmpty)
        {
            Assign(centres, labels);
            Costs = NearestCentroids.Costs(rows, centres, labels, context);
            return;
        }
        var count = picks.IsEmpty ? rows.Count : picks.Length;
        Costs = Costs.Length == count ? Costs : HugePages.Array<double>(count);
        TileSearch.Label(rows, centres, Pack(centres), labels, searches, context,
            (search, first) => Measure(search, first, centres, picks.Span), picks);
    }

    private PackedCentroids Pack(MetricView centres)
    {
        if (centres.Count > (packed?.Count ?? 0))
            (packed, searches) = (new PackedCentroids(scaling, centres.Count), new TileSearch?[context.Threads]);
        packed!.Set(centres, context);
        return packed;
    }

    [MethodImpl(Compile.Hot)]
    private void Measure(TileSearch search, int first, MetricView centres, ReadOnlySpan<int> picks)
    {
        RowAccessor x = rows.Reader, y = centres.Reader;
        var nearest = search.Nearest;
        var costs = Costs.AsSpan(first, nearest.Length);
        for (var lane = 0; lane < costs.Length; lane++)
        {
            var row = picks.IsEmpty ? first + lane : picks[first + lane];
            costs[lane] = Exact.SquaredDistance(x[row], y[nearest[lane]]);
            if (!(costs[lane] < ColumnStatistics.Limit * ColumnStatistics.Limit))
                ColumnStatistics.RequireUsable(rows.Points, row);
        }
    }
}
