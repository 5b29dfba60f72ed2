using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The rows of the next tile, fetched two cache lines a step while this one is multiplied: each row's first line, then
/// each row's second, and so on. Asking for them all at once would stall until most had come.
/// </summary>
internal unsafe struct RowPrefetcher
{
    /// <summary>Where each of 64 rows starts.</summary>
    public byte** Starts;

    /// <summary>The steps taken so far, and those needed.</summary>
    public nint Next, End;

    // A row that is no whole number of lines usually touches one more than it would fill.
    public void Begin(long rowBytes) => (Next, End) = (0, ((nint)(rowBytes + (rowBytes % 64 == 0 ? 0 : 96)) & -64) / 2);

    // Prefetches two cache lines. There are as many rows as bytes in a line, so the low six bits of a line's number are
    // its row, and the rest are its byte offset within that row.
    [MethodImpl(Compile.Inline)]
    public static void Fetch(byte** starts, nint step)
    {
        var pair = starts + ((2 * step) & 63);
        RowAccessor.Prefetch(pair[0] + ((2 * step) & -64));
        RowAccessor.Prefetch(pair[1] + ((2 * step) & -64));
    }
}
