using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The state of a <see cref="GrowingSearch"/>: the items that take part so far, their clusters, and for each item a
/// shortlist of clusters, which always includes its own. A cluster's number is free while its weight is 0.
/// </summary>
internal sealed unsafe class Partition
{
    /// <summary>The length of a shortlist. Lists twice as long gain about 0.1% of inertia.</summary>
    public const int ListLength = 8;

    private readonly AlignedBuffer<int> lists;
    private readonly FitContext context;

    /// <param name="rows">The items.</param>
    /// <param name="capacity">The most clusters.</param>
    /// <param name="context">The threads.</param>
    public Partition(SearchRows rows, int capacity, FitContext context)
    {
        (Rows, Means, this.context) = (rows, new OnlineMeans(rows, capacity), context);
        lists = new AlignedBuffer<int>((long)rows.Count * ListLength);
        (Labels, Visits) = (HugePages.Array<int>(rows.Count), HugePages.Array<Visit>(rows.Count));
        Labels.AsSpan().Fill(-1);
    }

    public SearchRows Rows { get; }

    public OnlineMeans Means { get; }

    /// <summary>The items that take part, in rising order.</summary>
    public int[] Active { get; private set; } = [];

    /// <summary>Each item's cluster, or -1 until it takes part.</summary>
    public int[] Labels { get; }

    /// <summary>What the latest sweep to reach each item found there.</summary>
    public Visit[] Visits { get; }

    [MethodImpl(Compile.Inline)]
    public int* List(int item) => lists.First + ((nint)item * ListLength);

    /// <summary>
    /// Lets about <paramref name="size"/> items take part, drawn with the random <paramref name="key"/>, and returns
    /// the new ones. The sample of one size includes that of any smaller size.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public int[] Enlarge(double size, ulong key)
    {
        if (size <= Active.Length || Active.Length == Rows.Count)
            return [];
        var (chosen, count, known) = (new int[Rows.Count], 0, Active.Length);
        for (var item = 0; item < chosen.Length; item++)
        {
            chosen[count] = item;
            count += Labels[item] >= 0 | SeededRandom.DoubleAt(key, item) * chosen.Length < size ? 1 : 0;
        }
        Active = count == chosen.Length ? chosen : chosen[..count];
        var fresh = new int[count - known];
        for (int i = 0, next = 0; next < fresh.Length; i++)
        {
            fresh[next] = Active[i];
            next += Labels[Active[i]] < 0 ? 1 : 0;
        }
        return fresh;
    }

    /// <summary>
    /// Adds items that are in no mean to the clusters that their labels name. Each thread owns some of the clusters, so
    /// every mean takes in its items in the same order on any number of threads.
    /// </summary>
    public void Join(int[] items) => context.For(context.Threads, [MethodImpl(Compile.Hot)] (share, worker) =>
    {
        const int RowsAtOnce = 1024;
        Span<int> own = stackalloc int[RowsAtOnce];
        var x = Rows.Scratch(worker);
        for (var next = 0; next < items.Length;)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var count = 0;
            for (; next < items.Length && count < RowsAtOnce; next++)
            {
                own[count] = items[next];
                count += Labels[items[next]] / 8 % context.Threads == share ? 1 : 0; // 8 weights fill a cache line.
            }
            for (var i = 0; i < count; i++)
            {
                Rows.Read(own[..count], i, x);
                Visits[own[i]].Distance = Means.Add(x, Rows.Weights[own[i]], Labels[own[i]]);
            }
        }
    });

    /// <summary>A copy of the active items' labels, and of the means.</summary>
    public Snapshot Save()
    {
        var saved = new Snapshot(new int[Active.Length], new OnlineMeans(Rows, Means.Capacity));
        for (var i = 0; i < Active.Length; i++)
            saved.Labels[i] = Labels[Active[i]];
        for (var cluster = 0; cluster < Means.Capacity; cluster++)
            Means.CopyTo(cluster, saved.Means, cluster);
        return saved;
    }

    /// <summary>
    /// Goes back to a state that was saved with the same active items. The shortlists must then be drawn up afresh.
    /// </summary>
    public void Restore(Snapshot saved)
    {
        for (var i = 0; i < Active.Length; i++)
            Labels[Active[i]] = saved.Labels[i];
        for (var cluster = 0; cluster < Means.Capacity; cluster++)
            saved.Means.CopyTo(cluster, Means, cluster);
    }

    internal sealed record Snapshot(int[] Labels, OnlineMeans Means);

    /// <param name="Distance">The squared distance to the mean of the item's own cluster.</param>
    /// <param name="Rival">The other cluster on its shortlist that it could join most cheaply.</param>
    /// <param name="RivalCost">What joining it would cost, for each unit of the item's weight.</param>
    /// <param name="Gap">
    /// sqrt(RivalCost) - sqrt(what leaving would save), less the means' shifts since. Like Hamerly's gap it calls for a
    /// visit once it is not above 0, but it is an estimate and no bound.
    /// </param>
    internal record struct Visit(float Distance, int Rival, float RivalCost, float Gap);
}
