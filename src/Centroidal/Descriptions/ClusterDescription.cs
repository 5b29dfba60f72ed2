namespace Centroidal;

/// <summary>What one cluster holds, in the terms of some text columns. All text is the user's, as it stands.</summary>
public sealed class ClusterDescription
{
    private const int NameWords = 3, NameCategories = 2;

    internal ClusterDescription(
        int cluster, string[] words, CategoryShare[] categories, int[] typicalRows, string[] typicalTexts) =>
        (Cluster, Words, Categories, TypicalRows, TypicalTexts) =
        (cluster, words.AsReadOnly(), categories.AsReadOnly(), typicalRows.AsReadOnly(), typicalTexts.AsReadOnly());

    /// <summary>The cluster's number.</summary>
    public int Cluster { get; }

    /// <summary>Its first few words, or else its first categories; empty if nothing sets it apart.</summary>
    public string Name => string.Join(", ", Words.Count > 0
        ? Words.Take(NameWords)
        : Categories.Take(NameCategories).Select(share => $"{share.Column}: {share.Value}"));

    /// <summary>Up to ten words of the free text, in lower case and most distinctive first.</summary>
    public IReadOnlyList<string> Words { get; }

    /// <summary>The values that are over-represented in it, most distinctive first.</summary>
    public IReadOnlyList<CategoryShare> Categories { get; }

    /// <summary>The indices of up to three rows nearest to its centre. If they have text, it differs.</summary>
    public IReadOnlyList<int> TypicalRows { get; }

    /// <summary>The free text of each of those rows, or nothing if there is no such column.</summary>
    public IReadOnlyList<string> TypicalTexts { get; }
}
