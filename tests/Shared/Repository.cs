namespace Centroidal.Tests;

/// <summary>Finds the checkout, and the public reference data that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A file under ../shared/data. Skips the calling test when it is absent.</summary>
    public static string PublicData(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", relativePath));
        Assert.SkipUnless(Path.Exists(path), $"Needs the public data set {relativePath} in ../shared/data.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Centroidal.slnx")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run inside the checkout.");
        return folder.FullName;
    }
}
