namespace Centroidal.Tests;

public class WorkTests
{
    [Theory]
    [InlineData(2, 1000)]
    [InlineData(3, 2)]
    [InlineData(7, 100)]
    public void Callers_at_once_each_get_every_piece_once_and_no_worker_twice(int threads, int count) =>
        Parallel.For(0, 200, _ =>
        {
            var (runs, busy) = (new int[count], new int[threads]);
            new FitContext(threads).For(count, (index, worker) =>
            {
                Assert.Equal(1, Interlocked.Increment(ref busy[worker]));
                Interlocked.Increment(ref runs[index]);
                Interlocked.Decrement(ref busy[worker]);
            });
            Assert.All(runs, times => Assert.Equal(1, times));
        });

    [Fact]
    public void The_failure_of_the_lowest_piece_is_the_one_thrown()
    {
        for (var round = 0; round < 50; round++)
        {
            var error = Assert.Throws<InvalidOperationException>(() => new FitContext(4).For(400, (index, _) =>
            {
                if (index is 99 or 100 or 200 or 300)
                    throw new InvalidOperationException($"{index}");
            }));
            Assert.Equal("99", error.Message);
            Assert.Contains("RunPiece", error.StackTrace, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_loop_that_follows_many_brief_ones_still_gets_help()
    {
        var context = new FitContext(2);
        for (var round = 0; round < 100; round++)
            context.For(2, (_, _) => { });
        using var both = new Barrier(2);
        context.For(2, (_, _) => Assert.True(both.SignalAndWait(TimeSpan.FromMinutes(2))));
    }

    [Fact]
    public void A_loop_inside_a_loop_finishes()
    {
        var (context, total) = (new FitContext(3), 0);
        context.For(9, (_, _) => context.For(9, (_, _) => Interlocked.Increment(ref total)));
        Assert.Equal(81, total);
    }
}
