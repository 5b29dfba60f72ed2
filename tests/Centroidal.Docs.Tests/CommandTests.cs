using System.Diagnostics;
using System.Text;

namespace Centroidal.Docs.Tests;

/// <summary>
/// Runs the commands in a page's sh blocks, in order, in a copy of samples/. A text block shows lines that the sh block
/// before it prints, and a csv block the first lines of the file that it writes with -o.
/// </summary>
public sealed class CommandTests
{
    [Theory]
    [InlineData("docs/methods.md")]
    [InlineData("docs/walkthrough.md")]
    public async Task The_commands_run_and_give_what_is_shown(string name)
    {
        using var folder = new ScratchFolder();
        File.Copy(Page.PathOf("samples/customers.csv"), folder["customers.csv"]);
        var (printed, words) = (new List<string>(), Array.Empty<string>());
        foreach (var block in new Page(name).Blocks)
        {
            var lines = block.Text.Split('\n');
            if (block.Language == "text")
                Assert.All(lines, line => Assert.Contains(line, printed));
            if (block.Language == "csv")
                Assert.Equal(lines, File.ReadLines(folder[words[words.IndexOf("-o") + 1]]).Take(lines.Length));
            if (block.Language != "sh")
                continue;
            printed.Clear();
            foreach (var line in lines)
                printed.AddRange(await Run(words = line.Split(' '), folder.Root));
        }
        Assert.NotEmpty(words);
    }

    private static async Task<string[]> Run(string[] words, string folder)
    {
        Assert.Equal("centroidal", words[0]);
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var command = Path.Combine(AppContext.BaseDirectory, "centroidal.dll");
        var start = new ProcessStartInfo(host, [command, .. words[1..]])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        using var process = Process.Start(start);
        var texts = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0 && texts[1] == "", $"{string.Join(' ', words)}: {texts[1]}");
        return texts[0].ReplaceLineEndings("\n").Split('\n');
    }
}
