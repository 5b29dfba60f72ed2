namespace Centroidal.Distributed;

/// <summary>Consecutive rows in a worker's memory, with the labels and bounds that they keep between passes.</summary>
internal sealed class Shard(MetricView rows, long firstRow, long? memoryBudget, FitContext context)
{
    private MemoryPass? pass;
    private Points? assigned;

    public MetricView Rows { get; } = rows;

    /// <summary>The index of its first row among all rows.</summary>
    public long FirstRow { get; } = firstRow;

    public FitContext Context { get; } = context;

    /// <summary>
    /// Labels the rows. A shard that has just been loaded reports every row as changed, which is harmless.
    /// </summary>
    public ShardSums Assign(Centres centres)
    {
        // How best to skip work depends on the number of centres, which seeding makes far larger for one pass.
        if (centres.Count != assigned?.Count)
            (pass, assigned) = (MemoryPass.Nearest(Rows, Context, memoryBudget), null);
        var changed = pass!.Assign(assigned = centres.ToPoints(assigned));
        return ShardSums.From(pass.Sums, changed);
    }

    /// <summary>
    /// The pass, labelled by these centres. A shard that has moved to another worker is labelled first.
    /// </summary>
    public MemoryPass Under(Centres centres)
    {
        if (assigned is null || !centres.Matches(assigned))
            Assign(centres);
        return pass!;
    }
}
