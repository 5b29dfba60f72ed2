namespace Centroidal;

/// <summary>Looks for better centres than a converged run's, and never returns worse ones.</summary>
internal static class Refiner
{
    /// <summary>
    /// Single-row moves run on one thread without bounds, so by default they are for passes up to this size.
    /// </summary>
    private const double SmallPass = 1.5e8;

    /// <summary>Afterwards the pass holds the labels of the result.</summary>
    /// <param name="run">The run, whose labels the pass holds.</param>
    /// <param name="level">Standard or thorough.</param>
    /// <param name="descent">Lloyd's iteration on that pass.</param>
    /// <param name="statistics">The rows' statistics.</param>
    /// <param name="searchRows">
    /// For a large fit whose start was not grown: the <see cref="GrowingSearch"/> then runs from the run's clusters,
    /// and is all of standard refinement. Otherwise null.
    /// </param>
    /// <param name="random">The draws.</param>
    public static LloydRun Refine(
        LloydRun run, Refinement level, LloydDescent descent, ColumnStatistics statistics, SearchRows? searchRows,
        SeededRandom random)
    {
        var k = run.Centres.Count;
        var start = descent.Measure(run.Centres, run.Reason);
        if (k == 1 || start.Cost == 0)
            return run;

        var best = start;
        var isDone = false;
        if (searchRows is not null
            && new GrowingSearch(searchRows, k, random, descent.Context).Run(descent.Pass.LabelArray) is { } searched)
        {
            var settled = descent.From(searched);
            best = settled.Reason != StopReason.MaxIterations && LloydDescent.Improves(settled, best) ? settled : best;
            isDone = level == Refinement.Standard;
        }
        if (descent.Rows.Dimensions == 1 && descent.Rows.Metric == Metric.Euclidean
            && KMeans1D.Centres(descent.Rows, k, descent.Context) is { } line)
        {
            var solved = descent.From(line);
            best = solved.Cost < best.Cost ? solved : best;
            // The optimum comes from running sums, which cannot resolve a cost that is lost in their rounding.
            isDone = best.Cost > 1e-9 * statistics.MeanVariance * statistics.Weight;
        }
        if (!isDone)
        {
            best = Breathing.Improve(best, run.Iterations, descent, random);
            if (level == Refinement.Thorough || descent.Size(k) <= SmallPass)
            {
                var moves = new HartiganMoves(descent, level);
                var children = GeneticSearch.Children(level, moves.DistinctCount, descent.Rows.Dimensions, k);
                best = new GeneticSearch(descent, moves, random).Evolve(moves.Improve(best), children);
            }
        }
        descent.Pass.Assign(best.Centres);
        return run with { Centres = best.Centres, Reason = best.Reason };
    }
}
