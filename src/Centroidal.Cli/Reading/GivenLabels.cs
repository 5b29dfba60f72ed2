namespace Centroidal.Cli;

/// <summary>A clustering made anywhere, as --labels gives it to <c>score</c> and <c>split</c>.</summary>
internal sealed class GivenLabels
{
    public static readonly Flag Flag = new("--labels", "COLUMN|FILE",
        "Each row's cluster, with -1 for noise. A file is .npy, a value a line, or an id and a value a line.")
    { Reads = Reads.Labels };

    public GivenLabels(Input input)
    {
        var texts = input.Labels(Flag)!;
        Numbers = new int[texts.Length];
        var areNumbers = true;
        for (var row = 0; row < texts.Length && areNumbers; row++)
            areNumbers = Arguments.TryInteger(texts[row], out Numbers[row]);
        if (areNumbers)
            return;
        var encoder = LabelEncoder.Fit(texts.Where(text => text != "-1"));
        var codes = encoder.Classes.Index().ToDictionary(name => name.Item, name => name.Index);
        (Names, Numbers) = (encoder.Classes, Array.ConvertAll(texts, text => codes.GetValueOrDefault(text, -1)));
    }

    /// <summary>
    /// Each row's label: itself if all are whole numbers, or else its index among <see cref="Names"/>.
    /// </summary>
    public int[] Numbers { get; }

    /// <summary>The distinct labels, unless all are whole numbers.</summary>
    public IReadOnlyList<string>? Names { get; }

    public string NameOf(int label) => label >= 0 && label < Names?.Count ? Names[label] : Wording.Whole(label);
}
