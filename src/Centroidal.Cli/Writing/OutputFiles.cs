namespace Centroidal.Cli;

/// <summary>
/// The files of one run. Each is written in a hidden folder beside its place, and all are moved there at the end, so
/// that a run which fails or is cancelled changes nothing.
/// </summary>
internal sealed class OutputFiles(Arguments arguments, Summary summary, CancellationToken cancellation)
{
    private readonly Lock gate = new();
    private readonly Dictionary<Flag, string> targets = [];
    private readonly Dictionary<Flag, string> drafts = [];
    private readonly List<Flag> spent = [];

    /// <summary>Refuses, before any work, every path that could not or must not be written.</summary>
    public void Check()
    {
        foreach (var flag in arguments.Given)
        {
            if (flag.Writes is null)
                continue;
            var path = arguments.Text(flag)!;
            var target = Paths.Real(path);
            RequireUnused(flag, path, target);
            flag.Writes.CheckEnding(flag, path);
            targets[flag] = target;
            Attempt(flag, () => Probe(flag, path, target));
        }
    }

    /// <summary>
    /// If the flag was given, calls <paramref name="write"/> with a temporary path, which <see cref="Publish()"/> later
    /// moves into place.
    /// </summary>
    public void Write(Flag flag, Action<string> write)
    {
        if (!arguments.Has(flag))
            return;
        Attempt(flag, () =>
        {
            lock (gate)
            {
                cancellation.ThrowIfCancellationRequested();
                drafts[flag] = CreateDraftFolder(flag);
            }
            write(Draft(flag));
        });
    }

    /// <summary>If the flag was given, removes its file once the others are in place.</summary>
    public void RemoveOnSuccess(Flag flag)
    {
        if (arguments.Has(flag))
            spent.Add(flag);
    }

    public void Publish()
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var flag in drafts.Keys)
            {
                Attempt(flag, () => Publish(flag));
                summary.Wrote(arguments.Text(flag)!);
            }
            foreach (var flag in spent)
                Attempt(flag, () => File.Delete(targets[flag]));
            Discard();
        }
    }

    /// <summary>Removes what has not been published. Any thread may call it.</summary>
    public void Discard()
    {
        lock (gate)
        {
            foreach (var folder in drafts.Values)
            {
                try
                {
                    Directory.Delete(folder, recursive: true);
                }
                catch (Exception error) when (error is IOException or UnauthorizedAccessException)
                {
                    // The failure that led here is the one to report.
                }
            }
            drafts.Clear();
        }
    }

    private static void Replace(string draft, string target)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(target))
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        File.Move(draft, target, overwrite: true);
    }

    private static IEnumerable<string> Numbered(string folder, string stem) =>
        (Directory.Exists(folder) ? Directory.GetFiles(folder, stem + "*.png") : []).Where(file =>
            Path.GetFileNameWithoutExtension(file)[stem.Length..] is [_, ..] rest && rest.All(char.IsAsciiDigit));

    private void RequireUnused(Flag flag, string path, string target)
    {
        List<string> inputs = [.. arguments.Operands];
        foreach (var other in arguments.Given)
        {
            if (other.Reads != Reads.Nothing)
                inputs.Add(arguments.Text(other)!);
            if (targets.TryGetValue(other, out var taken) && Paths.AreSame(taken, target))
                throw new UsageException($"{other} and {flag} would both write {path}. Give each a path of its own.");
        }
        if (inputs.Exists(input => Path.Exists(input) && Paths.AreSame(Paths.Real(input), target)))
            throw new UsageException($"{flag} would overwrite {path}, which is also an input. Choose another name.");
        if (flag.Writes != FileKind.Model && arguments.Operands is [.., var data] && Directory.Exists(data)
            && Paths.AreSame(Paths.Real(data), Path.GetDirectoryName(target) ?? ""))
        {
            throw new UsageException($"{flag} would put {path} among the shards that are read. Choose another folder.");
        }
        if (path == "-" || Paths.IsDevice(target))
            throw new UsageException($"{flag} cannot write to {path}. Name an ordinary file.");
    }

    private void Probe(Flag flag, string path, string target)
    {
        var isFolder = flag.Writes == FileKind.Folder;
        var obstacle = isFolder switch
        {
            true => File.Exists(Paths.NearestExisting(target)) ? "a file is in its way. Choose another folder" : null,
            _ when Directory.Exists(target) || Path.EndsInDirectorySeparator(path) => "it is a folder. Name a file",
            _ when !Directory.Exists(Path.GetDirectoryName(target)) => "its folder does not exist. Create the folder",
            _ when new FileInfo(target) is { Exists: true, IsReadOnly: true } => "it is read-only. Choose another name",
            _ => null,
        };
        if (obstacle is not null)
            throw new FailureException($"{path} cannot be written, because {obstacle}.");
        var folder = drafts[flag] = CreateDraftFolder(flag);
        try
        {
            // A name that is too long, or a disk that is full, shows only when something is written.
            var probe = Path.Combine(folder, isFolder ? "probe" : Path.GetFileName(path));
            File.WriteAllBytes(probe, [0]);
            File.Delete(probe);
        }
        finally
        {
            Discard();
        }
    }

    private string CreateDraftFolder(Flag flag)
    {
        var home = flag.Writes == FileKind.Folder ? targets[flag] : Path.GetDirectoryName(targets[flag])!;
        var parent = Paths.NearestExisting(home);
        return Directory.CreateDirectory(Path.Combine(parent, ".centroidal-" + Path.GetRandomFileName())).FullName;
    }

    // The name as it was typed chooses the format, wherever a link leads.
    private string Draft(Flag flag) =>
        flag.Writes == FileKind.Folder
            ? drafts[flag]
            : Path.Combine(drafts[flag], Path.GetFileName(arguments.Text(flag)!));

    private void Publish(Flag flag)
    {
        var (draft, target) = (Draft(flag), targets[flag]);
        if (flag.Writes != FileKind.Folder)
        {
            Replace(draft, target);
            return;
        }
        var made = new HashSet<string>();
        foreach (var file in Directory.GetFiles(draft, "*", SearchOption.AllDirectories))
        {
            var place = Path.Combine(target, Path.GetRelativePath(draft, file));
            Directory.CreateDirectory(Path.GetDirectoryName(place)!);
            Replace(file, place);
            made.Add(place);
        }
        // Numbered pictures left by an earlier run with more passes or centres would be mistaken for this run's.
        var numbered = flag == Pictures.Frames
            ? Numbered(target, "step")
            : Numbered(Path.Combine(target, "init"), "centroid")
                .Concat(Numbered(Path.Combine(target, "final"), "centroid"));
        foreach (var stale in numbered.Except(made))
            File.Delete(stale);
    }

    private void Attempt(Flag flag, Action action)
    {
        try
        {
            action();
        }
        catch (UnauthorizedAccessException error)
        {
            throw new FailureException(
                $"{arguments.Text(flag)} may not be written. Check its folder's permissions.", error);
        }
        catch (IOException error)
        {
            // The system's reason, without the draft's path that follows it.
            var reason = error is PathTooLongException
                ? "the name is too long"
                : error.Message.Split(" : '")[0].TrimEnd('.');
            throw new FailureException(
                $"{arguments.Text(flag)} cannot be written: {reason}. Make room, or write elsewhere.", error);
        }
    }
}
