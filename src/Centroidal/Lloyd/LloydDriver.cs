namespace Centroidal;

/// <summary>
/// Lloyd's (1982) iteration over any pass: label each row with its nearest centre, move each centre to the best point
/// for its rows, and repeat. Neither step can raise the cost. The driver alone owns stopping, empty clusters, progress
/// and cancellation.
/// </summary>
internal sealed class LloydDriver(LloydPass pass, FitContext context)
{
    public int MaxIterations { get; init; } = 300;

    /// <summary>
    /// The summed squared shift of the centres that counts as converged: tolerance x mean column variance.
    /// </summary>
    public double ShiftLimit { get; init; }

    public EmptyClusters EmptyClusters { get; init; }

    /// <summary>The rows' statistics, if the centres are their means. With these, progress has the inertia.</summary>
    public ColumnStatistics? Statistics { get; init; }

    /// <summary>
    /// With <see cref="Statistics"/>: moving the centres counts as converged too if it lowers the inertia by at most
    /// this share. It suits a start that is near an optimum already, from which rows go on drifting for many passes.
    /// </summary>
    public double GainLimit { get; init; }

    /// <summary>
    /// Called after each pass with the updated centres and those before, whose memory later passes reuse.
    /// </summary>
    public Action<LloydState, Points>? Observer { get; init; }

    /// <summary>
    /// Iterates from <paramref name="start"/>. Afterwards the pass holds the labels of the returned centres.
    /// </summary>
    public LloydRun Run(Points start) => Resume(new LloydState(start, Numbering.Identity(start.Count), 0));

    /// <summary>Carries on from a state that the <see cref="Observer"/> saw.</summary>
    public LloydRun Resume(LloydState state)
    {
        var (centres, origins, iterations) = state;
        centres = centres.Snapshot();
        var spare = centres.IsSparse ? centres : Points.Allocate(centres.Count, centres.Dimensions, centres.IsSingle);
        var update = CentroidUpdate.For(pass, centres, context);
        StopReason? reason = null;
        for (var isFirst = true; ; isFirst = false)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var changed = pass.Assign(centres);
            var empty = EmptyClusters == EmptyClusters.Keep ? [] : EmptyOnes();
            if (iterations >= MaxIterations || (reason is not null && empty.Count == 0))
            {
                // This pass only gave the final centres their labels, so it is not counted.
                if (EmptyClusters == EmptyClusters.Drop && empty.Count > 0)
                    pass.Assign(centres = Drop(centres, ref origins, empty));
                return new LloydRun(centres, origins, iterations, reason ?? StopReason.MaxIterations);
            }

            var shift = update.Move(centres, ref spare);
            var relocated = EmptyClusters == EmptyClusters.Relocate && empty.Count > 0
                && update.Relocate(centres, ref spare, empty);
            (centres, spare) = (spare, centres);
            var inertia = context.IsWatched || GainLimit > 0 ? Inertia(update) : null;
            var isSettled = shift <= ShiftLimit
                || (GainLimit > 0 && update.Gain(spare, centres) <= GainLimit * inertia);
            iterations++;
            Observer?.Invoke(new LloydState(centres, origins, iterations) { IsSettled = isSettled }, spare);
            Report(iterations, isSettled, inertia);

            var dropped = EmptyClusters == EmptyClusters.Drop && empty.Count > 0;
            if (dropped)
            {
                centres = Drop(centres, ref origins, empty);
                spare = centres.Snapshot();
            }
            reason = relocated ? null
                : shift == 0 || (changed == 0 && !isFirst) ? StopReason.Stable
                : isSettled ? StopReason.Tolerance
                : null;
            if (shift == 0 && !relocated && !dropped)
                return new LloydRun(centres, origins, iterations, StopReason.Stable);
        }
    }

    // Few fits come near the limit on passes, so a typical one is taken to be half done after TypicalPasses.
    private void Report(int iterations, bool isSettled, double? inertia)
    {
        const double TypicalPasses = 20;
        var fraction = isSettled ? 1 : iterations / Math.Min(iterations + TypicalPasses, MaxIterations);
        context.Report(new FitProgress("pass", iterations, MaxIterations)
        {
            Fraction = Statistics is null ? null : fraction,
            Inertia = inertia,
        });
    }

    /// <summary>
    /// The inertia about the centres that the latest sums give, without reading a row. It is the rows' total scatter
    /// less the scatter of the means, or under cosine 2 W (1 - |mean|) for each cluster of weight W.
    /// </summary>
    private double? Inertia(CentroidUpdate update)
    {
        if (Statistics is not { } all || !pass.CentresAreMeans)
            return null;
        var isCosine = pass.Metric.Kind == MetricKind.Cosine;
        var offsets = update.SquaredOffsets(isCosine ? null : all.Mean);
        var inertia = all.Weight * (isCosine ? 2 : Total.Of(all.Variance));
        for (var cluster = 0; cluster < offsets.Length; cluster++)
            inertia -= pass.Sums.Weight(cluster) * (isCosine ? 2 * Math.Sqrt(offsets[cluster]) : offsets[cluster]);
        return Math.Max(inertia, 0);
    }

    private static Points Drop(Points centres, ref int[] origins, List<int> empty)
    {
        int[] kept = [.. Enumerable.Range(0, centres.Count).Except(empty)], before = origins;
        origins = Array.ConvertAll(kept, cluster => before[cluster]);
        return centres.Take(kept);
    }

    private List<int> EmptyOnes()
    {
        var empty = new List<int>();
        for (var cluster = 0; cluster < pass.Sums.Count; cluster++)
        {
            if (pass.Sums.Rows(cluster) == 0)
                empty.Add(cluster);
        }
        return empty;
    }
}

/// <summary>Centres after some passes. Origins gives each one's index among the starting centres.</summary>
internal record LloydState(Points Centres, int[] Origins, int Iterations)
{
    /// <summary>Whether the pass that led here was within the tolerance.</summary>
    public bool IsSettled { get; init; }
}

/// <summary>Where the iteration ended, and why.</summary>
internal sealed record LloydRun(Points Centres, int[] Origins, int Iterations, StopReason Reason)
    : LloydState(Centres, Origins, Iterations);
