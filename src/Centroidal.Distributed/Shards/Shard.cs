namespace Centroidal.Distributed;

/// <summary>Consecutive rows in a worker's memory, with the labels and bounds that they keep between passes.</summary>
internal sealed class Shard(MetricView rows, long firstRow, long? memoryBudget, FitContext context)
{
    private MemoryPass? pass;
    private Points? centres;
    private ShardSums? sent;

    public MetricView Rows { get; } = rows;

    /// <summary>The index of its first row among all rows.</summary>
    public long FirstRow { get; } = firstRow;

    public FitContext Context { get; } = context;

    /// <summary>The labels and sums under the latest centres.</summary>
    public MemoryPass Pass => pass ?? throw new InvalidOperationException("Nothing is assigned yet.");

    /// <summary>Labels the rows.</summary>
    /// <param name="next">The centres.</param>
    /// <param name="isUpdate">
    /// Whether both sides remember the pass before, so that the centres and the answer leave out what has not changed.
    /// If not, every row is reported as changed, which is harmless.
    /// </param>
    public ShardSums Assign(Centres next, bool isUpdate)
    {
        // How best to skip work depends on the number of centres, which a fit changes when it drops empty clusters.
        if (next.Count != centres?.Count)
            (pass, centres) = (MemoryPass.Nearest(Rows, Context, Budget()), null);
        var changed = Pass.Assign(centres = next.ToPoints(centres));
        var before = isUpdate ? sent : null;
        var answer = ShardSums.From(Pass.Sums, isUpdate ? changed : Rows.Count, before);
        sent = answer.Over(before);
        return answer;
    }

    /// <summary>The usual bytes for bounds, but at most half of what this and the other shards leave.</summary>
    private long Budget() => memoryBudget ?? Math.Min(
        AssignerCostModel.Budget(null, Rows.Points.ByteCount),
        Math.Max(0, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(false)) / 2);
}
