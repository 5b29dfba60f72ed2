using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

public sealed class StartUpTests
{
    [Fact]
    public async Task A_plain_fit_loads_nothing_of_the_cluster()
    {
        using var folder = new ScratchFolder();
        string[] needed =
        [
            "centroidal.dll", "centroidal.runtimeconfig.json", "Centroidal.Core.dll", "Centroidal.Data.dll",
            "MatFlat.dll", "System.CommandLine.dll",
        ];
        foreach (var name in needed)
            File.Copy(Path.Combine(AppContext.BaseDirectory, name), folder[name]);
        var data = folder.Save("rows.npy", Sample.Blobs(100, 2, 3)).Path;
        using var fit = new Child(Child.Dotnet, folder["centroidal.dll"], "fit", data, "-k", "3", "--quiet");
        Assert.Equal((0, "", ""), await fit.Finished());
    }
}
