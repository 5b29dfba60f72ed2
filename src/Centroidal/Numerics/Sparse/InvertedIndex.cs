using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>
/// Sparse rows, the targets, stored by column, so that the products of another row with all of them take only the
/// columns of that row. A column that few targets use is a list of them and their values. One that many use is a line,
/// with a value for every target, which vectors read faster than they would a list.
/// </summary>
/// <remarks>
/// Products are unfused and summed in the order of the columns, so their bits do not depend on the vector width.
/// Any number of threads may read at once.
/// </remarks>
internal sealed unsafe class InvertedIndex(int dimensions)
{
    /// <summary>A column is a line once it may hold one target in this many. That bounds the memory.</summary>
    private const int LineShare = 12;

    /// <summary>The length that marks a line, whose start is then its number among the lines.</summary>
    private const int IsLine = -1;

    private readonly Extent[] extents = new Extent[dimensions];
    private int[] targets = [], shares = [];
    private double[] values = [];
    private AlignedBuffer<double> lines;

    /// <summary>The number of targets, rounded up to whole vectors: the length of a line and of the products.</summary>
    public int Width { get; private set; }

    /// <summary>Replaces the targets by all of these rows, or by some. Without lines, every column is a list.</summary>
    [MethodImpl(Compile.Hot)]
    public void Set(MetricView rows, ReadOnlySpan<int> picks = default, bool hasLines = true)
    {
        var count = picks.IsEmpty ? rows.Count : picks.Length;
        Lay(rows, picks, count, hasLines);
        for (var target = 0; target < count; target++)
        {
            var row = rows.Sparse(picks.IsEmpty ? target : picks[target]);
            for (var i = 0; i < row.Length; i++)
            {
                ref var extent = ref extents[row.Columns[i]];
                if (extent.Length == IsLine)
                {
                    Line(extent)[target] = row.Values[i];
                    continue;
                }
                var place = extent.Start + extent.Length++;
                (targets[place], values[place]) = (target, row.Values[i]);
            }
        }
    }

    /// <summary>
    /// Makes so many empty targets, with room for each to be the sum of some of the picked rows, if no row is in two.
    /// </summary>
    public void Reserve(MetricView rows, ReadOnlySpan<int> picks, int count)
    {
        Lay(rows, picks, count, hasLines: true);
        shares = new int[targets.Length];
    }

    /// <summary>After <see cref="Reserve"/>: adds a row to a target, or with a negative weight takes it out.</summary>
    [MethodImpl(Compile.Hot)]
    public void Add(int target, in SparseRow row, double weight)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)target, (uint)Width);
        for (var i = 0; i < row.Length; i++)
        {
            ref var extent = ref extents[row.Columns[i]];
            if (extent.Length == IsLine)
            {
                Line(extent)[target] += weight * row.Values[i];
                continue;
            }
            var place = extent.Start + targets.AsSpan(extent.Start, extent.Length).IndexOf(target);
            if (place < extent.Start)
            {
                place = extent.Start + extent.Length++;
                (targets[place], values[place], shares[place]) = (target, 0, 0);
            }
            values[place] += weight * row.Values[i];
            // An entry goes with the last row that has a share in it.
            if ((shares[place] += weight > 0 ? 1 : -1) > 0)
                continue;
            var last = extent.Start + --extent.Length;
            (targets[place], values[place], shares[place]) = (targets[last], values[last], shares[last]);
        }
    }

    /// <summary>The targets in a column that is a list, in rising order, and their values.</summary>
    public ReadOnlySpan<int> List(int column, out ReadOnlySpan<double> listed)
    {
        listed = values.AsSpan(extents[column].Start, extents[column].Length);
        return targets.AsSpan(extents[column].Start, extents[column].Length);
    }

    /// <summary>Sets sums[t] to starts[t] + factor x (row . target t), for each t below <see cref="Width"/>.</summary>
    [MethodImpl(Compile.Hot)]
    public void Products(in SparseRow row, double factor, ReadOnlySpan<double> starts, Span<double> sums)
    {
        fixed (double* from = starts[..Width], to = sums[..Width])
        {
            if (Lanes.Bits == 512)
                Products<Lanes512<double>>(row, factor, from, to);
            else if (Lanes.Bits == 256)
                Products<Lanes256<double>>(row, factor, from, to);
            else
                Products<Lanes128<double>>(row, factor, from, to);
        }
        GC.KeepAlive(this);
    }

    [MethodImpl(Compile.Inline)]
    private void Products<V>(in SparseRow row, double factor, double* starts, double* sums)
        where V : struct, ILanes<V, double>
    {
        nint width = Width;
        for (nint target = 0; target < width; target += V.Count)
            V.Store(V.Load(starts + target), sums + target);
        fixed (int* listed = targets)
        fixed (double* amounts = values)
        {
            for (var i = 0; i < row.Length; i++)
            {
                var (extent, value) = (extents[row.Columns[i]], factor * row.Values[i]);
                for (nint entry = extent.Start, end = entry + extent.Length; entry < end; entry++)
                    sums[listed[entry]] += value * amounts[entry];
                if (extent.Length != IsLine)
                    continue;
                var line = Line(extent);
                for (nint target = 0; target < width; target += V.Count)
                    V.Store(V.Load(sums + target) + (V.All(value) * V.Load(line + target)), sums + target);
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private double* Line(Extent extent) => lines.First + ((nint)extent.Start * Width);

    /// <summary>Gives each column an empty line, or an empty list with room for every row that uses it.</summary>
    [MethodImpl(Compile.Hot)]
    private void Lay(MetricView rows, ReadOnlySpan<int> picks, int count, bool hasLines)
    {
        Width = (count + 7) & -8;
        Array.Clear(extents);
        for (var i = 0; i < (picks.IsEmpty ? rows.Count : picks.Length); i++)
        {
            foreach (var column in rows.Sparse(picks.IsEmpty ? i : picks[i]).Columns)
                extents[column].Length++;
        }
        var (lineFrom, lineCount, entries) = (hasLines ? 1 + (Width / LineShare) : int.MaxValue, 0, 0);
        foreach (ref var extent in extents.AsSpan())
        {
            var room = extent.Length;
            extent = room >= lineFrom ? new Extent(lineCount++, IsLine) : new Extent(entries, 0);
            entries += room >= lineFrom ? 0 : room;
        }
        // A quarter to spare, since the next targets are usually much like these.
        if (entries > targets.Length)
        {
            targets = new int[Math.Min(Array.MaxLength, entries + (entries / 4L))];
            values = new double[targets.Length];
        }
        var size = (long)lineCount * Width;
        if (size > lines.Length)
            lines = new AlignedBuffer<double>(size + (size / 4));
        else
            NativeMemory.Clear(lines.First, (nuint)size * sizeof(double));
    }

    private record struct Extent(int Start, int Length);
}
