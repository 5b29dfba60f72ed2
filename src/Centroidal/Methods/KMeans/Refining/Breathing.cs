namespace Centroidal;

/// <summary>
/// Breathing k-means (Fritzke, 2020) gets out of a local minimum by moving centres from where they are least needed to
/// where the error is highest. One breath of depth m has two halves, each followed by Lloyd's iteration:
///     in:  split the m clusters with the most error, which gives k + m centres;
///     out: remove the m centres whose loss would raise the cost least.
/// The best solution seen is kept, so the cost never rises.
/// </summary>
/// <remarks>
/// Each breath goes on from the one before, even if that was no gain. The depth falls whenever a breath fails to help,
/// and a round ends at depth 0. Later rounds choose the clusters to split with some randomness. Breathing ends if the
/// first round gains nothing, after two later ones in a row gain nothing, or when the budget of passes is spent.
/// </remarks>
internal static class Breathing
{
    /// <summary>
    /// The budget is this many times the passes that the unrefined fit took, and at least this many passes.
    /// </summary>
    private const int BudgetFactor = 7, MinBudget = 70;

    /// <summary>
    /// The budget is at most 300 passes. Small fits may take up to 1,500, while passes x rows x centres x dimensions
    /// stays below this.
    /// </summary>
    private const double WorkBudget = 4e11;

    /// <summary>The most Lloyd passes after breathing in, and after breathing out.</summary>
    private const int PassesIn = 10, PassesOut = 40;

    /// <summary>
    /// A round's depth starts at the greater of k / 8 and this, but at no more than half of k, rounded up. Above this
    /// it falls by a third at a time, and from here by one.
    /// </summary>
    private const int ShallowBreath = 5;

    /// <summary>
    /// A breath that lowers the cost by the first share keeps its depth. One that lowers it by the second is not
    /// charged to the budget.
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
                descent.Context.Report(new FitProgress("refining", spent, budget) { Inertia = best.Cost });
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
    /// Breathes in: splits up to <paramref name="count"/> of the clusters with the most error. The two halves start on
    /// either side of the old centre, along the line to one of its rows, drawn by error. New centres come last.
    /// Looseness, from 0 to 1, is how much each cluster's error may be discounted at random.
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
    /// Breathes out: removes the least useful centres, down to k. The last centres fill the gaps, so that all the
    /// others keep their numbers, and the assigner keeps their bounds.
    /// </summary>
    private static Points Prune(Points centres, int k, LloydDescent descent)
    {
        var (losses, nearest) =
            ClusterLosses.OnRemoval(descent.Rows, centres, descent.Pass.LabelArray, descent.Context);
        var byLoss = Numbering.Descending(losses);
        bool[] removed = new bool[centres.Count], spared = new bool[centres.Count];
        // Two close centres each look useless, but only while the other stays. So a removal spares the nearest centre.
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
