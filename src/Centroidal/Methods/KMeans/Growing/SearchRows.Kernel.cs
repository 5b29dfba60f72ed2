using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The distinct rows that have weight, called items, each with the weight of all its copies. A row of weight 3 and
/// three equal rows therefore lead to the same search. Items stay where they lie, and are scaled into floats as read.
/// </summary>
internal sealed unsafe class SearchRows
{
    private const int SampleSize = 256;

    private readonly int[] rows;
    private readonly AlignedBuffer<float>?[] scratch;
    private readonly int lookAhead;

    /// <param name="view">Checked rows, under the Euclidean or the cosine metric.</param>
    /// <param name="context">The threads.</param>
    public SearchRows(MetricView view, FitContext context)
    {
        (View, Stride) = (view, (view.Dimensions + 31) & -32);
        (rows, Weights) = DistinctRows.Merge(view, context);
        var picks = new int[Math.Min(SampleSize, Count)];
        for (var i = 0; i < picks.Length; i++)
            picks[i] = rows[(int)((long)i * Count / picks.Length)];
        Sample = view.Beside(view.Points.Take(picks));
        Scaling = new FloatScaling(Sample);
        (scratch, lookAhead) = (new AlignedBuffer<float>?[context.Threads], 2 + (256 / Stride));
    }

    public MetricView View { get; }

    public FloatScaling Scaling { get; }

    /// <summary>A few evenly spaced items.</summary>
    public MetricView Sample { get; }

    public double[] Weights { get; }

    public int Count => rows.Length;

    /// <summary>
    /// The floats in a scaled row, of which those beyond the last column are 0. It is a multiple of 32, as both
    /// <see cref="FloatRows"/> and <see cref="Quantizer"/> can read that.
    /// </summary>
    public int Stride { get; }

    /// <summary>
    /// Whether floats can hold the squared distances between these items, once scaled. They cannot if a few lie very
    /// far from the rest.
    /// </summary>
    public bool FitInFloats(ColumnStatistics statistics)
    {
        var spread = 0.0;
        for (var column = 0; column < statistics.Dimensions; column++)
            spread = Math.Max(spread, (statistics.Maximum[column] - statistics.Minimum[column]) * Scaling.Scale);
        return spread is > 1e-6 and < 1e12;
    }

    public Row this[int item]
    {
        [MethodImpl(Compile.Inline)]
        get => View[rows[item]];
    }

    /// <summary>The address, to prefetch from, of the listed item a little after a position.</summary>
    [MethodImpl(Compile.Inline)]
    public byte* Ahead(ReadOnlySpan<int> items, int position) =>
        View.Reader.Address(rows[items[Math.Min(position + lookAhead, items.Length - 1)]]);

    /// <summary>The first of the rows that an item stands for.</summary>
    public int RowOf(int item) => rows[item];

    /// <summary>Room for two scaled rows, for one worker.</summary>
    public float* Scratch(int worker) =>
        (scratch[worker] ??= new AlignedBuffer<float>(2 * Stride, isApart: true)).First;

    /// <summary>The listed item at a position. Meanwhile, one that comes a little later is fetched.</summary>
    [MethodImpl(Compile.Inline)]
    public Row Fetch(ReadOnlySpan<int> items, int position)
    {
        var reader = View.Reader;
        reader.Prefetch(rows[items[Math.Min(position + lookAhead, items.Length - 1)]]);
        return reader[rows[items[position]]];
    }

    /// <summary>Writes the listed item at a position, scaled.</summary>
    [MethodImpl(Compile.Inline)]
    public void Read(ReadOnlySpan<int> items, int position, float* target) =>
        Scaling.Place(Fetch(items, position), target);
}
