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

        // A question that is sent twice, because its answer was lost, must not find that no label changed.
        var source = ShardSource.Of(data, options) with { Count = 500 };
        var question = new AskSums(Centres.From(options.InitialCentroids));
        var shard = grains.GetGrain<IShardGrain>(Guid.NewGuid());
        Assert.Equal(ReplyKind.Unknown, (await shard.Wait(1)).Kind);
        Assert.Equal((500, 500, 0), (await Changed(1), await Changed(1), await Changed(2)));
        await host.StopAsync();

        async Task<long> Changed(long number)
        {
            var reply = await shard.Ask(number, source, question);
            while (reply.Kind == ReplyKind.Working)
                reply = await shard.Wait(number);
            return Assert.IsType<ShardSums>(reply.Value).Changed;
        }
    }
}
