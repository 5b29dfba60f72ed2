using Centroidal.Tests;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Centroidal.Distributed.Tests;

public sealed class OwnSiloTests
{
    [Fact]
    public async Task An_application_adds_the_grains_to_its_silo_in_one_call()
    {
        using var root = new ScratchFolder();
        var port = Loopback.FreePort();
        using var host = new HostBuilder()
            .UseOrleans(silo => silo.UseLocalhostClustering(port, port + 1).AddCentroidal(root.Root)).Build();
        await host.StartAsync();
        var grains = host.Services.GetRequiredService<IGrainFactory>();

        var rows = Sample.Uniform(500, 4);
        var (data, options) = (root.Save("rows.npy", rows), Fits.From(rows, 5));
        await using var cluster = new WorkerCluster(grains);
        using (var fit = await cluster.FitAsync(data, options))
            Fits.AssertSame(KMeans.Fit(rows, options), fit);

        // A question that is sent twice, because its answer was lost, gets the same answer.
        var source = ShardSource.Of(data, options) with { Count = 500 };
        var shard = grains.GetGrain<IShardGrain>(Guid.NewGuid());
        var first = new AskSums(Centres.From(options.InitialCentroids));
        var second = new AskSums(Centres.From(rows.Take([0, 1, 2, 3, 9]), first.Centres)) { Basis = 2 };
        Assert.Equal(ReplyKind.Unknown, (await shard.Wait(1)).Kind);
        Assert.Equal(ReplyKind.Behind, (await Ask(1, second)).Kind);
        Assert.Equal(500, Changed(await Ask(2, first)));
        var changed = Changed(await Ask(3, second));
        Assert.InRange(changed, 1, 499);
        Assert.Equal(changed, Changed(await Ask(3, second)));

        // Changes to any pass but its latest mean nothing to a shard.
        Assert.Equal(ReplyKind.Behind, (await Ask(4, second)).Kind);
        Assert.Equal(0, Changed(await Ask(5, second with { Basis = 3 })));
        await host.StopAsync();

        async Task<Reply> Ask(long number, ShardRequest request)
        {
            var reply = await shard.Ask(number, source, request);
            while (reply.Kind == ReplyKind.Working)
                reply = await shard.Wait(number);
            return reply;
        }

        static long Changed(Reply reply) => Assert.IsType<ShardSums>(reply.Value).Changed;
    }
}
