namespace Centroidal;

/// <summary>Draws rows from each group in proportion to its size.</summary>
internal static class StratifiedSample
{
    // Even a tiny group keeps enough rows to measure the distances within it, while the sample has room.
    private const int PreferredMinimum = 10;

    /// <summary>
    /// Each row's group, or -1 if it is not drawn. Rows of weight 0 are drawn only when all rows fit. One seed ranks
    /// the rows alike under any grouping, so that the samples of two clusterings overlap and their scores compare well.
    /// </summary>
    public static int[] Draw(Points points, Grouping grouping, int size, int seed)
    {
        var groups = (int[])grouping.Groups.Clone();
        if (Total.Of(Numbering.Sizes(groups, grouping.Count)) <= size)
            return groups;
        for (var row = 0; row < groups.Length; row++)
            groups[row] = points.Weight(row) > 0 ? groups[row] : -1;

        var quotas = Numbering.Sizes(groups, grouping.Count);
        var minimum = Math.Clamp(size / (2 * grouping.Count), 2, PreferredMinimum);
        long total = Total.Of(quotas), before = 0;
        foreach (ref var quota in quotas.AsSpan())
        {
            // Rounding the running total makes the shares add up to the size.
            var share = ((before + quota) * size / total) - (before * size / total);
            before += quota;
            quota = (int)Math.Max(share, minimum);
        }

        var order = Numbering.Identity(groups.Length);
        new SeededRandom(seed).Shuffle(order);
        foreach (var row in order)
        {
            if (groups[row] >= 0 && quotas[groups[row]]-- <= 0)
                groups[row] = -1;
        }
        return groups;
    }
}
