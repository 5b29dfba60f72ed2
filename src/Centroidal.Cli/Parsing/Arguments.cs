using System.Globalization;

namespace Centroidal.Cli;

/// <summary>
/// A parsed command line. A getter gives null for an absent flag, and refuses a value of the wrong kind.
/// </summary>
internal sealed class Arguments(Command command, string[] operands, Dictionary<Flag, string> values, string[] typed)
{
    public Command Command => command;

    /// <summary>One for each of the command's <see cref="Command.Operands"/>.</summary>
    public string[] Operands => operands;

    /// <summary>The words as they were typed.</summary>
    public string[] Typed => typed;

    public IReadOnlyCollection<Flag> Given => values.Keys;

    public bool Has(Flag flag) => values.ContainsKey(flag);

    public string? Text(Flag flag) => values.TryGetValue(flag, out var text) ? text : null;

    /// <summary>The same arguments with another value for one flag.</summary>
    public Arguments With(Flag flag, string value) => new(command, operands, new(values) { [flag] = value }, typed);

    public int? Integer(Flag flag, int minimum) => Text(flag) is { } text ? Integer(flag, text, minimum) : null;

    public int[]? Integers(Flag flag, int minimum) =>
        List(flag) is { } items ? Array.ConvertAll(items, item => Integer(flag, item, minimum)) : null;

    public double? Positive(Flag flag) => Number(flag, "a number above 0", value => value > 0);

    public double? NonNegative(Flag flag) => Number(flag, "a number, 0 or more", value => value >= 0);

    public double? Number(Flag flag, string expected, Predicate<double> isValid) => Text(flag) is not { } text ? null
        : TryNumber(text, out var value) && isValid(value) ? value
        : throw Wrong(flag, expected + (text.Contains(',', StringComparison.Ordinal) ? ", with a decimal point" : ""));

    /// <summary>The items between commas.</summary>
    public string[]? List(Flag flag)
    {
        var items = Text(flag)?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return items is [] ? throw Wrong(flag, "a list with commas between its items") : items;
    }

    /// <summary>One of the flag's <see cref="Flag.Choices"/>, in lower case.</summary>
    public string? Choice(Flag flag) => Text(flag)?.ToLowerInvariant() is not { } text ? null
        : Array.IndexOf(flag.Choices, text) >= 0 ? text
        : throw Wrong(flag, Wording.List(flag.Choices, "or"));

    /// <summary>The member of an enumeration that the choice spells.</summary>
    public T? Choice<T>(Flag flag) where T : struct, Enum =>
        Choice(flag) is { } choice ? Enum.Parse<T>(choice, ignoreCase: true) : null;

    /// <summary>Refuses those of the flags that were given, since they would be ignored.</summary>
    /// <param name="reason">The rest of a sentence that begins with the flag's name.</param>
    /// <param name="flags">The flags.</param>
    public void Refuse(string reason, params Flag[] flags)
    {
        if (Array.Find(flags, Has) is { } flag)
            throw new UsageException($"{flag} {reason}");
    }

    public UsageException Missing(Flag flag, string example) =>
        new($"{command.Name} needs {flag} {flag.Value}, such as {flag} {example}.");

    public UsageException Wrong(Flag flag, string expected) => new($"{flag} takes {expected}, not '{Text(flag)}'.");

    public static bool TryNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public static bool TryInteger(string text, out int value) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out value);

    private int Integer(Flag flag, string text, int minimum)
    {
        if (TryInteger(text, out var value) && value >= minimum)
            return value;
        var what = flag.Value!.Contains(',') ? "whole numbers" : "a whole number";
        var limit = TryNumber(text, out var number) && number > int.MaxValue ? $"to {int.MaxValue}" : "up";
        throw Wrong(flag, $"{what} from {minimum} {limit}{(flag.Choices is [var word] ? $", or {word}" : "")}");
    }
}
