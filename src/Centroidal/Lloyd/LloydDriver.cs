namespace Centroidal;

/// <summary>
/// Runs Lloyd's iteration over any pass, and owns stopping, empty clusters, progress and cancellation.
/// </summary>
internal sealed class LloydDriver(LloydPass pass, FitContext context)
{
    public int MaxIterations { get; init; } = 300;

    /// <summary>
    /// The summed squared shift of the centres that counts as converged: tolerance x mean column variance.
    /// </summary>
    public double ShiftLimit { get; init; }

    public EmptyClusters EmptyClusters { get; init; }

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
        centres = centres.Copy(centres.IsSingle);
        var spare = Points.Allocate(centres.Count, centres.Dimensions, centres.IsSingle);
        var update = new CentroidUpdate(pass, context);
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

            var shift = update.Move(centres, spare);
            var relocated = EmptyClusters == EmptyClusters.Relocate && empty.Count > 0
                && update.Relocate(centres, spare, empty);
            (centres, spare) = (spare, centres);
            Observer?.Invoke(new LloydState(centres, origins, iterations + 1), spare);
            context.Report("pass", ++iterations, MaxIterations);

            var dropped = EmptyClusters == EmptyClusters.Drop && empty.Count > 0;
            if (dropped)
            {
                centres = Drop(centres, ref origins, empty);
                spare = centres.Copy(centres.IsSingle);
            }
            reason = relocated ? null
                : shift == 0 || (changed == 0 && !isFirst) ? StopReason.Stable
                : shift <= ShiftLimit ? StopReason.Tolerance
                : null;
            if (shift == 0 && !relocated && !dropped)
                return new LloydRun(centres, origins, iterations, StopReason.Stable);
        }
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
internal record LloydState(Points Centres, int[] Origins, int Iterations);

/// <summary>Where the iteration ended, and why.</summary>
internal sealed record LloydRun(Points Centres, int[] Origins, int Iterations, StopReason Reason)
    : LloydState(Centres, Origins, Iterations);
