using System.Text;

namespace Centroidal.Cli;

/// <summary>The standard streams, which tests replace.</summary>
internal sealed record Terminal(Func<Stream> OpenInput, TextWriter Output, TextWriter Error)
{
    /// <summary>Whether a person is watching standard error.</summary>
    public bool ShowsProgress { get; init; }

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = Encoding.UTF8;
        // Console.Out would first read the terminal's database, and then write each line by itself.
        var encoding = new UTF8Encoding(false);
        var output = new StreamWriter(Console.OpenStandardOutput(), encoding, 1 << 14);
        var error = new StreamWriter(Console.OpenStandardError(), encoding) { AutoFlush = true };
        return new Terminal(Console.OpenStandardInput, output, error) { ShowsProgress = !Console.IsErrorRedirected };
    }
}
