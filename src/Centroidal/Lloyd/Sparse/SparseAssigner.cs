using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Labels sparse rows, and skips work as Hamerly (2010) does, with a gap for each row: a lower bound on how much its
/// second best score exceeds its best. Distances between sparse rows are all much alike, so the triangle inequality
/// would prove little. Instead, with the score |c|^2 - 2 x.c, a move of the centres lowers the gap by at most
///     (its own centre's rise in |c|^2) - (the least such rise) + 2 sum_j |x_j| spread_j,
/// where spread_j is the range of the centres' changes in column j. A row whose gap stays above 0 keeps its label.
/// </summary>
internal sealed class SparseAssigner(MetricView rows, FitContext context) : IAssigner
{
    /// <summary>Far more than the rounding of a drop, as a share of its terms.</summary>
    private const double Slack = 1e-7;

    private readonly SparseCosts costs = new(rows);
    private readonly double[] gaps = new double[rows.Count], spreads = new double[rows.Dimensions];
    private readonly double[] falls = new double[rows.Dimensions];
    private MetricView? previous;

    /// <summary>The rows that the latest call searched.</summary>
    public int Searched { get; private set; }

    public void Assign(MetricView centres, int[] labels)
    {
        double[]? drops = null;
        context.For(previous?.Count == centres.Count ? 2 : 1, (task, _) =>
        {
            if (task == 0)
                costs.Set(centres);
            else
                drops = Drops(previous!, centres);
        });
        previous = centres;
        Searched = (int)context.Sum(rows.Count, SparseSearch.RangeSize(rows, costs), (first, end, _) =>
        {
            if (drops is null)
                Array.Clear(gaps, first, end - first);
            else
                Lower(first, end, drops, labels);
            return Search(first, end, labels);
        });
    }

    [MethodImpl(Compile.Hot)]
    private void Lower(int first, int end, double[] drops, int[] labels)
    {
        var reader = rows.SparseReader;
        for (var index = first; index < end; index++)
        {
            var row = reader[index];
            var drop = drops[labels[index]];
            for (var i = 0; i < row.Length; i++)
                drop += Math.Abs(row.Values[i]) * spreads[row.Columns[i]];
            gaps[index] = (gaps[index] * (1 - Slack)) - drop;
        }
    }

    [MethodImpl(Compile.Hot)]
    private int Search(int first, int end, int[] labels)
    {
        var (scores, searched) = (new double[costs.Width], 0);
        var reader = rows.SparseReader;
        for (var row = first; row < end; row++)
        {
            if (gaps[row] > 0)
                continue;
            labels[row] = SparseSearch.Nearest(rows, row, reader[row], costs, scores, out gaps[row]);
            searched++;
        }
        return searched;
    }

    /// <summary>Sets each column's doubled spread, and returns the rest of the drop for each cluster's rows.</summary>
    [MethodImpl(Compile.Hot)]
    private double[] Drops(MetricView before, MetricView after)
    {
        Array.Clear(spreads);
        Array.Clear(falls);
        var (rises, least) = (new double[after.Count], 0.0);
        for (var centre = 0; centre < after.Count; centre++)
        {
            SparseRow x = before.Sparse(centre), y = after.Sparse(centre);
            double rise = 0, size = 0;
            for (int i = 0, j = 0; i < x.Length || j < y.Length;)
            {
                int left = x.Column(i), right = y.Column(j);
                double from = left <= right ? x.Values[i++] : 0, to = right <= left ? y.Values[j++] : 0;
                var column = Math.Min(left, right);
                spreads[column] = -Branchless.Min(-spreads[column], from - to);
                falls[column] = Branchless.Min(falls[column], to - from);
                var term = (to - from) * (to + from);
                (rise, size) = (rise + term, size + Math.Abs(term));
            }
            (rises[centre], least) = (rise + (Slack * size), Math.Min(least, rise - (Slack * size)));
        }
        for (var column = 0; column < spreads.Length; column++)
            spreads[column] = 2 * (1 + Slack) * (spreads[column] - falls[column]);
        return Array.ConvertAll(rises, rise => rise - least);
    }
}
