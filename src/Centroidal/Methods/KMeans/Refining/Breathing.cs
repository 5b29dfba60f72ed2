namespace Centroidal;

/// <summary>
/// Breathing k-means (Fritzke, 2020): split the clusters with the most error, settle, remove as many of the least
/// useful centres, and settle again. Breaths grow shallower whenever one fails to help, and a round ends when none is
/// left. Rounds repeat, choosing more loosely, while they gain and the budget lasts.
/// </summary>
internal static class Breathing
{
    /// <summary>The budget is this many times the passes of the plain fit, within limits.</summary>
    private const int BudgetFactor = 7, MinBudget = 70;

    /// <summary>
    /// The upper limit is 300 passes, or up to 1,500 while their dense sizes add up to less than this.
    /// </summary>
    private const double WorkBudget = 4e11;

    private const int PassesIn = 10, PassesOut = 40;
    private const int ShallowBreath = 5;

    /// <summary>
    /// Relative gains: one that keeps the depth, and one so large that the breath is not charged to the budget.
    /// </summary>
    private const double Gain = 1e-4, LargeGain = 5e-3;

    /// <summary>The halves of a split start this far to either side, as a share of a typical row's offset.</summary>
    private const double SplitShare = 0.1;

    public static Solution Improve(Solution start, int plainPasses, LloydDescent descent, SeededRandom random)
    {
        var (k, best, current) = (start.Centres.Count, start, start);
        var maxBudget = Math.Clamp(WorkBudget / descent.Size(k), 300, 1500);
        var (spent, budget) = (0, (int)Math.Clamp((double)BudgetFactor * plainPasses, MinBudget, maxBudget));
        descent.Pass.Assign(start.Centres);
        for (var (round, lastGain) = (0, -2); round <= lastGain + 2 && spent < budget; round++)
        {
            for (var depth = Math.Max(Math.Min(ShallowBreath, (k + 1) / 2), k / 8); depth > 0 && spent < budget;)
            {
                descent.Context.Report("refining", spent, budget);
                var grown = Split(current.Centres, depth, round == 0 ? 0 : 0.5, descent, random);
                var before = descent.Passes;
                current = descent.From(Prune(descent.From(grown, PassesIn).Centres, k, descent), PassesOut);
                if (!(current.Cost < best.Cost * (1 - LargeGain)))
                    spent += descent.Passes - before;
                if (current.Cost < best.Cost * (1 - Gain))
                    lastGain = round;
                else
                    depth = depth > ShallowBreath ? Math.Max(ShallowBreath, depth * 2 / 3) : depth - 1;
                best = LloydDescent.Improves(current, best) ? current : best;
            }
        }
        return best.Reason == StopReason.MaxIterations ? descent.From(best.Centres) : best;
    }

    /// <summary>
    /// Splits up to so many clusters, each along the offset of a row drawn by its error. New centres come last.
    /// </summary>
    private static Points Split(Points centres, int count, double looseness, LloydDescent descent, SeededRandom random)
    {
        var (rows, labels) = (descent.Rows, descent.Pass.LabelArray);
        var costs = NearestCentroids.Costs(rows, rows.Beside(centres), labels, descent.Context);
        var errors = ClusterLosses.Total(costs, rows.Points, labels, centres.Count);
        var ranked = Numbering.Descending(
            Array.ConvertAll(errors, error => error * (1 - (looseness * random.NextDouble()))));
        var worst = Array.FindAll(ranked[..count], cluster => errors[cluster] > 0);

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

    /// <summary>
    /// Keeps k centres. The last ones fill the gaps, so that all the others keep their places and bounds.
    /// </summary>
    private static Points Prune(Points centres, int k, LloydDescent descent)
    {
        var (losses, nearest) = ClusterLosses.OnRemoval(descent.Rows, centres, descent.Pass.LabelArray, descent.Context);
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
