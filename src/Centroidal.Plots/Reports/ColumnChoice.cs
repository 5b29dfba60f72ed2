namespace Centroidal.Plots;

/// <summary>Tells the columns that mean something to a reader from the entries of a vector, which do not.</summary>
internal static class ColumnChoice
{
    // Columns whose names differ only in a number are a vector if there are this many. With a stem that says nothing
    // there may be fewer, and fewer still if other text describes the clusters.
    private const int AnyStem = 64, BlankStem = 13, BlankStemBesideText = 3;

    /// <summary>The indices of the meaningful columns among the first <paramref name="count"/>.</summary>
    public static int[] Meaningful(IReadOnlyList<string>? names, int count, bool areDescribed)
    {
        var stems = Array.ConvertAll(Numbering.Identity(count), column => names is null ? "" : Stem(names[column]));
        var sizes = stems.OfType<string>().CountBy(stem => stem).ToDictionary();
        return Array.FindAll(Numbering.Identity(count), column => stems[column] is not { } stem
            || sizes[stem] < (!IsBlank(stem) ? AnyStem : areDescribed ? BlankStemBesideText : BlankStem));
    }

    /// <summary>The letters of a name that ends in a number, such as "dim" of "dim_12"; otherwise null.</summary>
    private static string? Stem(string name) => name.TrimEnd(']', ')') is [.., >= '0' and <= '9']
        ? string.Concat(name.Where(char.IsLetter)).ToLowerInvariant()
        : null;

    private static bool IsBlank(string stem) => stem is "" or "c" or "col" or "column" or "component" or "d" or "dim"
        or "e" or "f" or "feat" or "feature" or "pc" or "pixel" or "v" or "x" or "z"
        || stem.Contains("emb", StringComparison.Ordinal) || stem.StartsWith("vec", StringComparison.Ordinal);
}
