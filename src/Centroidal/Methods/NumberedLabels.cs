using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Labels rows with their nearest centre and numbers the clusters by size, in one read of the rows.</summary>
/// <remarks>A new order changes only the labels of tied rows, so those alone are searched again.</remarks>
internal static class NumberedLabels
{
    /// <returns>The labels and, for each new number, the old one.</returns>
    public static (int[] Labels, int[] Order) Find(Space rows, Points centres, double[]? weights, Work work)
    {
        var labels = new int[rows.Count];
        var tied = Search(rows, null, centres, labels, work);
        var order = Numbering.Identity(centres.Count);
        while (true)
        {
            // Tied rows only move to larger clusters, so this ends.
            var change = Numbering.LargestFirst(labels, centres.Count, weights);
            if (change.AsSpan().SequenceEqual(Numbering.Identity(change.Length)))
                return (labels, order);
            for (var cluster = 0; cluster < change.Length; cluster++)
                change[cluster] = order[change[cluster]];
            order = change;
            if (tied is not [])
                Search(rows, tied, centres.Take(order), labels, work);
        }
    }

    /// <summary>Labels the picked rows, where null means all, and returns those that may be tied.</summary>
    private static int[]? Search(Space rows, int[]? picks, Points centres, int[] labels, Work work)
    {
        var targets = rows.Beside(centres);
        if (!rows.IsEuclidean)
        {
            new NearestCentres(targets).Label(rows, labels, work);
            return null;
        }
        var panel = new Panel(new Frame(targets), targets);
        var searches = new TileSearch?[work.Threads];
        var tied = new List<int>();
        var size = Work.RangeSize((long)centres.Count * rows.Dimensions / 8);
        work.ForRanges(picks?.Length ?? rows.Count, size, [MethodImpl(Compile.Hot)] (first, end, worker) =>
        {
            var search = searches[worker] ??= new TileSearch(panel.Frame, panel.Count);
            Span<int> tile = stackalloc int[Tile.Width];
            for (; first < end; first += Tile.Width)
            {
                var count = Math.Min(Tile.Width, end - first);
                for (var lane = 0; lane < count; lane++)
                    tile[lane] = picks is null ? first + lane : picks[first + lane];
                search.Find(rows, tile[..count], targets, panel, panel.All);
                for (var lane = 0; lane < count; lane++)
                {
                    labels[tile[lane]] = search.Nearest[lane];
                    if (search.Upper[lane] < search.Lower[lane] && rows[tile[lane]].Scale != 0)
                        continue;
                    lock (tied)
                        tied.Add(tile[lane]);
                }
            }
        });
        return [.. tied];
    }
}
