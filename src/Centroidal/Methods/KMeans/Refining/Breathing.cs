namespace Centroidal;

/// <summary>
/// Breathing k-means (Fritzke, 2020): split the clusters with the most error, settle, remove as many of the least useful
/// centres, and settle again. Breaths grow shallower whenever one fails to help.
/// </summary>
internal static class Breathing
{
    private const int PassBudget = 500;
    private const int PassesIn = 8, PassesOut = 16;
    private const int ShallowBreath = 4;
    private const double WorthAnotherBreath = 1e-4;

    /// <summary>The halves of a split start this far to either side, as a share of a typical row's offset.</summary>
    private const double SplitShare = 0.1;

    public static Solution Improve(Solution start, Descent descent, SeededRandom random)
    {
        var k = start.Centres.Count;
        var (best, current, first) = (start, start, descent.Passes);
        descent.Pass.Assign(start.Centres);
        for (var depth = Math.Min(k - 1, Math.Max(ShallowBreath, k / 8)); depth > 0 && descent.Passes - first < PassBudget;)
        {
            descent.Work.Report("refining", descent.Passes - first, PassBudget);
            var grown = Split(current.Centres, depth, descent, random);
            if (grown.Count == k)
                break;
            current = descent.From(Prune(descent.From(grown, PassesIn).Centres, k, descent), PassesOut);
            if (!(current.Cost < best.Cost * (1 - WorthAnotherBreath)))
                depth = depth > ShallowBreath ? Math.Max(ShallowBreath, depth / 2) : depth - 1;
            best = Descent.Improves(current, best) ? current : best;
        }
        return best.Reason == StopReason.MaxIterations ? descent.From(best.Centres) : best;
    }

    /// <summary>Splits up to so many clusters, each along the offset of a row drawn by its error. New centres come last.</summary>
    private static Points Split(Points centres, int count, Descent descent, SeededRandom random)
    {
        var (rows, labels) = (descent.Rows, descent.Pass.LabelArray);
        var costs = NearestCentres.Costs(rows, rows.Beside(centres), labels, descent.Work);
        var errors = ClusterLosses.Total(costs, rows.Points, labels, centres.Count);
        var worst = Array.FindAll(Numbering.Descending(errors)[..count], cluster => errors[cluster] > 0);

        var left = new double[centres.Count];
        foreach (var cluster in worst)
            left[cluster] = (1 - random.NextDouble()) * errors[cluster];
        var drawn = ClusterLosses.RowsReaching(left, costs, rows.Points, labels);

        var grown = centres.Take([.. Numbering.Identity(centres.Count), .. worst]);
        double[] towards = new double[rows.Dimensions], away = new double[rows.Dimensions];
        for (var i = 0; i < worst.Length; i++)
        {
            centres.ReadRow(worst[i], away);
            for (var column = 0; column < away.Length; column++)
            {
                var step = SplitShare * (rows[drawn[worst[i]]][column] - away[column]);
                (towards[column], away[column]) = (away[column] + step, away[column] - step);
            }
            descent.Place(grown, worst[i], away);
            descent.Place(grown, centres.Count + i, towards);
        }
        return grown;
    }

    /// <summary>Keeps k centres. The last ones fill the gaps, so that all the others keep their places and bounds.</summary>
    private static Points Prune(Points centres, int k, Descent descent)
    {
        var (losses, nearest) = ClusterLosses.OnRemoval(descent.Rows, centres, descent.Pass.LabelArray, descent.Work);
        var byLoss = Numbering.Descending(losses);
        bool[] removed = new bool[centres.Count], spared = new bool[centres.Count];
        // Two close centres each look useless, but only while the other stays.
        for (int i = byLoss.Length - 1, excess = centres.Count - k, mayStillSpare = k; excess > 0; i--)
        {
            if (spared[byLoss[i]])
                continue;
            removed[byLoss[i]] = true;
            excess--;
            spared[nearest[byLoss[i]]] |= mayStillSpare-- > 0;
        }
        var kept = Numbering.Identity(k);
        for (int place = 0, next = k; place < k; place++)
        {
            while (removed[kept[place]])
                kept[place] = next++;
        }
        return centres.Take(kept);
    }
}
