using System.Runtime.CompilerServices;

namespace Centroidal.Data;

/// <summary>How text is cut into cells.</summary>
/// <param name="Separator">A byte, <see cref="Spaces"/> or <see cref="None"/>.</param>
/// <param name="Comment">What comment lines start with; empty for none.</param>
internal sealed record Dialect(byte Separator, byte[] Comment)
{
    /// <summary>Any run of spaces and tabs.</summary>
    public const byte Spaces = (byte)' ';

    /// <summary>Each line is one cell.</summary>
    public const byte None = (byte)'\n';

    /// <summary>What surrounds a cell that holds separators or line ends, or <see cref="None"/>.</summary>
    public byte Quote { get; init; } = (byte)'"';

    /// <summary>The cells in a row of the table, or 0 while that is not known.</summary>
    public int Width { get; init; }

    /// <summary>The user's marks for a missing cell, which must not be taken for headings.</summary>
    public IReadOnlyList<string> Marks { get; init; } = [];

    /// <summary>Whether line ends within cells go uncounted, as in the rows of a worksheet.</summary>
    public bool CountsRecords { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool StartsComment(ReadOnlySpan<byte> record) =>
        Comment.Length > 0 && record[SkipPadding(record, 0)..].StartsWith(Comment);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Separates(byte value) => value == Separator || (Separator == Spaces && value == '\t');

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SkipPadding(ReadOnlySpan<byte> record, int at)
    {
        while (at < record.Length && (record[at] == ' ' || (record[at] == '\t' && Separator != '\t')))
            at++;
        return at;
    }

    /// <summary>Whether the record has no cell with anything in it, or is the fence of pasted Markdown.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsBlank(ReadOnlySpan<byte> record)
    {
        foreach (var value in record)
        {
            // A lone "" is how a table of one column writes a missing value. 0x1A ends old DOS files.
            var isFiller = value is (byte)' ' or (byte)'\t' or 0x1A || (value == Quote && Separator != None);
            if (value != Separator && !isFiller)
                return value == '`' && record.StartsWith("```"u8) && !record.ContainsAnyInRange((byte)' ', (byte)'@');
        }
        return true;
    }

    /// <summary>
    /// The index of the separator that ends the cell at <paramref name="start"/>, or the record's length.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CellEnd(ReadOnlySpan<byte> record, int start)
    {
        var at = SkipPadding(record, start);
        if (at < record.Length && record[at] == Quote && ClosingQuote(record, at) is >= 0 and var closing)
            at = closing + 1;
        var length =
            Separator == Spaces ? record[at..].IndexOfAny(Spaces, (byte)'\t') : record[at..].IndexOf(Separator);
        return length < 0 ? record.Length : at + length;
    }

    /// <summary>The index of the quote that closes the one at <paramref name="opening"/>, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ClosingQuote(ReadOnlySpan<byte> text, int opening)
    {
        for (var at = opening + 1; text[at..].IndexOf(Quote) is >= 0 and var distance; at += 2)
        {
            at += distance;
            if (at + 1 == text.Length || text[at + 1] != Quote)
                return at;
        }
        return -1;
    }

    /// <summary>What lies between a cell's quotes, inner quotes still doubled; or the cell, if it has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Content(ReadOnlySpan<byte> cell) =>
        (cell is [> (byte)' ', .., > (byte)' '] ? cell : cell.Trim(" \t"u8)) is [var first, .. var inner, var last]
            && first == Quote && last == Quote ? inner : cell;

    public string Text(ReadOnlySpan<byte> cell)
    {
        var content = Content(cell);
        var text = TextEncoding.Decode(content);
        return content.Length == cell.Length || !content.Contains(Quote)
            ? text
            : text.Replace(new string((char)Quote, 2), new string((char)Quote, 1), StringComparison.Ordinal);
    }
}
