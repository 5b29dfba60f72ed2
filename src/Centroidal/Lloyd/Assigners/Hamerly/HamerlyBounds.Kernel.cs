using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// The gaps of <see cref="HamerlyAssigner"/>, in scaled units (see <see cref="FloatScaling"/>). A row is open when its
/// gap is not above 0, and must then be searched. Threads may relabel different rows at once.
/// </summary>
internal sealed unsafe class HamerlyBounds(MetricView rows, CancellationToken cancellation)
{
    /// <summary>The most rows in one call of <see cref="Relabel"/>.</summary>
    public const int MaxRange = 4096;

    /// <summary>
    /// A table of exactly this many drops fits in two AVX-512 registers, where one instruction looks up sixteen rows.
    /// Shorter tables are padded to this length.
    /// </summary>
    public const int RegisterTable = 32;

    private const int SampleSize = 128;

    private readonly AlignedBuffer<float> gaps = new(rows.Count);
    private long searched;

    /// <summary>If set, a range that is searched whole uses this copy, which makes that worthwhile sooner.</summary>
    public Int16Tiles? Copy { get; set; }

    /// <summary>The rows searched so far.</summary>
    public long Searched => searched;

    /// <summary>Lowers the gaps of a range of rows, searches the open rows, and renews their gaps.</summary>
    /// <param name="first">The first row.</param>
    /// <param name="end">The row after the last.</param>
    /// <param name="drops">For each label, what its rows' gaps drop by. Empty in the first pass.</param>
    /// <param name="search">This thread's search.</param>
    /// <param name="centres">The centres.</param>
    /// <param name="packed">Their scaled float copy.</param>
    /// <param name="labels">Every row's label.</param>
    [MethodImpl(Compile.Hot)]
    public void Relabel(
        int first, int end, float[] drops, TileSearch search, MetricView centres, PackedCentroids packed, int[] labels)
    {
        Debug.Assert(first >= 0 && end <= Math.Min(rows.Count, labels.Length) && end - first <= MaxRange);
        Span<int> open = stackalloc int[MaxRange + 16];
        var renewed = stackalloc float[Tile.Width];
        // If nearly all of the first rows are open, searching the whole range costs less than listing the open ones.
        var sampleEnd = first + Math.Min(SampleSize, end - first);
        var count = drops.Length == 0 ? SampleSize : Open(first, sampleEnd, drops, labels, open);
        var isWhole = count > SampleSize * (Copy?.Serves(first) == true ? 3 : 7) / 8;
        count = isWhole
            ? IndexList.OfAll(ref first, end, open)
            : count + Open(sampleEnd, end, drops, labels, open[count..]);

        Interlocked.Add(ref searched, count);
        var gap = gaps.First;
        for (open = open[..count]; !open.IsEmpty; open = open[search.Tile.Count..])
        {
            // With many centres a whole range can take seconds.
            cancellation.ThrowIfCancellationRequested();
            if (!(isWhole && open.Length >= Tile.Width && Copy?.TryFind(open, search, centres, packed) == true))
                search.Find(rows, open, centres, packed);
            search.Gaps(renewed);
            var nearest = search.Nearest;
            if (isWhole && nearest.Length == Tile.Width)
            {
                Branchless.CopyTile(nearest, labels.AsSpan(open[0]));
                Branchless.CopyTile(new Span<int>(renewed, Tile.Width), new Span<int>(gap + open[0], Tile.Width));
            }
            else
            {
                Scatter(open, nearest, renewed, labels);
            }
        }
    }

    /// <summary>Writes a tile's labels and gaps to its rows, which need not be consecutive.</summary>
    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private void Scatter(ReadOnlySpan<int> open, ReadOnlySpan<int> nearest, float* renewed, int[] labels)
    {
        var gap = (int*)gaps.First;
        fixed (int* row = open, winner = nearest, label = labels)
        {
            for (nint lane = 0, count = nearest.Length; lane < count; lane++)
            {
                nint place = row[lane];
                label[place] = winner[lane];
                gap[place] = ((int*)renewed)[lane];
            }
        }
    }

    /// <summary>Lowers the gaps of a range of rows, lists the open rows, and returns their number.</summary>
    [MethodImpl(Compile.Hot)]
    private int Open(int first, int end, float[] drops, int[] labels, Span<int> list)
    {
        Debug.Assert(list.Length >= end - first);
        var gap = gaps.First;
        fixed (int* label = labels, start = list)
        fixed (float* drop = drops)
        {
            var next = start;
            nint row = first;
            for (; Avx512F.IsSupported && row + 16 <= end; row += 16)
            {
                var lowered =
                    (Vector512.Load(gap + row) * CentroidShifts.Down) - LookUp(drop, drops.Length, label + row);
                lowered.Store(gap + row);
                var isOpen = ~Vector512.GreaterThan(lowered, default).AsInt32();
                Avx512F.Compress(default, isOpen, Vector512<int>.Indices + Vector512.Create((int)row)).Store(next);
                next += BitOperations.PopCount(isOpen.ExtractMostSignificantBits());
            }
            for (; row < end; row++)
            {
                var lowered = gap[row] = (gap[row] * CentroidShifts.Down) - drop[label[row]];
                *next = (int)row;
                next += lowered > 0 ? 0 : 1;
            }
            return (int)(next - start);
        }
    }

    /// <summary>table[places[i]] for sixteen places.</summary>
    [MethodImpl(Compile.Inline)]
    private static Vector512<float> LookUp(float* table, int length, int* places) => length == RegisterTable
        ? Avx512F.PermuteVar16x32x2(Vector512.Load(table), Vector512.Load(places), Vector512.Load(table + 16))
        : Vector512.Create(
            Avx2.GatherVector256(table, Vector256.Load(places), sizeof(float)),
            Avx2.GatherVector256(table, Vector256.Load(places + 8), sizeof(float)));
}
