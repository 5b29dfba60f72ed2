using System.Text;

namespace Centroidal.Data;

/// <summary>
/// A list of numbers written as one cell of text: <c>[1, 2]</c> as in JSON and Python, <c>[1 2]</c> as NumPy prints it,
/// <c>{1,2}</c> as in PostgreSQL, <c>tensor([1., 2.])</c>, or with no brackets at all.
/// </summary>
internal static class NumberList
{
    private static readonly Notation Plain = new('.', "");

    /// <summary>Whether the cell is a list in square or curly brackets, or a bare one with a fraction in it.</summary>
    public static bool IsLikely(ReadOnlySpan<byte> cell) =>
        (IsBracketed(cell) || (cell is [(>= (byte)'0' and <= (byte)'9') or (byte)'-' or (byte)'(', ..]
            && cell.Contains((byte)'.'))) && Parse(cell, []) > 1;

    public static bool IsBracketed(ReadOnlySpan<byte> cell) => cell is [(byte)'[' or (byte)'{', ..]
        || cell.StartsWith("array(["u8) || cell.StartsWith("tensor(["u8);

    /// <summary>Parses as many entries as <paramref name="values"/> holds. A missing entry is NaN.</summary>
    /// <returns>The number of entries, or -1 if the cell is not such a list.</returns>
    public static int Parse(ReadOnlySpan<byte> cell, Span<double> values)
    {
        if (cell is [(byte)'a' or (byte)'t', ..] && IsBracketed(cell) && cell.Contains((byte)']'))
            cell = cell[cell.IndexOf((byte)'[')..(cell.LastIndexOf((byte)']') + 1)];
        while ((cell = cell[Ascii.Trim(cell)])
            is [(byte)'[', .., (byte)']'] or [(byte)'{', .., (byte)'}'] or [(byte)'(', .., (byte)')'])
        {
            cell = cell[1..^1];
        }
        var separators = cell.Contains((byte)';') ? ";"u8 : cell.Contains((byte)'|') ? "|"u8
            : cell.Contains((byte)',') ? ","u8 : " \t\r\n"u8;
        var count = 0;
        foreach (var range in cell.SplitAny(separators))
        {
            var entry = cell[range][Ascii.Trim(cell[range])];
            if (entry.IsEmpty && (separators.Length > 1 || range.End.Value == cell.Length))
                continue;
            // Lists of NumPy's scalars print as [np.float32(0.5), ...].
            if (entry.StartsWith("np."u8) && entry[^1] == ')')
                entry = entry[(entry.IndexOf((byte)'(') + 1)..^1];
            var kind = Plain.Classify(entry, out var value);
            if (kind is not (CellKind.Number or CellKind.Missing or CellKind.Infinite))
                return -1;
            if (count < values.Length)
                values[count] = kind == CellKind.Infinite ? double.PositiveInfinity : value;
            count++;
        }
        return count;
    }
}
