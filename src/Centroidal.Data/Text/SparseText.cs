using System.Globalization;

namespace Centroidal.Data;

/// <summary>
/// Recognises the lines of libsvm and SVMlight, such as "1 3:0.5 7:1.2". Read as a table, they would leave only their
/// labels to be clustered.
/// </summary>
internal static class SparseText
{
    /// <exception cref="ClusteringException">The sampled rows are such lines.</exception>
    public static void Refuse(List<SampleRow> rows, string file)
    {
        foreach (var row in rows)
        {
            if (!row.Record.Contains((byte)':'))
                continue;
            if (FirstPair(rows) is not var (line, pair))
                return;
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{file}, line {line}: {Wording.Quote(pair)} is an index and a value, as in the sparse libsvm " +
                $"format, which is not read. Save the features as .npy or CSV (in scikit-learn, " +
                $"load_svmlight_file(path)[0].toarray() gives them), or set {ReadSettings.Separator} if the file is " +
                $"a plain table.");
        }
    }

    /// <summary>Null unless each line is a label, pairs, or both, and the pairs cannot be columns of times.</summary>
    private static (long Line, string Pair)? FirstPair(List<SampleRow> rows)
    {
        (long, string)? first = null;
        var lengths = new HashSet<int>();
        var areTimes = true;
        foreach (var row in rows)
        {
            var words = TextEncoding.Decode(row.Record).Split('#')[0]
                .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            // Some sets open with their counts of rows, features and labels.
            if (row == rows[0] && words.Length > 1 && Array.TrueForAll(words, IsNumber))
                continue;
            var pairs = words is [var label, ..] && Array.TrueForAll(label.Split(','), IsNumber) ? words[1..] : words;
            if (!Array.TrueForAll(pairs, IsPair))
                return null;
            lengths.Add(words.Length);
            areTimes &= Array.TrueForAll(pairs, pair => Dates.HasClockColons(pair) && pair.IndexOf(':') <= 2);
            if (words.Length > 1)
                first ??= (row.Start.Line, pairs[^1]);
        }
        return areTimes && lengths.Count == 1 ? null : first;
    }

    private static bool IsPair(string word) => word.Split(':') is [{ Length: > 0 } index, var value]
        && (index is "qid" or "sid" or "cost" || !index.AsSpan().ContainsAnyExceptInRange('0', '9')) && IsNumber(value);

    private static bool IsNumber(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
}
