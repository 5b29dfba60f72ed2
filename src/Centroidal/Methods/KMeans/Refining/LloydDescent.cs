namespace Centroidal;

/// <summary>Lloyd's iteration as refinement uses it: always on the same pass, so that its bounds carry over.</summary>
internal sealed class LloydDescent(MemoryPass pass, int maxIterations, double shiftLimit, FitContext context)
{
    /// <summary>Costs closer than this, relatively, differ by rounding alone.</summary>
    private const double Rounding = 1e-7;

    private readonly FitContext quiet = context.Quiet();

    public MemoryPass Pass => pass;

    public MetricView Rows => pass.Rows;

    public FitContext Context => context;

    /// <summary>The passes so far. Budgets count these, which no shortcut or thread count changes.</summary>
    public int Passes { get; private set; }

    /// <summary>Rows x centres x dimensions: the size of a dense pass.</summary>
    public double Size(int clusters) => (double)Rows.Count * clusters * Rows.Dimensions;

    public static bool Improves(Solution candidate, Solution incumbent) =>
        candidate.Cost < incumbent.Cost * (1 - Rounding);

    /// <summary>Takes at most so many passes. Afterwards the pass holds the labels of the result.</summary>
    public Solution From(Points centres, int passes = int.MaxValue)
    {
        var limit = Math.Min(passes, maxIterations);
        var run = new LloydDriver(pass, quiet) { MaxIterations = limit, ShiftLimit = shiftLimit }.Run(centres);
        Passes += run.Iterations + 1;
        return Measure(run.Centres, run.Reason);
    }

    /// <summary>The solution of the centres last assigned.</summary>
    public Solution Measure(Points centres, StopReason reason) => new(centres, pass.Cost(centres), reason);

    /// <summary>
    /// Stores a centre, scaled to unit length under cosine. One without a direction leaves the old one there.
    /// </summary>
    public void Place(Points centres, int centre, Span<double> values)
    {
        if (Rows.Metric.Kind != MetricKind.Cosine || CentroidUpdate.Normalise(values))
            centres.WriteRow(centre, values);
    }
}

/// <summary>Centres and their cost.</summary>
internal sealed record Solution(Points Centres, double Cost, StopReason Reason);
