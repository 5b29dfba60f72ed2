namespace Centroidal.Distributed;

/// <summary>The folder outside which a worker reads nothing.</summary>
internal sealed class DataRoot
{
    private const int MaxLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>Without links, and with a separator at the end, so that /data does not admit /database.</summary>
    private readonly string prefix;

    public DataRoot(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        if (!Directory.Exists(folder) || Resolve(Path.GetFullPath(folder)) is not { } real)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The data root {folder} is not a folder. Name the one that holds the data.");
        }
        prefix = WithSeparator(real);
    }

    /// <summary>Refuses a path that leads outside, in the same words whether or not anything is there.</summary>
    public void Admit(string path)
    {
        // .NET cancels ".." before the system follows links, so only a path without any means the same to both.
        if (path.Contains('\0', StringComparison.Ordinal) || !Path.IsPathFullyQualified(path)
            || Path.GetFullPath(path) != path || IsOnAnotherShare(path) || Resolve(path) is not { } real
            || !WithSeparator(real).StartsWith(prefix, StringComparison.Ordinal))
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{path} is outside a worker's data root, or a link leads out of it. Put " +
                "the data under the root, at the same path on every host.");
        }
    }

    /// <summary>Follows the links in every part of a full path as the system would, or gives null.</summary>
    public static string? Resolve(string path)
    {
        var (real, links) = ("", 0);
        var ahead = new Stack<string>();
        Enter(path);
        while (ahead.TryPop(out var part))
        {
            if (part is "." or "..")
            {
                real = part == "." ? real : Path.GetDirectoryName(real) ?? real;
                continue;
            }
            string? target;
            try
            {
                target = new FileInfo(Path.Join(real, part)).LinkTarget;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return null;
            }
            if (target is null)
                real = Path.Join(real, part);
            else if (++links <= MaxLinks)
                Enter(target);
            else
                return null;
        }
        return real;

        void Enter(string route)
        {
            var root = Path.GetPathRoot(route) ?? "";
            real = root.Length > 0 ? root : real;
            var parts = route[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
            for (var i = parts.Length - 1; i >= 0; i--)
                ahead.Push(parts[i]);
        }
    }

    /// <summary>On Windows, merely looking at \\host\share would connect to that host.</summary>
    private bool IsOnAnotherShare(string path) => path.StartsWith(@"\\", StringComparison.Ordinal)
        && !WithSeparator(path).StartsWith(prefix, StringComparison.Ordinal);

    private static string WithSeparator(string path) =>
        Path.EndsInDirectorySeparator(path) ? path : path + Path.DirectorySeparatorChar;
}
