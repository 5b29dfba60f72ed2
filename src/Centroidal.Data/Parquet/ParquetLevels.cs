using System.Numerics;

namespace Centroidal.Data;

/// <summary>
/// Which entries of a column are null, and which belong to one row. Parquet gives each entry a definition level, which
/// is below the maximum for a null, and a repetition level, which is 0 where a row starts.
/// </summary>
internal sealed class ParquetLevels(int entries, int maxDefinition, bool isList)
{
    private int added;

    public int Entries => entries;

    /// <summary>For each entry, whether it is null; or null if none is.</summary>
    public bool[]? Nulls { get; private set; }

    /// <summary>For a list, the entries of each row.</summary>
    public List<int>? Lengths { get; } = isList ? [] : null;

    /// <summary>Takes the levels of the next entries. Levels that the column does not have are not looked at.</summary>
    public void Add<T>(ReadOnlySpan<T> definitions, ReadOnlySpan<T> repetitions) where T : IBinaryInteger<T>
    {
        var defined = T.CreateChecked(maxDefinition);
        if (maxDefinition > 0 && definitions.ContainsAnyExcept(defined))
        {
            Nulls ??= new bool[entries];
            for (var i = 0; i < definitions.Length; i++)
                Nulls[added + i] = definitions[i] != defined;
        }
        added += definitions.Length;
        while (Lengths is not null && !repetitions.IsEmpty)
        {
            var run = repetitions[1..].IndexOf(T.Zero) is >= 0 and var rest ? rest + 1 : repetitions.Length;
            if (T.IsZero(repetitions[0]))
                Lengths.Add(0);
            Lengths[^1] += run;
            repetitions = repetitions[run..];
        }
    }
}
