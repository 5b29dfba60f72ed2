using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Each row's silhouette (Rousseeuw 1987), from one measurement of each pair and three numbers of memory a row.
/// </summary>
/// <remarks>
/// The rows are sorted by group and cut into pieces, each within one group. In turn, each piece is measured against
/// itself and all later pieces, and the distances are added to both sides. So every row receives its sums in the order
/// of the pieces, which is group by group. It needs only one running sum, which at the end of a group becomes its own
/// group's sum or a candidate for its least mean distance to another.
/// </remarks>
internal sealed class SilhouetteValues
{
    // Pieces are cut by shape alone, and are small enough for the cache.
    private const int MinPiece = 96, MaxPiece = 512, PieceValues = 1 << 16;

    private readonly MetricView rows;
    private readonly FitContext context;
    private readonly int pieceSize;
    private readonly List<Piece> pieces = [];
    private readonly double[] groupWeights;

    // In sorted order: each row's index, running sum, sum to its own group, and least mean distance to another.
    private readonly int[] sorted;
    private readonly double[] running, own, nearest;

    private SilhouetteValues(MetricView rows, int[] groups, int groupCount, FitContext context)
    {
        (this.rows, this.context) = (rows, context);
        pieceSize = Math.Clamp(PieceValues / rows.Points.ValuesPerRow, MinPiece, MaxPiece) & -DistanceSums.Width;
        var sizes = Numbering.Sizes(groups, groupCount);
        var members = new Membership(groups, groupCount);
        sorted = new int[Total.Of(sizes)];
        groupWeights = new double[groupCount];

        // The partial sums take a piece's size times the number of later pieces. Small groups first keep that low.
        var order = Numbering.Descending(Array.ConvertAll(sizes, size => -(double)size));
        var start = 0;
        foreach (var group in order)
        {
            members[group].CopyTo(sorted.AsSpan(start));
            foreach (var row in members[group])
                groupWeights[group] += rows.Points.Weight(row);
            for (var end = start + sizes[group]; start < end; start += pieces[^1].Length)
                pieces.Add(new Piece(start, Math.Min(pieceSize, end - start), group, end - start <= pieceSize));
        }
        (running, own, nearest) = (new double[sorted.Length], new double[sorted.Length], new double[sorted.Length]);
        Array.Fill(nearest, double.PositiveInfinity);
    }

    /// <summary>NaN for the rows in group -1, which take no part. At least two groups must have weight.</summary>
    public static double[] Of(MetricView rows, int[] groups, int groupCount, FitContext context)
    {
        var silhouette = new SilhouetteValues(rows, groups, groupCount, context);
        silhouette.MeasureAll();
        return silhouette.Scores(groups);
    }

    /// <summary>
    /// One row's silhouette, from its weight, its sum of weight x distance to its own group, that group's weight, and
    /// its least mean distance b to another group.
    /// </summary>
    public static double OfRow(double weight, double sumToOwn, double ownWeight, double b)
    {
        var others = ownWeight - FrequencyWeights.Own(weight);
        var a = others > 0 ? sumToOwn / others : b;
        return a == b ? 0 : (b - a) / Math.Max(a, b);
    }

    private void MeasureAll()
    {
        var kernels = new IDistanceSums?[context.Threads];
        var loaded = new Piece?[context.Threads];
        var partialSums = Array.Empty<double>(); // Indexed by [target piece, row of the source piece].
        for (int turn = 0, reported = -1; turn < pieces.Count; turn++)
        {
            var source = pieces[turn];
            var percent = (int)(100 * (1 - Math.Pow(1 - ((double)source.Start / sorted.Length), 2)));
            if (percent > reported)
                context.Report("silhouette", reported = percent, 100);
            var targets = pieces.Count - turn;
            if (partialSums.Length < targets * source.Length)
                partialSums = new double[targets * source.Length];
            context.For(targets, (offset, worker) =>
            {
                var kernel = kernels[worker] ??= IDistanceSums.For(rows, pieceSize);
                if (!ReferenceEquals(loaded[worker], source))
                    kernel.Load(sorted.AsSpan(source.Start, source.Length));
                loaded[worker] = source;
                MeasurePair(kernel, source, pieces[turn + offset],
                    partialSums.AsSpan(offset * source.Length, source.Length));
            });
            for (var offset = 0; offset < targets; offset++)
            {
                VectorMath.AddScaled(running.AsSpan(source.Start, source.Length),
                    partialSums.AsSpan(offset * source.Length), 1);
                CloseGroup(source, pieces[turn + offset]);
            }
        }
    }

    private void MeasurePair(IDistanceSums kernel, Piece source, Piece target, Span<double> partialSum)
    {
        var isLater = target.Start > source.Start;
        kernel.Measure(
            sorted.AsSpan(target.Start, target.Length), partialSum,
            running.AsSpan(target.Start, isLater ? target.Length : 0));
        if (isLater)
            CloseGroup(target, source);
    }

    /// <summary>
    /// If the piece just added was the last of its group, records and resets the receiver's running sums.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void CloseGroup(Piece receiver, Piece added)
    {
        if (!added.EndsGroup)
            return;
        var weight = groupWeights[added.Group];
        for (var place = receiver.Start; place < receiver.Start + receiver.Length; place++)
        {
            if (receiver.Group == added.Group)
                own[place] = running[place];
            else if (weight > 0)
                nearest[place] = Math.Min(nearest[place], running[place] / weight);
            running[place] = 0;
        }
    }

    private double[] Scores(int[] groups)
    {
        var scores = new double[groups.Length];
        Array.Fill(scores, double.NaN);
        for (var place = 0; place < sorted.Length; place++)
        {
            var row = sorted[place];
            scores[row] = OfRow(rows.Points.Weight(row), own[place], groupWeights[groups[row]], nearest[place]);
        }
        return scores;
    }

    private sealed record Piece(int Start, int Length, int Group, bool EndsGroup);
}
