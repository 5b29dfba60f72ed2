using System.CommandLine;
using System.CommandLine.Parsing;
using System.Reflection;

namespace Centroidal.Cli;

/// <summary>Turns the words of a command line into <see cref="Arguments"/>.</summary>
internal static class Parser
{
    /// <summary>Returns null when all that was asked for is the help or the version, which it has printed.</summary>
    public static Arguments? Parse(string[] args, TextWriter output)
    {
        var command = args.Length == 0 ? null : Command.Named(args[0]);
        if (command is not null && !AsksForHelp(args))
            return Parse(command, args);
        output.Write(command is not null ? Help.Of(command) : args switch
        {
            [] or ["--help" or "-h" or "-?" or "help"] => Help.Overview(),
            ["--help" or "-h" or "help", var name] => Help.Of(Command.Named(name) ?? throw NoSuchCommand(name)),
            ["--version"] => Version() + "\n",
            _ => throw NoSuchCommand(args[0]),
        });
        return null;
    }

    private static bool AsksForHelp(string[] args) => Array.Exists(args, word => word is "--help" or "-h" or "-?");

    private static string Version() => typeof(Parser).Assembly
        .GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    private static Arguments Parse(Command command, string[] args)
    {
        // Every value is taken as text and parsed by Arguments, so that all use the invariant culture and the same
        // error messages.
        var rest = new Argument<string[]>("operands");
        var syntax = new System.CommandLine.Command(command.Name) { rest };
        var flags = new Dictionary<Option, Flag>();
        foreach (var flag in command.Flags)
        {
            var option = new Option<string[]>(flag.Name, flag.Alias is null ? [] : [flag.Alias])
            {
                Arity = flag.Value is null ? ArgumentArity.Zero : ArgumentArity.ZeroOrMore,
            };
            flags[option] = flag;
            syntax.Options.Add(option);
        }
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = syntax.Parse(args, configuration);

        var values = new Dictionary<Flag, string>();
        var operands = Array.Empty<string>();
        foreach (var result in parsed.CommandResult.Children)
        {
            if (result is OptionResult { Implicit: false } given)
                values[flags[given.Option]] = ValueOf(flags[given.Option], given, command);
            else if (result is ArgumentResult)
                operands = TextsOf(result);
        }
        CheckOperands(command, operands, args);
        return parsed.Errors.Count > 0
            ? throw new UsageException(parsed.Errors[0].Message)
            : new Arguments(command, operands, values, args);
    }

    private static string[] TextsOf(SymbolResult result)
    {
        var words = new string[result.Tokens.Count];
        for (var i = 0; i < words.Length; i++)
            words[i] = result.Tokens[i].Value;
        return words;
    }

    private static string ValueOf(Flag flag, OptionResult given, Command command)
    {
        var words = TextsOf(given);
        if (flag.Value is null)
            return "";
        if (words.Length < given.IdentifierTokenCount || Array.Exists(words, word => word is ['-', '-', _, ..])
            || (words is [""] && (flag.Writes is not null || flag.Reads != Reads.Nothing)))
        {
            throw new UsageException($"{flag} needs a value: {flag} {flag.Value}.");
        }
        return words.Length == 1 || flag.Repeats
            ? string.Join(',', words)
            : throw new UsageException($"{flag} is given {words.Length} times, and {command.Name} can use only one.");
    }

    private static void CheckOperands(Command command, string[] operands, string[] args)
    {
        var end = Array.IndexOf(args, "--");
        foreach (var word in operands)
        {
            if (word is ['-', _, ..] && (end < 0 || Array.IndexOf(args, word) < end))
                throw NoSuchFlag(command, word.Split('=')[0]);
        }
        if (operands.Length < command.Operands.Length || Array.IndexOf(operands, "", 0, command.Operands.Length) >= 0)
        {
            throw new UsageException(
                $"{command.Name} needs {string.Join(" and ", command.Operands)}, as in: {command.Examples[0]}");
        }
        if (operands.Length > command.Operands.Length)
            throw OneTooMany(command, operands[command.Operands.Length], args);
    }

    private static UsageException OneTooMany(Command command, string word, string[] args)
    {
        var before = args[Math.Max(Array.LastIndexOf(args, word) - 1, 0)];
        if (Array.Exists(command.Flags, flag => flag.Name == before && flag.Value is null))
            return new UsageException($"{before} takes no value, so '{word}' is one word too many. Leave it out.");
        var taken = command.Operands is [] ? "only flags" : string.Join(" and ", command.Operands);
        return new UsageException(
            $"{command.Name} takes {taken}, so '{word}' is one word too many. Put a flag before each value, commas " +
            "without spaces in a list, and quotes around a name with spaces.");
    }

    private static UsageException NoSuchFlag(Command command, string word)
    {
        var owners = Array.FindAll(Command.All, other => Array.Exists(other.Flags, flag => flag.Name == word));
        var advice = command.InsteadOf(word) is { } remedy ? " " + remedy
            : owners.Length > 0 ? $" It belongs to {Wording.List(Array.ConvertAll(owners, owner => owner.Name))}."
            : Spelling.Suggest(word, Array.ConvertAll(command.Flags, flag => flag.Name));
        return new UsageException($"{command.Name} has no flag {word}.{advice}");
    }

    private static UsageException NoSuchCommand(string word)
    {
        var names = Array.ConvertAll(Command.All, command => command.Name);
        return new UsageException($"'{word}' is not a command." + (File.Exists(word)
            ? $" To cluster that file, run: centroidal fit {word}"
            : Spelling.Suggest(word, [.. names, "--version"]) is { Length: > 0 } advice ? advice
            : $" Begin with {Wording.List(names, "or")}."));
    }
}
