using System.Diagnostics;
using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

public sealed class MemoryTests
{
    private const int Megabyte = 1 << 20, ShareBytes = 64 * Megabyte;

    [Fact]
    public async Task A_worker_gives_back_each_share_and_counts_those_that_it_holds()
    {
        using var root = new ScratchFolder();
        var values = new float[ShareBytes / sizeof(float)];
        values[0] = 1;
        var rows = Points.Wrap(values, 256);
        var (data, options, settings) = (root.Save("rows.npy", rows), Fits.From(rows, 2), Loopback.NewCluster());

        // There is room for three shares, so the collector is under no pressure to reclaim the first two.
        var start = new ProcessStartInfo(Child.Dotnet, [
            Path.Combine(AppContext.BaseDirectory, "centroidal.dll"),
            "worker", "--data-root", root.Root, "--cluster", settings.Address, "--threads", "1"]);
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{ShareBytes * 15L / 4:x}";
        using var worker = new Child(start);
        await worker.Ready();
        await using var cluster = await WorkerCluster.ConnectAsync(settings);

        var resident = new List<long>();
        for (var fit = 1; fit <= 3; fit++)
        {
            (await cluster.FitAsync(data, options)).Dispose();
            await Eventually.Logs(() => worker.Error, "dropped its rows, since the fit is over", fit);
            resident.Add(worker.ResidentBytes);
        }
        Assert.InRange(resident.Max() - resident.Min(), 0, ShareBytes / 2);

        using ClusterFit first = await cluster.FitAsync(data, options), second = await cluster.FitAsync(data, options);
        using var third = await cluster.FitAsync(data, options);
        Assert.InRange(worker.ResidentBytes - resident[^1], 2.5 * ShareBytes, 4 * ShareBytes);
        var error = await Fits.Refused("would need 64.5 MB of memory", () => cluster.FitAsync(data, options));
        Assert.Equal(DiagnosticCode.TooLarge, error.Code);
        await Eventually.Logs(() => worker.Error, $"refused. {error.Message}");

        second.Dispose();
        using var fourth = await cluster.FitAsync(data, options);
        Assert.Equal(first.Labels(), fourth.Labels());
    }
}
