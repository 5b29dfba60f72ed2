using System.Diagnostics;
using System.Text;

namespace Centroidal.Cli.Tests;

public sealed class ProcessTests : Workspace
{
    [Fact]
    public void A_real_process_in_a_german_locale_prints_the_same_and_no_progress()
    {
        const string Line = "fit customers.csv -k 4 --scale standard --truth segment";
        using var process = Start(Line);
        Assert.Equal(new Outcome(0, Succeeds(Line), ""), Finish(process));
    }

    [Fact]
    public void A_real_process_gives_the_exit_code()
    {
        using var process = Start("fit customers.csv --bogus");
        Assert.Equal(2, Finish(process).Code);
    }

    [Theory]
    [InlineData("HUP", 1)]
    [InlineData("INT", 2)]
    [InlineData("TERM", 15)]
    public void A_signal_ends_even_a_process_that_waits_for_input(string signal, int number)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Signals are for Unix.");
        Assert.SkipWhen(Ignores(number), "This process ignores the signal, and so would its child.");
        Write("labels.csv", "earlier");
        using var process = Start("fit - -k 2 --labels labels.csv");
        // More than a pipe holds, so this returns only once the command is reading.
        process.StandardInput.Write(new StringBuilder().Insert(0, "1,2\n", 300_000));
        using (var kill = Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]))
            kill.WaitForExit();
        Assert.Equal(130, Finish(process).Code);
        Assert.Equal(["customers.csv", "labels.csv"], Entries());
        Assert.Equal("earlier", Read("labels.csv"));
    }

    // A shell starts background jobs so, and nohup does. Bit n - 1 of the mask is signal n.
    private static bool Ignores(int signal) => File.Exists("/proc/self/status") && File.ReadLines("/proc/self/status")
        .Any(line => line.StartsWith("SigIgn:", StringComparison.Ordinal)
            && (Convert.ToInt32(line[^4..], 16) & (1 << (signal - 1))) != 0);

    private static Outcome Finish(Process process)
    {
        var (output, error) = (process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd());
        process.WaitForExit();
        return new Outcome(process.ExitCode, output.ReplaceLineEndings("\n"), error);
    }

    private Process Start(string line) => Process.Start(new ProcessStartInfo(
        Child.CommandLine[0], [.. Child.CommandLine[1..], .. line.Split(' ')])
    {
        WorkingDirectory = Root,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        Environment = { ["LANG"] = "de_DE.UTF-8", ["LC_ALL"] = "de_DE.UTF-8" },
    });
}
