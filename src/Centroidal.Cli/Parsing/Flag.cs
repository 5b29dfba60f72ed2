namespace Centroidal.Cli;

/// <summary>One flag: all that the parser, the help and the checks on paths need to know about it.</summary>
/// <param name="name">As it is typed.</param>
/// <param name="value">
/// Its value as the help shows it, with choices in lower case between bars; null for a switch.
/// </param>
/// <param name="help">A sentence or two.</param>
internal sealed class Flag(string name, string? value, string help)
{
    public string Name => name;

    public string? Value => value;

    public string Help => help;

    public string? Alias { get; init; }

    /// <summary>Whether it may be given several times, which adds to its list.</summary>
    public bool Repeats { get; init; }

    /// <summary>What it reads, if its value may name a file or a column.</summary>
    public Reads Reads { get; init; }

    /// <summary>What it writes, if its value is a path to write.</summary>
    public FileKind? Writes { get; init; }

    /// <summary>The words that it takes, without placeholders such as FILE.</summary>
    public string[] Choices =>
        Array.FindAll(value?.Split('|') ?? [], word => !word.AsSpan().ContainsAnyInRange('A', 'Z'));

    public override string ToString() => name;
}

/// <summary>What a flag's value refers to.</summary>
internal enum Reads
{
    Nothing,
    File,

    /// <summary>A column of the data, or a file, with a label for each row.</summary>
    Labels,

    /// <summary>A column of the data, or a file, with a number for each row.</summary>
    Numbers,
}

/// <summary>Flags that the help shows under one heading.</summary>
internal sealed record FlagGroup(string Title, Flag[] Flags);
