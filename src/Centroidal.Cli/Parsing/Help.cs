using System.Text;

namespace Centroidal.Cli;

/// <summary>The help pages, laid out from the commands' and flags' own descriptions.</summary>
internal sealed class Help
{
    private const int Width = 100, Margin = 28;

    private readonly StringBuilder page = new();

    public static string Overview()
    {
        var help = new Help();
        help.Paragraph("Centroidal finds groups of similar rows in a table or a file of vectors.");
        help.Heading("Usage: centroidal COMMAND [flags]");
        help.Heading("Commands:");
        foreach (var command in Command.All)
            help.Entry(Call(command), command.Purpose);
        help.Examples(
        [
            FitCommand.FirstExample,
            "centroidal fit vectors.npy -k 100 --labels labels.npy --model vectors.json",
            "centroidal predict vectors.json more.npy --labels more-labels.npy",
        ]);
        help.Heading("'centroidal COMMAND --help' gives a command's flags, and 'centroidal --version' the version.");
        help.Paragraph("Exit codes: 0 done, 1 bad data or failure, 2 bad usage, 130 cancelled.");
        return help.page.ToString();
    }

    public static string Of(Command command)
    {
        var help = new Help();
        help.Paragraph(command.Purpose);
        help.Heading($"Usage: centroidal {Call(command).TrimEnd()} [flags]");
        help.page.Append('\n');
        help.Paragraph(command.Details);
        help.Examples(command.Examples);
        foreach (var group in command.Groups)
        {
            help.Heading(group.Title + ":");
            foreach (var flag in group.Flags)
            {
                var name = flag.Alias is null ? flag.Name : $"{flag.Name}, {flag.Alias}";
                help.Entry(flag == MethodFlags.Name ? name + " NAME" : $"{name} {flag.Value}".TrimEnd(), flag.Help);
                if (flag == MethodFlags.Name)
                    help.Methods(command);
            }
        }
        return help.page.ToString();
    }

    private static string Call(Command command) => $"{command.Name} {string.Join(' ', command.Operands)}";

    private void Methods(Command command)
    {
        foreach (var method in Array.FindAll(Method.All, command.Offers))
            Entry("    " + method.Name, method.Purpose);
    }

    private void Examples(string[] examples)
    {
        Heading("Examples:");
        foreach (var example in examples)
            page.Append("  ").Append(example).Append('\n');
    }

    private void Heading(string text) => page.Append('\n').Append(text).Append('\n');

    private void Paragraph(string text) => Wrap("", text, 0);

    private void Entry(string term, string text)
    {
        var lead = "  " + term;
        if (lead.Length + 2 > Margin)
        {
            page.Append(lead).Append('\n');
            lead = "";
        }
        Wrap(lead, text, Margin);
    }

    private void Wrap(string lead, string text, int indent)
    {
        var line = lead.PadRight(indent);
        foreach (var word in text.Split(' '))
        {
            if (line.Length + 1 + word.Length > Width)
            {
                page.Append(line).Append('\n');
                line = new string(' ', indent);
            }
            line += line.Length == indent ? word : " " + word;
        }
        page.Append(line).Append('\n');
    }
}
