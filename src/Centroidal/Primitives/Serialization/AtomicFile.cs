namespace Centroidal;

/// <summary>Writes a file whole or not at all: beside its path, then renamed. If that fails, the old stays.</summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string target;
    private readonly FileStream draft;

    private AtomicFile(string path, bool isAsync)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        var file = new FileInfo(path);
        target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        var name = Path.Combine(Path.GetDirectoryName(target)!, $".centroidal-{Path.GetRandomFileName()}.tmp");
        draft = new FileStream(name, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16, isAsync);
    }

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path, isAsync: false);
        write(file.Begin());
        file.Commit();
    }

    public static async Task WriteAsync(string path, Func<Stream, Task> write, CancellationToken cancellation)
    {
        using var file = new AtomicFile(path, isAsync: true);
        await write(file.Begin()).ConfigureAwait(false);
        // Waiting for the disk has no async form.
        await OwnThread.Run(file.Commit, cancellation).ConfigureAwait(false);
    }

    public void Dispose()
    {
        try
        {
            draft.Dispose();
        }
        finally
        {
            File.Delete(draft.Name);
        }
    }

    private FileStream Begin()
    {
        if (!OperatingSystem.IsWindows() && File.Exists(target))
            File.SetUnixFileMode(draft.SafeFileHandle, File.GetUnixFileMode(target));
        return draft;
    }

    private void Commit()
    {
        draft.Flush(flushToDisk: true);
        draft.Dispose();
        File.Move(draft.Name, target, overwrite: true);
    }
}
