using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The pass of soft k-means, in which every row counts towards every centre. It keeps no rows x k matrix.
///     p(x, j) = exp(-rate cost(x, j)) / sum over i of exp(-rate cost(x, i))
///     centre j = sum of weight(x) p(x, j) x / sum of weight(x) p(x, j)
/// </summary>
internal sealed class SoftPass(MetricView rows, double rate, FitContext context) : LloydPass(rows.Metric)
{
    private ClusterSums? sums;
    private double softCost;

    public override ClusterSums Sums => sums ?? throw new InvalidOperationException("Nothing is assigned yet.");

    /// <summary>Each cluster's total of weight x membership.</summary>
    public double[] Weights { get; private set; } = [];

    /// <summary>Rows x clusters.</summary>
    public static Points<double> Memberships(MetricView rows, MetricView centres, double rate, FitContext context)
    {
        var table = new CostTable(centres);
        var memberships = Points.Allocate(rows.Count, table.Count, single: false);
        var size = CostReader.RangeSize(rows.Count, (long)table.Count * (rows.Dimensions + 8), context);
        context.ForRanges(rows.Count, size, [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            var shares = new double[CentroidColumns.Padded(table.Count)];
            var reader = new CostReader(table, centres, rows, first, end, context);
            for (var row = first; row < end; row++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                reader.Next(rows[row], shares.AsSpan(0, table.Count));
                CentroidColumns.Soften(shares, table.Count, rate);
                memberships.WriteRow(row, shares);
            }
        });
        return (Points<double>)memberships;
    }

    /// <summary>Fills a padded array with a row's memberships, and returns its soft minimum cost.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Share(CostTable centres, in Row row, double rate, double[] shares)
    {
        centres.Costs(row, shares.AsSpan(0, centres.Count));
        return CentroidColumns.Soften(shares, centres.Count, rate);
    }

    /// <summary>
    /// The number of rows in a stripe, which is a range of rows with k sums of its own. It depends on the shape alone,
    /// so that threads change no result, and keeps all the stripes' sums within about 64 MB.
    /// </summary>
    public static int StripeSize(MetricView rows, int k)
    {
        var values = (long)k * (rows.Dimensions + 8);
        return Math.Max(
            FitContext.RangeSize(values),
            FitContext.RangeCount(rows.Count, (int)Math.Clamp((8 << 20) / values, 2, 64)));
    }

    public override long Assign(Points centres)
    {
        var targets = rows.Beside(centres);
        var (table, columns, size) =
            (new CostTable(targets), new CentroidColumns(targets), StripeSize(rows, centres.Count));
        var stripes = new (CentroidColumns Gaps, double[] Weights)[FitContext.RangeCount(rows.Count, size)];
        softCost = context.Sum(rows.Count, size, (first, end, _) =>
        {
            var (gaps, weights) = stripes[first / size] =
                (new CentroidColumns(table.Count, rows.Dimensions), new double[table.Count]);
            return Sum(first, end, new CostReader(table, targets, rows, first, end, context), columns, gaps, weights);
        });

        (sums, Weights) = (new ClusterSums(centres.Count, rows.Dimensions), new double[centres.Count]);
        var mean = Points.Allocate(1, rows.Dimensions, single: false);
        for (var cluster = 0; cluster < centres.Count; cluster++)
        {
            var values = mean.Doubles(0);
            var weight = 0.0;
            values.Clear();
            foreach (var (gaps, weights) in stripes)
            {
                weight += weights[cluster];
                for (var column = 0; column < values.Length; column++)
                    values[column] += gaps[cluster, column];
            }
            for (var column = 0; column < values.Length; column++)
                values[column] = columns[cluster, column] + (values[column] / weight);
            // The mean goes in as one row, since a minute weight times a minute value would be lost.
            sums.Add(cluster, new Row(mean, 0), weight > 0 ? 1 : 0);
            Weights[cluster] = weight;
        }
        return 1;
    }

    public override void Centre(int cluster, Span<double> centre)
    {
        base.Centre(cluster, centre);
        if (Metric.Kind == MetricKind.Dot && !CentroidUpdate.Normalise(centre))
            centre[0] = 1; // Rows that cancel out have the same product, 0, with any direction.
    }

    public override double Cost(Points centres) => softCost;

    /// <summary>None: a soft cluster is never given a row of its own.</summary>
    public override IReadOnlyList<FarRow> Farthest(Points centres, int count) => [];

    [MethodImpl(Compile.Hot)]
    private double Sum(
        int first, int end, CostReader reader, CentroidColumns columns, CentroidColumns gaps, double[] weights)
    {
        var (shares, cost) = (new double[CentroidColumns.Padded(weights.Length)], 0.0);
        for (var row = first; row < end; row++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var weight = rows.Points.Weight(row);
            reader.Next(rows[row], shares.AsSpan(0, weights.Length));
            cost += weight * CentroidColumns.Soften(shares, weights.Length, rate);
            for (var cluster = 0; cluster < weights.Length; cluster++)
                weights[cluster] += shares[cluster] *= weight;
            gaps.AddGaps(rows[row], columns, shares);
        }
        return cost;
    }
}
