using System.Globalization;

namespace Centroidal;

/// <summary>Cuts text into words.</summary>
internal static class Words
{
    public const int Longest = 40;

    // English words that carry grammar and no subject. Those of other languages score low, being everywhere.
    private static readonly HashSet<string> Grammar = [.. (
        "about after again all also am an and any are as at be because been before being between both but by can " +
        "could did do does each especially etc for from had has have having he her here him his how if in into is " +
        "it its just may me more most much my no nor not of off often on one only or other our out over she should " +
        "so some someone something such than that the their them then there these they this those through to too up " +
        "upon us used usually very was we were what when where which while who whom whose why will with would you " +
        "your aren couldn didn doesn don isn ll re ve wasn").Split(' ')];

    /// <summary>Whether the character belongs to a script without spaces: Thai, Japanese or Chinese.</summary>
    public static bool IsUnspaced(char character) =>
        character is (>= '\u0E01' and <= '\u0E4E') or (>= '\u3041' and <= '\u9FFF');

    public static bool IsGrammar(string word) => Grammar.Contains(word);

    /// <summary>Whether a word is another with a common English ending, and so says no more than it.</summary>
    public static bool IsFormOf(string word, string stem) =>
        stem.Length >= 3 && word.StartsWith(stem, StringComparison.Ordinal)
        && word.AsSpan(stem.Length) is "s" or "es" or "d" or "ed" or "ing" or "al" or "ly";

    /// <summary>
    /// Calls back with each run of letters and digits, in lower case, that has a letter and from 2 to
    /// <see cref="Longest"/> characters. Text in a script without spaces gives every pair of neighbouring characters.
    /// </summary>
    public static void Each(ReadOnlySpan<char> text, Action<ReadOnlySpan<char>> found)
    {
        Span<char> lower = stackalloc char[Longest];
        for (int start = 0, end; start < text.Length; start = Math.Max(end, start + 1))
        {
            var (isUnspaced, hasLetter) = (IsUnspaced(text[start]), false);
            for (end = start; end < text.Length && IsInWord(text[end]) && IsUnspaced(text[end]) == isUnspaced; end++)
                hasLetter |= char.IsLetter(text[end]);
            for (var pair = start; isUnspaced && pair + 2 <= end; pair++)
                found(text.Slice(pair, 2));
            if (!isUnspaced && hasLetter && end - start is >= 2 and <= Longest)
                found(lower[..text[start..end].ToLowerInvariant(lower)]);
        }
    }

    private static bool IsInWord(char character) => char.IsLetterOrDigit(character)
        || char.GetUnicodeCategory(character) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;
}
