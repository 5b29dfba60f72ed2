namespace Centroidal.Distributed;

/// <summary>The pass over rows that workers hold: it asks every shard at once, and merges the answers.</summary>
internal sealed class DistributedPass : OutOfCorePass, IDisposable
{
    private const int MaxShardRows = 1 << 30, LabelsPerMessage = 1 << 20;

    private static readonly TimeSpan KeepPeriod = TimeSpan.FromSeconds(20), ClosingTime = TimeSpan.FromSeconds(1);

    private readonly ShardLink[] shards;
    private readonly int dimensions;
    private readonly CancellationTokenSource ending;
    private readonly Timer keeper;
    private Centres? assigned;
    private bool isClosed;

    /// <summary>Shares the source's rows equally among the workers that are alive now.</summary>
    public DistributedPass(
        IGrainFactory grains, ShardSource source, long rows, int dimensions, TimeSpan timeout,
        CancellationToken cancellation)
        : base(Metric.Parse(source.Metric))
    {
        var retries = new RetryPolicy(timeout);
        var members = () => grains.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true);
        SiloAddress[] workers = [.. Finish(retries.Call(members, members, 0, cancellation)).Keys.Order()];
        if (workers.Length == 0)
            throw new ClusterUnavailableException($"The cluster has no workers. Start one and run again.");

        var perWorker = ((rows - 1) / ((long)MaxShardRows * workers.Length)) + 1;
        shards = new ShardLink[Math.Min(perWorker * workers.Length, rows)];
        for (var i = 0; i < shards.Length; i++)
        {
            long first = rows * i / shards.Length, end = rows * (i + 1) / shards.Length;
            shards[i] = new ShardLink(grains.GetGrain<IShardGrain>(Guid.NewGuid()), workers[i % workers.Length],
                source with { First = first, Count = (int)(end - first) }, retries);
        }
        WorkerCount = Math.Min(workers.Length, shards.Length);
        this.dimensions = dimensions;
        Sums = new ClusterSums(1, dimensions);
        ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        keeper = new Timer(_ => TellAll(grain => grain.Keep()), null, KeepPeriod, KeepPeriod);
    }

    /// <summary>How many workers the rows were shared among at the start.</summary>
    public int WorkerCount { get; }

    public override ClusterSums Sums { get; }

    public override ColumnStatistics Summarise() => AskAll<ShardSummary>(new AskSummary(), 4)
        .Select(summary => summary.ToColumns()).Aggregate((all, next) => all.Merge(next));

    public override long Assign(Points centres)
    {
        RequireSendable(centres.Count);
        var before = assigned?.Count == centres.Count ? assigned : null;
        var changes = Centres.From(centres, before);
        assigned = changes.Over(before);
        var (update, bytes) = (before is null ? null : changes, shards.Length * BytesOf(centres.Count));
        var asked = Array.ConvertAll(shards, shard => shard.Assign(assigned, update, bytes, ending.Token));
        var answers = Array.ConvertAll(asked, Finish);
        Sums.Resize(centres.Count);
        ShardSums.Merge(answers, Array.ConvertAll(shards, shard => shard.Sums!), Sums);
        return answers.Sum(answer => answer.Changed);
    }

    public override double Cost(Points centres) =>
        AskAll<double>(new AskCost(Centres.From(centres)), centres.Count).Sum();

    public override IReadOnlyList<FarRow> Farthest(Points centres, int count)
    {
        RequireSendable(count);
        var farthest = new TopK(count);
        var answers = AskAll<ShardRow[]>(new AskFarthest(Centres.From(centres), count), centres.Count + count);
        foreach (var row in answers.SelectMany(rows => rows))
            farthest.Offer(row.ToRanked());
        return farthest.Rows();
    }

    // A message holds at most MessageBytes, so each shard is asked for as many rows at a time as surely fit in one.
    public override void Sample(ImportanceSampler sampler, SampleBuilder sample)
    {
        var size = (int)Math.Max(1, Network.MessageBytes / BytesOf(1));
        foreach (var shard in shards)
        {
            for (int first = 0, count; first < shard.RowCount; first += count)
            {
                count = Math.Min(size, shard.RowCount - first);
                var bytes = (long)(Math.Min(1, sampler.Rate) * BytesOf(count));
                var part = Finish(shard.Ask<ShardSample>(AskSample.Of(sampler, first, count), bytes, ending.Token));
                sample.Add(part.Rows.ToPoints().Reweighted(part.Weights));
            }
        }
    }

    public override long[] FirstRows(Points centres) =>
        AskAll<long[]>(new AskFirstRows(), centres.Count).Aggregate(Earliest);

    public override long[] Sizes()
    {
        var sizes = new long[assigned!.Count];
        foreach (var own in AskAll<int[]>(new AskSizes(), assigned.Count))
        {
            for (var cluster = 0; cluster < sizes.Length; cluster++)
                sizes[cluster] += own[cluster];
        }
        return sizes;
    }

    /// <summary>Every row's latest label, in order, fetched a batch at a time.</summary>
    public IEnumerable<ReadOnlyMemory<int>> FetchLabels()
    {
        foreach (var shard in shards)
        {
            for (var first = 0; first < shard.RowCount; first += LabelsPerMessage)
            {
                var request = new AskLabels(first, Math.Min(LabelsPerMessage, shard.RowCount - first));
                var bytes = (4L * request.Count) + BytesOf(assigned!.Count);
                yield return Finish(shard.Ask<int[]>(request, bytes, ending.Token));
            }
        }
    }

    public void Dispose()
    {
        if (isClosed)
            return;
        isClosed = true;
        keeper.Dispose();
        ending.Cancel();
        ending.Dispose();
        TellAll(grain => grain.Close()).Wait(ClosingTime);
    }

    private static T Finish<T>(Task<T> task) => task.GetAwaiter().GetResult();

    /// <param name="request">The request.</param>
    /// <param name="vectors">About how many centres, sums or rows it and an answer hold.</param>
    private IEnumerable<T> AskAll<T>(ShardRequest request, int vectors) => Array
        .ConvertAll(shards, shard => shard.Ask<T>(request, shards.Length * BytesOf(vectors), ending.Token))
        .Select(Finish);

    /// <summary>For calls whose failure does not matter: the next request finds out, or the shard expires.</summary>
    private Task TellAll(Func<IShardGrain, Task> call) => Task.WhenAll(shards.Select(async shard =>
        await Task.Run(() => call(shard.Grain)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)));

    /// <summary>No less than this many sums take, which are the largest things sent.</summary>
    private long BytesOf(int vectors) => vectors * 16L * (dimensions + 5);

    private void RequireSendable(int vectors)
    {
        if (BytesOf(vectors) > Network.MessageBytes)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"The sums of {vectors} centres of {dimensions} dimensions exceed a " +
                "message's limit of 1 GB. Ask for fewer clusters.");
        }
    }
}
