using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// For each row, a margin in the frame: every other centre is farther than its own by at least so much. A row whose
/// margin is above 0 keeps its label (Hamerly, 2010). Threads may relabel different rows at once.
/// </summary>
internal sealed unsafe class HamerlyBounds(MetricView rows, CancellationToken cancellation)
{
    /// <summary>The most rows in one call of <see cref="Relabel"/>.</summary>
    public const int MaxRange = 4096;

    /// <summary>Falls are looked up fastest when padded to this many.</summary>
    public const int SmallTable = 32;

    private const int SampleSize = 128;

    private readonly AlignedBuffer<float> margins = new(rows.Count);

    /// <summary>Relabels the rows of a range whose margins have run out, and renews those.</summary>
    /// <param name="first">The first row.</param>
    /// <param name="end">The row after the last.</param>
    /// <param name="falls">For each label, what its rows' margins lose. Empty before there are any.</param>
    /// <param name="search">This thread's search.</param>
    /// <param name="centres">The centres.</param>
    /// <param name="packed">Their copy in the frame.</param>
    /// <param name="labels">Every row's label.</param>
    [MethodImpl(Compile.Hot)]
    public void Relabel(int first, int end, float[] falls, TileSearch search, MetricView centres, PackedCentroids packed, int[] labels)
    {
        Span<int> open = stackalloc int[MaxRange + 16];
        var renewed = stackalloc float[Tile.Width];
        // Where nearly all of the first rows are open, listing the others would cost more than it saves.
        var sampleEnd = first + Math.Min(SampleSize, end - first);
        var count = falls.Length == 0 ? SampleSize : Open(first, sampleEnd, falls, labels, open);
        var isWhole = count > SampleSize * 7 / 8;
        count = isWhole
            ? IndexList.OfAll(ref first, end, open)
            : count + Open(sampleEnd, end, falls, labels, open[count..]);

        var margin = margins.First;
        for (open = open[..count]; !open.IsEmpty; open = open[search.Tile.Count..])
        {
            // With many centres a whole range can take seconds.
            cancellation.ThrowIfCancellationRequested();
            search.Find(rows, open, centres, packed);
            search.Gaps(renewed);
            var nearest = search.Nearest;
            if (isWhole && nearest.Length == Tile.Width)
            {
                Branchless.CopyTile(nearest, labels.AsSpan(open[0]));
                Branchless.CopyTile(new ReadOnlySpan<int>(renewed, Tile.Width), new Span<int>(margin + open[0], Tile.Width));
            }
            else
            {
                Scatter(open, nearest, renewed, labels);
            }
        }
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private void Scatter(ReadOnlySpan<int> open, ReadOnlySpan<int> nearest, float* renewed, int[] labels)
    {
        var margin = (int*)margins.First;
        fixed (int* row = open, winner = nearest, label = labels)
        {
            for (nint lane = 0, count = nearest.Length; lane < count; lane++)
            {
                nint place = row[lane];
                label[place] = winner[lane];
                margin[place] = ((int*)renewed)[lane];
            }
        }
    }

    /// <summary>Lowers some rows' margins, lists those that run out, and returns their number.</summary>
    [MethodImpl(Compile.Hot)]
    private int Open(int first, int end, float[] falls, int[] labels, Span<int> list)
    {
        var margin = margins.First;
        fixed (int* label = labels, start = list)
        fixed (float* fall = falls)
        {
            var next = start;
            nint row = first;
            for (; Avx512F.IsSupported && row + 16 <= end; row += 16)
            {
                var lowered = (Vector512.Load(margin + row) * CentroidShifts.Down) - Look(fall, falls.Length, label + row);
                lowered.Store(margin + row);
                var isOpen = ~Vector512.GreaterThan(lowered, default).AsInt32();
                Avx512F.Compress(default, isOpen, Vector512<int>.Indices + Vector512.Create((int)row)).Store(next);
                next += BitOperations.PopCount(isOpen.ExtractMostSignificantBits());
            }
            for (; row < end; row++)
            {
                var lowered = margin[row] = (margin[row] * CentroidShifts.Down) - fall[label[row]];
                *next = (int)row;
                next += lowered > 0 ? 0 : 1;
            }
            return (int)(next - start);
        }
    }

    /// <summary>Sixteen entries of a table, which one instruction finds if the table fits in two registers.</summary>
    [MethodImpl(Compile.Inline)]
    private static Vector512<float> Look(float* table, int length, int* places) => length == SmallTable
        ? Avx512F.PermuteVar16x32x2(Vector512.Load(table), Vector512.Load(places), Vector512.Load(table + 16))
        : Vector512.Create(
            Avx2.GatherVector256(table, Vector256.Load(places), sizeof(float)),
            Avx2.GatherVector256(table, Vector256.Load(places + 8), sizeof(float)));
}
