using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>One soft step over some rows, and the chain rule back through it.</summary>
/// <remarks>
/// With u a row as the metric sees it and w its weight, the step is: p = memberships of the fixed centres f;
/// m[j] = sum of w p[j] u / W[j], with W[j] = sum of w p[j]; c[j] = m[j], at unit length unless Euclidean;
/// q = memberships of c. A softmax's input has the derivative gain x (c - u) by u, and minus that by c. For the dot
/// product this is off by terms that the softmax and the scaling to unit length take out again.
/// Memberships are recomputed wherever they are needed, not stored.
/// </remarks>
internal sealed class SoftGradient
{
    private readonly MetricView rows, anchors, centres;
    private readonly SoftPass pass;
    private readonly FitContext context;
    private readonly double rate, gain;
    private readonly int k, dimensions, stripeSize;

    public SoftGradient(MetricView rows, Points fixedCentres, double rate, FitContext context)
    {
        (this.rows, this.rate, this.context, k, dimensions) =
            (rows, rate, context, fixedCentres.Count, rows.Dimensions);
        (gain, stripeSize) = (rows.IsEuclidean ? 2 * rate : rate, SoftPass.StripeSize(rows, k));
        pass = new SoftPass(rows, rate, context);
        pass.Assign(fixedCentres);
        var moved = Points.Allocate(k, dimensions, single: false);
        new CentroidUpdate(pass, context).Move(fixedCentres, moved);
        (anchors, centres) = (rows.Beside(fixedCentres), rows.Beside(moved));
    }

    public int RowCount => rows.Count;

    public Points Centres => centres.Points;

    public Points Memberships() => SoftPass.Memberships(rows, centres, rate, context);

    /// <summary>The gradient by the rows, from those by the memberships and by the centres; null means zeros.</summary>
    public Points Gradient(Points? byMemberships, Points? byCentres)
    {
        var gradient = Points.Allocate(rows.Count, dimensions, single: false);
        var pulls = new CentroidColumns[byMemberships is null ? 0 : FitContext.RangeCount(rows.Count, stripeSize)];
        if (byMemberships is not null)
        {
            var (table, columns) = (new CostTable(centres), new CentroidColumns(centres));
            context.ForRanges(rows.Count, stripeSize, (first, end, _) =>
                pulls[first / stripeSize] = ThroughMemberships(first, end, table, columns, byMemberships, gradient));
        }
        var (means, byMeans) = ThroughCentres(pulls, byCentres);
        var (anchorTable, anchorColumns) = (new CostTable(anchors), new CentroidColumns(anchors));
        context.ForRanges(rows.Count, stripeSize, (first, end, _) =>
            ThroughMeans(first, end, anchorTable, anchorColumns, means, byMeans, gradient));
        return gradient;
    }

    /// <summary>The chain rule through x / |x|, where <paramref name="unit"/> is the outcome.</summary>
    [MethodImpl(Compile.Hot)]
    private static void ThroughScaling(Span<double> gradient, Row unit, double inverseLength)
    {
        var along = 0.0;
        for (var column = 0; column < gradient.Length; column++)
            along += gradient[column] * unit[column];
        for (var column = 0; column < gradient.Length; column++)
            gradient[column] = (gradient[column] - (along * unit[column])) * inverseLength;
    }

    /// <summary>Turns membership x its gradient into gain x the gradient by the softmax's input.</summary>
    [MethodImpl(Compile.Inline)]
    private void ThroughSoftmax(double[] products, double[] shares)
    {
        var total = 0.0;
        foreach (var product in products)
            total += product;
        for (var cluster = 0; cluster < k; cluster++)
            products[cluster] = gain * (products[cluster] - (shares[cluster] * total));
    }

    /// <summary>Back through q: adds to the rows' gradient, and returns these rows' part of the centres'.</summary>
    [MethodImpl(Compile.Hot)]
    private CentroidColumns ThroughMemberships(
        int first, int end, CostTable table, CentroidColumns columns, Points byMemberships, Points gradient)
    {
        var pull = new CentroidColumns(k, dimensions);
        double[] shares = new double[CentroidColumns.Padded(k)], factors = new double[shares.Length];
        for (var row = first; row < end; row++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            SoftPass.Share(table, rows[row], rate, shares);
            byMemberships.ReadRow(row, factors);
            for (var cluster = 0; cluster < k; cluster++)
                factors[cluster] *= shares[cluster];
            ThroughSoftmax(factors, shares);
            columns.Combine(factors, rows[row], gradient.Doubles(row));
            pull.AddGaps(rows[row], columns, factors);
        }
        return pull;
    }

    /// <summary>
    /// Back through c: the means, and the gradient by them. A centre that stayed put passes nothing on.
    /// </summary>
    private (CentroidColumns Means, CentroidColumns Gradient) ThroughCentres(CentroidColumns[] pulls, Points? byCentres)
    {
        CentroidColumns means = new(k, dimensions), byMeans = new(k, dimensions);
        var (mean, values) = (Points.Allocate(1, dimensions, single: false), new double[dimensions]);
        for (var cluster = 0; cluster < k; cluster++)
        {
            if (pass.Sums.Rows(cluster) == 0)
                continue;
            pass.Sums.Mean(cluster, mean.Doubles(0));
            for (var column = 0; column < dimensions; column++)
            {
                values[column] = byCentres?[cluster, column] ?? 0;
                foreach (var pull in pulls)
                    values[column] += pull[cluster, column];
            }
            if (rows.Metric.Kind != MetricKind.Euclidean)
                ThroughScaling(values, centres[cluster], MetricView.OfDirections(mean, context)[0].Scale);
            for (var column = 0; column < dimensions; column++)
                (means[cluster, column], byMeans[cluster, column]) = (mean[0, column], values[column]);
        }
        return (means, byMeans);
    }

    /// <summary>Back through m, both directly and through p, and through the rows' own scaling.</summary>
    [MethodImpl(Compile.Hot)]
    private void ThroughMeans(
        int first, int end, CostTable table, CentroidColumns columns, CentroidColumns means, CentroidColumns byMeans,
        Points gradient)
    {
        double[] shares = new double[CentroidColumns.Padded(k)], parts = new double[shares.Length],
            factors = new double[shares.Length];
        var (zero, totals) = (Points.Allocate(1, dimensions, single: false), pass.Weights);
        for (var row = first; row < end; row++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            SoftPass.Share(table, rows[row], rate, shares);
            byMeans.Project(rows[row], means, factors);
            for (var cluster = 0; cluster < k; cluster++)
            {
                parts[cluster] = totals[cluster] > 0 ? rows.Points.Weight(row) * shares[cluster] / totals[cluster] : 0;
                factors[cluster] *= parts[cluster];
            }
            ThroughSoftmax(factors, shares);
            byMeans.Combine(parts, new Row(zero, 0), gradient.Doubles(row));
            columns.Combine(factors, rows[row], gradient.Doubles(row));
            if (rows.Metric.Kind == MetricKind.Cosine)
                ThroughScaling(gradient.Doubles(row), rows[row], rows[row].Scale);
        }
    }
}
