namespace Centroidal;

/// <summary>The words of each row's text. A word counts once in a row, however often it occurs there.</summary>
internal sealed class WordCounts
{
    private const int FewestWords = 5, MostWords = 10;

    // Beyond the fewest, a word that scores below this share of the best one adds nothing to it.
    private const double LeastOfBest = 0.05;

    private readonly Points rows;
    private readonly List<string> words = [];

    // The weight of the rows with each word, and that of all rows, in units.
    private readonly List<double> totals = [];
    private readonly double all;

    // Row i has the words occurrences[starts[i]..starts[i + 1]].
    private readonly List<int> occurrences = [];
    private readonly int[] starts;

    public WordCounts(TextColumn[] columns, Points rows, FitContext context)
    {
        (this.rows, Unit, starts) = (rows, FrequencyWeights.Unit(rows), new int[rows.Count + 1]);
        var numbers = new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();
        var (lastRows, row) = (new List<int>(), 0);
        Action<ReadOnlySpan<char>> add = Add;
        for (; row < rows.Count; row++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            foreach (var column in columns)
                Words.Each(column.Values[row], add);
            (starts[row + 1], all) = (occurrences.Count, all + Weight(row));
        }

        void Add(ReadOnlySpan<char> word)
        {
            if (!numbers.TryGetValue(word, out var number))
            {
                words.Add(word.ToString());
                numbers.Dictionary[words[^1]] = number = totals.Count;
                totals.Add(0);
                lastRows.Add(-1);
            }
            if (lastRows[number] == row)
                return;
            (lastRows[number], totals[number]) = (row, totals[number] + Weight(row));
            occurrences.Add(number);
        }
    }

    /// <summary>The weight that counts as one row.</summary>
    public double Unit { get; }

    /// <summary>The words that best tell these rows from the others, by their <see cref="Association"/>.</summary>
    public string[] Distinctive(ReadOnlySpan<int> members)
    {
        var (counts, size) = (new Dictionary<int, double>(), 0.0);
        foreach (var row in members)
        {
            size += Weight(row);
            for (var i = starts[row]; i < starts[row + 1]; i++)
                counts[occurrences[i]] = counts.GetValueOrDefault(occurrences[i]) + Weight(row);
        }
        var scored = counts
            .Select(count =>
                (Word: words[count.Key], Score: Association.Score(count.Value, size, totals[count.Key], all)))
            .Where(one => one.Score > 0 && !Words.IsGrammar(one.Word))
            .OrderByDescending(one => one.Score).ThenBy(one => one.Word, StringComparer.Ordinal).ToList();
        var chosen = new List<string>();
        foreach (var (word, score) in scored)
        {
            if (chosen.Count == MostWords || (chosen.Count >= FewestWords && score < LeastOfBest * scored[0].Score))
                break;
            if (!chosen.Exists(other => Words.IsFormOf(word, other) || Words.IsFormOf(other, word)))
                chosen.Add(word);
        }
        return [.. chosen];
    }

    private double Weight(int row) => rows.Weight(row) / Unit;
}
