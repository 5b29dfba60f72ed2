namespace Centroidal.Cli;

/// <summary>The core knows no flags, so its remedies name settings in words. This adds the flag to type.</summary>
internal static class Remedies
{
    private static readonly string[][] Phrases =
    [
        ["use standard scaling", "--scale standard"],
        ["allow unassigned rows", "--allow-unassigned"],
        ["the minimum of samples", "--min-samples"],
        ["the maximum eps", "--max-eps"],
        ["Raise the maximum size", "--max-size"],
        ["Lower the minimum size", "--min-size"],
        ["Try a wider range", "--range"],
        ["Ward or single linkage", "--linkage"],
        ["give the images' width", "--image-width"],
        ["Count the noise as a cluster", "--noise cluster"],
        ["a certificate, its key and an authority to trust", "--certificate, --key, --trust"],
        ["supply a certificate", "--certificate"],
    ];

    public static string WithFlags(string message)
    {
        foreach (var phrase in Phrases)
            message = message.Replace(phrase[0], $"{phrase[0]} ({phrase[1]})", StringComparison.Ordinal);
        return message;
    }
}
