using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Each row's silhouette, from one measurement of each pair and three numbers of memory a row.</summary>
/// <remarks>
/// The rows are lined up group by group and cut into pieces, each within one group. One piece after another meets
/// itself and all later ones. So every row hears from the pieces in their order, the earlier ones as they take their
/// turns and the rest in its own, and it needs a running sum only for the group that it is hearing from.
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

    // By place in the line: the row; its running sum; its sum to its own group; its least mean distance to another.
    private readonly int[] line;
    private readonly double[] running, own, nearest;

    private SilhouetteValues(MetricView rows, int[] groups, int groupCount, FitContext context)
    {
        (this.rows, this.context) = (rows, context);
        pieceSize = Math.Clamp(PieceValues / rows.Dimensions, MinPiece, MaxPiece) & -DistanceSums.Width;
        var sizes = Numbering.Sizes(groups, groupCount);
        var members = new Membership(groups, groupCount);
        line = new int[Total.Of(sizes)];
        groupWeights = new double[groupCount];

        // With small groups first, a piece's size times the number of later pieces stays near the number of rows.
        var order = Numbering.Descending(Array.ConvertAll(sizes, size => -(double)size));
        var start = 0;
        foreach (var group in order)
        {
            members[group].CopyTo(line.AsSpan(start));
            foreach (var row in members[group])
                groupWeights[group] += rows.Points.Weight(row);
            for (var end = start + sizes[group]; start < end; start += pieces[^1].Length)
                pieces.Add(new Piece(start, Math.Min(pieceSize, end - start), group, end - start <= pieceSize));
        }
        (running, own, nearest) = (new double[line.Length], new double[line.Length], new double[line.Length]);
        Array.Fill(nearest, double.PositiveInfinity);
    }

    /// <summary>NaN for the rows in group -1, which take no part. At least two groups must have weight.</summary>
    public static double[] Of(MetricView rows, int[] groups, int groupCount, FitContext context)
    {
        var silhouette = new SilhouetteValues(rows, groups, groupCount, context);
        silhouette.MeasureAll();
        return silhouette.Scores(groups);
    }

    private void MeasureAll()
    {
        var kernels = new DistanceSums?[context.Threads];
        var loaded = new Piece?[context.Threads];
        var replies = Array.Empty<double>(); // piece met x row of the piece whose turn it is
        for (int turn = 0, reported = -1; turn < pieces.Count; turn++)
        {
            var source = pieces[turn];
            var percent = (int)(100 * (1 - Math.Pow(1 - ((double)source.Start / line.Length), 2)));
            if (percent > reported)
                context.Report("silhouette", reported = percent, 100);
            var met = pieces.Count - turn;
            if (replies.Length < met * source.Length)
                replies = new double[met * source.Length];
            context.For(met, (offset, worker) =>
            {
                var kernel = kernels[worker] ??= new DistanceSums(rows, pieceSize);
                if (!ReferenceEquals(loaded[worker], source))
                    kernel.Load(line.AsSpan(source.Start, source.Length));
                loaded[worker] = source;
                Meet(kernel, source, pieces[turn + offset], replies.AsSpan(offset * source.Length, source.Length));
            });
            for (var offset = 0; offset < met; offset++)
            {
                VectorMath.AddScaled(running.AsSpan(source.Start, source.Length), replies.AsSpan(offset * source.Length), 1);
                Heard(source, pieces[turn + offset]);
            }
        }
    }

    private void Meet(DistanceSums kernel, Piece source, Piece target, Span<double> reply)
    {
        var isLater = target.Start > source.Start;
        kernel.Measure(
            line.AsSpan(target.Start, target.Length), reply, running.AsSpan(target.Start, isLater ? target.Length : 0));
        if (isLater)
            Heard(target, source);
    }

    /// <summary>Closes the listeners' running sums if the speaker was the last of its group.</summary>
    [MethodImpl(Compile.Hot)]
    private void Heard(Piece listener, Piece speaker)
    {
        if (!speaker.EndsGroup)
            return;
        var weight = groupWeights[speaker.Group];
        for (var place = listener.Start; place < listener.Start + listener.Length; place++)
        {
            if (listener.Group == speaker.Group)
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
        for (var place = 0; place < line.Length; place++)
        {
            var row = line[place];
            var others = groupWeights[groups[row]] - Repeats.Own(rows.Points.Weight(row));
            double b = nearest[place], a = others > 0 ? own[place] / others : b;
            scores[row] = a == b ? 0 : (b - a) / Math.Max(a, b);
        }
        return scores;
    }

    private sealed record Piece(int Start, int Length, int Group, bool EndsGroup);
}
