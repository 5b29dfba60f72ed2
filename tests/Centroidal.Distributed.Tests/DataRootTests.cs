using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

public sealed class DataRootTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly DataRoot root;

    public DataRootTests()
    {
        Directory.CreateDirectory(folder["data/inner"]);
        Directory.CreateDirectory(folder["database/inner"]);
        root = new DataRoot(folder["data"]);
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("data", true)]
    [InlineData("data/inner/rows.npy", true)]
    [InlineData("database/rows.npy", false)]
    [InlineData("data/../database/rows.npy", false)]
    [InlineData("data/rows\0.npy", false)]
    [InlineData("", false)]
    public void Only_paths_under_the_root_are_admitted(string path, bool expected) =>
        Assert.Equal(expected, Admits(root, folder[path.Replace('/', Path.DirectorySeparatorChar)]));

    [Theory]
    [InlineData("inner", true)]
    [InlineData("../data/inner", true)]
    [InlineData("..", false)]
    [InlineData("../absent", false)]
    [InlineData("link", false)]
    [InlineData("out", false)]
    [InlineData("out/..", false)] // As text this is the root itself, but the system follows "out" first.
    public void A_link_is_judged_by_where_it_leads(string target, bool expected)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        Directory.CreateSymbolicLink(folder["data/out"], folder["database/inner"]);
        Directory.CreateSymbolicLink(folder["data/link"], target);
        Assert.Equal(expected, Admits(root, folder["data/link/rows.npy"]));
    }

    [Fact]
    public void The_root_may_itself_be_a_link()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        var linked = new DataRoot(Directory.CreateSymbolicLink(folder["alias"], "data").FullName);
        Assert.True(Admits(linked, folder["alias/rows.npy"]));
        Assert.True(Admits(linked, folder["data/rows.npy"]));
        Assert.False(Admits(linked, folder["database/rows.npy"]));
    }

    [Fact]
    public void A_relative_path_is_refused() => Assert.False(Admits(new DataRoot("."), "rows.npy"));

    [Fact]
    public void The_root_must_exist() =>
        Assert.Contains("not a folder", Assert.Throws<ClusteringException>(() => new DataRoot(folder["no"])).Message);

    private static bool Admits(DataRoot root, string path) => Record.Exception(() => root.Admit(path)) switch
    {
        null => true,
        ClusteringException => false,
        var other => throw other,
    };
}
