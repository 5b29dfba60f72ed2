using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal.Data;

/// <summary>
/// Reads a Matrix Market file of real numbers, integers or a pattern. Its entries are a row, a column and a value, or
/// in an array all the values, column after column. A symmetric matrix gives only its lower triangle.
/// </summary>
internal static class MatrixMarketReader
{
    public static bool Matches(ReadOnlySpan<byte> head) =>
        (head.StartsWith("\uFEFF"u8) ? head[3..] : head) is { Length: >= 14 } text
        && System.Text.Ascii.EqualsIgnoreCase(text[..14], "%%MatrixMarket"u8);

    [MethodImpl(Compile.Hot)]
    public static SparseMatrix Read(Source source, CancellationToken cancellation)
    {
        using var lines = new WordLines(source, cancellation);
        lines.Next(comment: null);
        Choice(lines, "%%MatrixMarket");
        Choice(lines, "matrix");
        var isArray = Choice(lines, "coordinate", "array") == 1;
        var isPattern = Choice(lines, "real", "double", "integer", "unsigned-integer", "pattern") == 4;
        // The factor of each entry's mirror image.
        var mirror = Choice(lines, "general", "symmetric", "skew-symmetric") switch { 0 => 0, 1 => 1, _ => -1 };

        lines.Next('%');
        long count = Whole(lines, "the number of rows"), width = Whole(lines, "the number of columns");
        SparseMatrix.CheckShape(count, width, source.Name);
        if (mirror != 0 && count != width)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} is called symmetric, but has {count} rows of {width} columns. Correct its first line.");
        }
        var promised = !isArray ? Whole(lines, "the number of entries")
            : mirror == 0 ? count * width
            : count * (count + mirror) / 2;
        RequireEnd(lines);

        var (rows, columns, values, found) = (new List<int>(), new List<int>(), new List<double>(), 0L);
        for (long row = mirror < 0 ? 1 : 0, column = 0; lines.Next('%') && ++found <= promised; row++)
        {
            if (!isArray)
                (row, column) = (Index(lines, "row", count), Index(lines, "column", width));
            else if (row == count)
                (row, column) = (mirror == 0 ? 0 : column + (mirror > 0 ? 1 : 2), column + 1);
            var value = 1.0;
            if (!isPattern && lines.Word() is var word && !WordLines.TryNumber(word, out value))
                throw lines.Fault(word, "a finite number");
            RequireEnd(lines);
            Add(row, column, value);
            if (row != column)
                Add(column, row, mirror * value);
        }
        if (found != promised)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} should hold {promised} entries, but has {(found < promised ? found : "more")}. It " +
                $"is truncated or damaged; save or copy it again.");
        }
        return new SparseMatrix(SparseMatrix.FromEntries<double>(
            CollectionsMarshal.AsSpan(rows), CollectionsMarshal.AsSpan(columns), CollectionsMarshal.AsSpan(values),
            (int)count, (int)width));

        void Add(long row, long column, double value)
        {
            if (value == 0)
                return;
            Points.SparseLength(values.Count + 1L);
            rows.Add((int)row);
            columns.Add((int)column);
            values.Add(value);
        }
    }

    private static int Choice(WordLines lines, params string[] words)
    {
        var word = lines.Word();
        var text = TextEncoding.Decode(word);
        var index = Array.FindIndex(words, known => known.Equals(text, StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index : throw lines.Fault(word, Wording.QuoteList(words, "or"));
    }

    private static long Whole(WordLines lines, string what) =>
        lines.Word() is var word && WordLines.TryWhole(word, out var value) ? value : throw lines.Fault(word, what);

    [MethodImpl(Compile.Hot)]
    private static long Index(WordLines lines, string what, long count) =>
        lines.Word() is var word && WordLines.TryWhole(word, out var index) && index >= 1 && index <= count
            ? index - 1
            : throw lines.Fault(word, $"a {what} from 1 to {Wording.Whole(count)}");

    private static void RequireEnd(WordLines lines)
    {
        if (lines.Word() is { IsEmpty: false } word)
            throw lines.Fault(word, "the end of the line");
    }
}
