namespace Centroidal.Tests;

/// <summary>Finds the checkout, and the public reference data that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>
    /// A file of the public data, which is in the folder that CENTROIDAL_TEST_DATA names, or else in ../shared/data.
    /// The calling test is skipped if no folder was named and the default one is absent.
    /// </summary>
    public static string PublicData(string relativePath)
    {
        var named = Environment.GetEnvironmentVariable("CENTROIDAL_TEST_DATA") ?? "";
        var folder = Path.GetFullPath(named.Length > 0 ? named : "../shared/data", Root);
        // .ci/run tells this skip from others by its first words.
        Assert.SkipUnless(named.Length > 0 || Directory.Exists(folder), "Needs the public data; see docs/testing.md.");
        var path = Path.GetFullPath(relativePath, folder);
        Assert.True(Path.Exists(path), $"The public data in {folder} lacks {relativePath}; see docs/testing.md.");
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
