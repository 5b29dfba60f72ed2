using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

/// <summary>What a pass sends, and when it sends it again. None of these listens or connects.</summary>
public sealed class PassTests
{
    private static readonly RetryPolicy Retries =
        new(TimeSpan.FromMinutes(3)) { PingPeriod = TimeSpan.FromMilliseconds(10) };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Only_what_changed_travels_and_the_total_has_the_bits_of_all_the_sums(bool single)
    {
        const int k = 30;
        var (rows, context) = (Sample.Uniform(3000, 5, single: single), new FitContext(1));
        var shards = Enumerable.Range(0, 3).Select(index => new Shard(
            MetricView.Of(rows.Slice(1000 * index, 1000), Metric.Euclidean, context), 0, null, context)).ToArray();
        var (chosen, total, whole) = (Enumerable.Range(0, k).ToArray(), new ClusterSums(k, 5), new ShardSums[3]);
        Centres before = null;

        Assert.Equal((k, 3 * k), Pass());
        Assert.Equal((0, 0), Pass());
        for (var step = 0; step < 10; step++)
        {
            chosen[step] = 100 + step;
            var (centres, sums) = Pass();
            Assert.Equal(1, centres);
            Assert.InRange(sums, 2, 2 * k);
        }

        (int Centres, int Sums) Pass()
        {
            var changes = Centres.From(rows.Take(chosen), before);
            var answers = Array.ConvertAll(shards, shard => shard.Assign(changes, isUpdate: before is not null));
            (before, whole) = (changes.Over(before), [.. answers.Zip(whole, (answer, old) => answer.Over(old))]);
            ShardSums.Merge(answers, whole, total);

            var plain = new ClusterSums(k, 5);
            Array.ForEach(shards, shard => plain.Add(shard.Pass.Sums));
            Assert.Equal(plain.Values, total.Values);
            Assert.Equal(plain.RowCounts, total.RowCounts);
            Assert.Equal(KMeansSteps.Assign(rows, rows.Take(chosen)), shards.SelectMany(one => one.Pass.LabelArray));
            return (Sent(changes.Rows), answers.Sum(answer => Sent(answer.Clusters)));
        }

        static int Sent(byte[][] clusters) => clusters.Count(bytes => bytes is not null);
    }

    [Fact]
    public async Task A_call_that_is_merely_slow_is_not_repeated()
    {
        var (link, calls, pings) = (new TaskCompletionSource<int>(), 0, 0);
        Assert.Equal(7, await Retries.Call(Call, Ping, 0, default));
        Assert.Equal((1, 5), (calls, pings));

        Task<int> Call()
        {
            calls++;
            return link.Task;
        }

        Task Ping()
        {
            if (++pings == 5)
                link.SetResult(7);
            return link.Task;
        }
    }

    [Fact]
    public async Task A_call_is_repeated_if_it_fails_or_a_ping_overtakes_it()
    {
        var attempts = new Queue<Task<int>>(
            [Task.FromException<int>(new IOException()), new TaskCompletionSource<int>().Task, Task.FromResult(7)]);
        Assert.Equal(7, await Retries.Call(attempts.Dequeue, () => Task.CompletedTask, 0, default));
    }
}
