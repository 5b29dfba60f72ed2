using System.Collections.Concurrent;
using System.Diagnostics;

namespace Centroidal.Tests;

/// <summary>A process that a test starts, and that ends with the test.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly ConcurrentQueue<string> errorParts = [];
    private readonly Task errors;

    public Child(string program, params string[] arguments) : this(new ProcessStartInfo(program, arguments))
    {
    }

    public Child(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        process = Process.Start(start);
        errors = Task.Run(async () =>
        {
            var buffer = new char[4096];
            while (await process.StandardError.ReadAsync(buffer) is > 0 and var count)
                errorParts.Enqueue(new string(buffer, 0, count));
        });
    }

    /// <summary>What it has written to standard error so far.</summary>
    public string Error => string.Concat(errorParts);

    public bool HasExited => process.HasExited;

    public long ResidentBytes
    {
        get
        {
            process.Refresh();
            return process.WorkingSet64;
        }
    }

    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>
    /// The words that start the command, in a test project that references it. An emulator has no <c>dotnet</c> of its
    /// own, so there CENTROIDAL_TEST_COMMAND names a published command.
    /// </summary>
    public static string[] CommandLine => Environment.GetEnvironmentVariable("CENTROIDAL_TEST_COMMAND") is { } program
        ? [program]
        : [Dotnet, Path.Combine(AppContext.BaseDirectory, "centroidal.dll")];

    public static Child Command(params string[] arguments) => new(CommandLine[0], [.. CommandLine[1..], .. arguments]);

    public static Child Worker(string root, string address) =>
        Command("worker", "--data-root", root, "--cluster", address, "--threads", "1");

    /// <summary>Where a program is. The test is skipped if it is not on the path.</summary>
    public static string Installed(string name)
    {
        var program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(program is null, $"Needs {name} on the path.");
        return program;
    }

    /// <summary>Waits for the line with which a server says that it is ready, and returns it.</summary>
    public async Task<string> Ready()
    {
        while (await process.StandardOutput.ReadLineAsync().WaitAsync(Limit) is { } line)
        {
            if (line.Contains("Ready", StringComparison.Ordinal))
                return line;
        }
        await errors;
        throw new InvalidOperationException($"{process.StartInfo.FileName} ended: {Error}");
    }

    public async Task<(int Code, string Output, string Error)> Finished()
    {
        var output = await process.StandardOutput.ReadToEndAsync().WaitAsync(Limit);
        await process.WaitForExitAsync();
        await errors;
        return (process.ExitCode, output, Error);
    }

    /// <summary>Ends it without warning.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
