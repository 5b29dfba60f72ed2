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

    /// <summary>Labels the rows. A new shard counts every row as changed, and the driver needs no more.</summary>
    public ShardSums Assign(Centres centres)
    {
        // How best to skip work depends on the number of centres, which seeding makes far larger for one pass.
        if (centres.Count != assigned?.Count)
            (pass, assigned) = (MemoryPass.Nearest(Rows, Context, memoryBudget), null);
        var changed = pass!.Assign(assigned = centres.ToPoints(assigned));
        return ShardSums.From(pass.Sums, changed);
    }

    /// <summary>The pass with these centres' labels, which a shard that has moved must first work out.</summary>
    public MemoryPass Under(Centres centres)
    {
        if (assigned is null || !centres.Matches(assigned))
            Assign(centres);
        return pass!;
    }
}
