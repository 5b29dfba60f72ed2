using System.Runtime.CompilerServices;

namespace Centroidal.Data;

/// <summary>
/// The line in the file of each input row, run-length encoded: rows on consecutive lines take one entry.
/// </summary>
internal sealed class LineMap
{
    private readonly List<int> rows = [];
    private readonly List<long> lines = [];
    private long expected = -1;

    public int Count { get; private set; }

    public long this[int row]
    {
        get
        {
            var run = rows.BinarySearch(row);
            run = run < 0 ? ~run - 1 : run;
            return lines[run] + row - rows[run];
        }
    }

    /// <summary>Appends rows that lie on consecutive lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long line, int count = 1)
    {
        if (line != expected)
        {
            rows.Add(Count);
            lines.Add(line);
        }
        expected = line + count;
        Count += count;
    }

    public void Add(LineMap other)
    {
        for (var run = 0; run < other.rows.Count; run++)
            Add(other.lines[run], (run + 1 < other.rows.Count ? other.rows[run + 1] : other.Count) - other.rows[run]);
    }
}
