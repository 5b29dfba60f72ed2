using System.Globalization;

namespace Centroidal.Docs.Tests;

/// <summary>
/// Gives an example an empty current folder and a console of its own. Both belong to the process, so examples take
/// turns. What a page shows is a region named after that page; see <see cref="PageTests"/>.
/// </summary>
[Collection(nameof(Example))]
public abstract class Example : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly StringWriter console = new(CultureInfo.InvariantCulture) { NewLine = "\n" };
    private readonly TextWriter earlierConsole = Console.Out;
    private readonly string earlierFolder = Environment.CurrentDirectory;

    protected Example()
    {
        Environment.CurrentDirectory = folder.Root;
        Console.SetOut(console);
    }

    protected string Printed => console.ToString();

    public void Dispose()
    {
        Console.SetOut(earlierConsole);
        Environment.CurrentDirectory = earlierFolder;
        console.Dispose();
        folder.Dispose();
        GC.SuppressFinalize(this);
    }
}
