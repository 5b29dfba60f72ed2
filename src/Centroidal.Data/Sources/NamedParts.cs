namespace Centroidal.Data;

/// <summary>Chooses one of the files in an archive, or one of the arrays in a file.</summary>
internal static class NamedParts
{
    /// <summary>The index of the part that is named, or of the only one, or of the only likely one.</summary>
    public static int Choose(string file, string noun, List<string> names, string? named, Func<int, bool> isLikely)
    {
        int[] all = Numbering.Identity(names.Count);
        var fitting = named is not null ? Array.FindAll(all, index => names[index] == named)
            : all.Length == 1 ? all
            : [.. all.Where(isLikely)];
        return fitting is [var only] ? only : throw (all.Length == 0
            ? new ClusteringException(DiagnosticCode.NoRows,
                $"{file} holds no {noun}. Check that it is the right file.")
            : new ClusteringException(DiagnosticCode.UnknownColumn,
                $"{file} holds {Wording.Count(names.Count, noun)}: {Wording.QuoteList(names)}. Choose one with " +
                $"{ReadSettings.Field}."));
    }
}
