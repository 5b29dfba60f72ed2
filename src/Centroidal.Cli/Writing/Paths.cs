namespace Centroidal.Cli;

/// <summary>Tells where paths really lead.</summary>
internal static class Paths
{
    /// <summary>The full path with every link followed. The file need not exist.</summary>
    public static string Real(string path)
    {
        var file = new FileInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        if (file.DirectoryName is not { } folder)
            return file.FullName;
        file = new FileInfo(Path.Combine(Real(folder), file.Name));
        return file.LinkTarget is null
            ? file.FullName
            : Real(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    public static bool AreSame(string real, string other) => string.Equals(
        real, other, OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    /// <summary>The path if it is a folder, or else the nearest thing above it that exists.</summary>
    public static string NearestExisting(string real) =>
        Path.Exists(real) || Path.GetDirectoryName(real) is not { } parent ? real : NearestExisting(parent);

    /// <summary>Whether moving a file here would replace a device instead of writing to it.</summary>
    public static bool IsDevice(string real) =>
        Path.GetDirectoryName(real) is "/dev" or "/dev/pts" or "/dev/fd"
            || real.StartsWith("/proc/", StringComparison.Ordinal);
}
