namespace Centroidal.Cli;

/// <summary>Guesses which command or flag was meant.</summary>
internal static class Spelling
{
    /// <summary>What other tools call our flags.</summary>
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["nclusters"] = "-k",
        ["clusters"] = "-k",
        ["ninit"] = "--restarts",
        ["randomstate"] = "--seed",
        ["minclustersize"] = "--min-size",
        ["iterations"] = "--max-iter",
        ["delimiter"] = "--separator",
        ["centers"] = "--centroids",
        ["centres"] = "--centroids",
        ["algorithm"] = "--method",
        ["distance"] = "--metric",
        ["normalize"] = "--scale",
        ["standardize"] = "--scale",
        ["exclude"] = "--ignore",
        ["features"] = "--columns",
        ["save"] = "--model",
        ["noheader"] = "--header",
    };

    /// <summary>A question that follows another sentence, or nothing if no name is near.</summary>
    public static string Suggest(string word, string[] names)
    {
        var typed = Letters(word);
        var nearest = names.MinBy(name => Edits(typed, Letters(name)))!;
        var meant = Synonyms.TryGetValue(typed, out var ours) && names.Contains(ours) ? ours
            : Edits(typed, Letters(nearest)) <= (typed.Length + 1) / 3 ? nearest
            : Array.Find(names, name => typed.Length > 2 && Letters(name).Length > 2
                && (Letters(name).StartsWith(typed, StringComparison.Ordinal)
                    || typed.StartsWith(Letters(name), StringComparison.Ordinal)));
        return meant is null ? "" : $" Did you mean {meant}?";
    }

    private static string Letters(string word) => string.Concat(word.Where(char.IsLetter)).ToLowerInvariant();

    /// <summary>The Levenshtein distance.</summary>
    private static int Edits(string from, string to)
    {
        var costs = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = costs[0]++;
            for (var i = 1; i <= to.Length; i++)
            {
                var replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
                diagonal = costs[i];
                costs[i] = Math.Min(replaced, Math.Min(costs[i], costs[i - 1]) + 1);
            }
        }
        return costs[^1];
    }
}
