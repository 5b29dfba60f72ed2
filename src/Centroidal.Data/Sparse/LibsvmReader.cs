using System.Runtime.CompilerServices;

namespace Centroidal.Data;

/// <summary>
/// Reads the lines of libsvm and SVMlight, such as "1 3:0.5 7:1.2": a label, and then indices with their values.
/// </summary>
/// <remarks>
/// The format says neither how many columns there are nor whether their indices start from 0 or from 1. As in
/// scikit-learn, the file's own indices decide, unless it is read for a model whose columns were named after those of
/// another such file.
/// </remarks>
internal static class LibsvmReader
{
    private const int SampleBytes = 1 << 16;

    /// <summary>
    /// Whether each of the first lines is a label, pairs, or both, and the pairs cannot be columns of times. Read as a
    /// table, such lines would leave only their labels to be clustered.
    /// </summary>
    public static bool Matches(Source source)
    {
        var head = source.Head(SampleBytes);
        if (!head.Contains((byte)':'))
            return false;
        // The sample may end within a word.
        var whole = head.Length < source.Length ? Math.Max(0, head.AsSpan().LastIndexOfAny(" \t\r\n"u8)) : head.Length;
        var (lengths, areTimes, hasPair) = (new HashSet<int>(), true, false);
        foreach (var line in TextEncoding.Decode(head.AsSpan(0, whole)).TrimStart('\uFEFF').AsSpan().EnumerateLines())
        {
            var words = line.ToString().Split('#')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (words is [] || (lengths.Count == 0 && words.Length == 3 && Array.TrueForAll(words, IsNumber)))
                continue;
            var pairs = Array.TrueForAll(words[0].Split(','), IsNumber) ? words[1..] : words;
            if (!Array.TrueForAll(pairs, IsPair))
                return false;
            // The last line of a sample may be cut short.
            if (lengths.Count == 0 || whole == head.Length || words.Length > lengths.Max())
                lengths.Add(words.Length);
            areTimes &= Array.TrueForAll(pairs, pair => Dates.HasClockColons(pair) && pair.IndexOf(':') <= 2);
            hasPair |= words.Length > 1;
        }
        return hasPair && !(areTimes && lengths.Count == 1);
    }

    [MethodImpl(Compile.Hot)]
    public static SparseMatrix Read(
        Source source, ReadOptions options, List<Diagnostic> warnings, CancellationToken cancellation)
    {
        using var lines = new WordLines(source, cancellation);
        var (rows, indices, values) = (new List<int>(), new List<int>(), new List<double>());
        var (labels, known, places, declared) = (new List<string>(), new HashSet<string>(), new LineMap(), 0L);
        while (lines.Next('#'))
        {
            var word = lines.Word();
            var label = word.Contains((byte)':') ? "" : TextEncoding.Decode(word);
            word = label == "" ? word : lines.Word();
            // Some sets open with their counts of rows, features and labels.
            if (labels.Count == 0 && declared == 0 && WordLines.TryWhole(word, out declared))
            {
                if (!WordLines.TryWhole(lines.Word(), out _) || !lines.Word().IsEmpty)
                    throw lines.Fault(word, "index:value");
                continue;
            }
            for (; !word.IsEmpty; word = lines.Word())
            {
                var colon = word.IndexOf((byte)':');
                if (colon > 0 && word[0] > '9' && IsRemark(TextEncoding.Decode(word[..colon])))
                    continue;
                if (colon < 0 || !WordLines.TryWhole(word[..colon], out var index)
                    || !WordLines.TryNumber(word[(colon + 1)..], out var value))
                {
                    throw lines.Fault(word, "index:value, with a whole index and a finite value");
                }
                if (index > Points.MaxSparseDimensions)
                    SparseMatrix.CheckShape(labels.Count + 1, index, source.Name);
                Points.SparseLength(values.Count + 1L);
                rows.Add(labels.Count);
                indices.Add((int)index);
                values.Add(value);
            }
            labels.Add(known.Add(label) || !known.TryGetValue(label, out var same) ? label : same);
            places.Add(lines.Line);
        }

        var (first, width) = Span(source.Name, indices, declared, options, warnings);
        SparseMatrix.CheckShape(labels.Count, width, source.Name);
        var kept = Array.FindAll(Numbering.Identity(indices.Count), i => (uint)(indices[i] - first) < (uint)width);
        if (kept.Length < indices.Count)
        {
            warnings.Add(new(DiagnosticCode.Skipped,
                $"{source.Name}: left out {Wording.Count(indices.Count - kept.Length, "value")} at indices that the " +
                $"model does not have, which are those outside {first} to {width + first - 1}."));
        }
        var points = SparseMatrix.FromEntries<double>(
            Array.ConvertAll(kept, i => rows[i]), Array.ConvertAll(kept, i => indices[i] - first),
            Array.ConvertAll(kept, i => values[i]), labels.Count, (int)width);
        return new SparseMatrix(points) { Labels = labels, Lines = places, FirstIndex = first };
    }

    /// <summary>The index of the first column, and the number of columns.</summary>
    private static (int First, long Width) Span(
        string file, List<int> indices, long declared, ReadOptions options, List<Diagnostic> warnings)
    {
        var (hasZero, most) = (declared > 0 || indices.Contains(0), indices.Count == 0 ? 0 : indices.Max());
        var width = options.ModelColumns?.Count ?? options.ModelWidth;
        int? named = options.ModelColumns switch { ["column0", ..] => 0, ["column1", ..] => 1, _ => null };
        if (named is null && !hasZero && most < width)
        {
            warnings.Add(new(DiagnosticCode.Guessed,
                $"{file} has neither the index 0 nor {width}, so it was taken to count columns from 1. If it counts " +
                $"from 0, add 0:0 to its first line."));
        }
        var first = named ?? (hasZero ? 0 : 1);
        return (first, width ?? Math.Max(declared, most + 1 - first));
    }

    /// <summary>Whether a pair's key is one of SVMlight's for something other than a feature.</summary>
    private static bool IsRemark(string key) => key is "qid" or "sid" or "cost";

    private static bool IsPair(string word) => word.Split(':') is [{ Length: > 0 } index, var value]
        && (IsRemark(index) || !index.AsSpan().ContainsAnyExceptInRange('0', '9'))
        && (IsNumber(value) || value is "inf" or "-inf");

    private static bool IsNumber(string word) => double.TryParse(
        word, System.Globalization.NumberStyles.Float, System.Globalization.CultureInfo.InvariantCulture, out _);
}
