namespace Centroidal.Cli;

/// <summary>Text labels, numbered for the scores.</summary>
internal sealed class Classes
{
    public Classes(string[] labels)
    {
        var encoder = LabelEncoder.Fit(labels);
        (Names, Codes) = (encoder.Classes, encoder.Encode(labels));
    }

    /// <summary>Each row's index among <see cref="Names"/>.</summary>
    public int[] Codes { get; }

    public IReadOnlyList<string> Names { get; }
}
