using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Rows as a metric sees them, without a copy. Under cosine each row is scaled to unit length as it is read, so the
/// Euclidean machinery serves both metrics: the squared distance between unit rows is twice their cosine distance.
/// </summary>
/// <remarks>
/// Two metrics put other rows in the place of the caller's, which <see cref="Points"/> and <see cref="Metric"/> then
/// describe: haversine the vectors of <see cref="Globe"/>, and precomputed the indices of <see cref="DistanceTable"/>.
/// </remarks>
internal sealed class MetricView
{
    private readonly double[]? scales;

    private MetricView(Points points, Metric metric, double[]? scales)
    {
        Points = points;
        Metric = metric;
        this.scales = scales;
    }

    public Points Points { get; }

    public Metric Metric { get; }

    /// <summary>
    /// Whether a Euclidean search has found one of these rows equally near two centres. If none has, the labels do not
    /// depend on the order of the centres, and clusters can be renumbered without searching again.
    /// </summary>
    public bool HasTies { get; set; }

    public int Count => Points.Count;

    public int Dimensions => Points.Dimensions;

    /// <summary>Whether the rows are read by <see cref="Sparse"/>. Only <see cref="AsStored"/> allows it.</summary>
    public bool IsSparse => Points.IsSparse;

    /// <summary>Whether <see cref="Cost"/> is the squared distance between rows, so that tiles apply.</summary>
    public bool IsEuclidean => Metric.Kind is MetricKind.Euclidean or MetricKind.Cosine or MetricKind.Chord;

    /// <summary>Whether the metric sees floats just as they are stored.</summary>
    public bool IsPlainSingle => Points.IsSingle && scales is null;

    /// <summary>For hot loops over at least one row.</summary>
    public RowAccessor Reader
    {
        [MethodImpl(Compile.Inline)]
        get => new(Points, scales);
    }

    /// <summary>The same for sparse rows.</summary>
    public SparseAccessor SparseReader
    {
        [MethodImpl(Compile.Inline)]
        get => Points.SparseRows(scales);
    }

    public Row this[int row]
    {
        [MethodImpl(Compile.Inline)]
        get => new(Points, row, scales is null ? 1 : scales[row]);
    }

    /// <summary>Views rows whose values may not be finite yet; <see cref="ColumnStatistics"/> checks that.</summary>
    /// <remarks>Sparse rows are <see cref="Points.Densified"/>, so code that reads a view can ignore them.</remarks>
    /// <exception cref="ClusteringException">Under cosine, a row has no direction.</exception>
    public static MetricView Of(Points points, Metric metric, FitContext context) =>
        AsStored(Dense(points, metric), metric, context);

    /// <summary>The same for code that can read sparse rows, which stay so under Euclidean and cosine.</summary>
    public static MetricView AsStored(Points points, Metric metric, FitContext context)
    {
        points = TakesSparse(metric) ? points : Dense(points, metric);
        return metric.Kind switch
        {
            MetricKind.Cosine => new(points, metric, InverseLengths(points, context, allowZero: false)),
            MetricKind.Haversine => new(Globe.ToVectors(points, context), Metric.Chord, null),
            MetricKind.Precomputed => OfTable(DistanceTable.OfPairs(points, context)),
            _ => new(metric.Function?.RequireDistance(points) ?? points, metric, null),
        };
    }

    /// <exception cref="ClusteringException">The rows are a sparse table of distances.</exception>
    public static Points Dense(Points points, Metric metric) => points.IsSparse && metric.Kind == MetricKind.Precomputed
        ? throw new ClusteringException(DiagnosticCode.Unsupported,
            "The pairs that a sparse table leaves out would be taken as 0 apart. Supply a dense table of distances.")
        : points.Densified();

    public static bool TakesSparse(Metric metric) => metric.Kind is MetricKind.Euclidean or MetricKind.Cosine;

    /// <summary>
    /// The same for rows that are to be measured against others. Under the precomputed metric they hold their distances
    /// to those others, whose indices <see cref="Beside"/> takes.
    /// </summary>
    public static MetricView OfQueries(Points points, Metric metric, FitContext context) => metric.Kind switch
    {
        MetricKind.Precomputed => OfTable(DistanceTable.OfQueries(Dense(points, metric), context)),
        MetricKind.Function => new(points.Densified(), metric, null),
        _ => Of(points, metric, context),
    };

    /// <summary>
    /// One row as a metric sees it, without allocating. Its scale is above 0 only if it can be used so.
    /// </summary>
    /// <param name="row">The row.</param>
    /// <param name="metric">The metric.</param>
    /// <param name="vector">Room for a place's vector.</param>
    public static Row See(Row row, Metric metric, Span<double> vector) => metric.Kind switch
    {
        MetricKind.Haversine => Row.Of(vector).Scaled(Globe.TryToVector(row, vector) ? 1 : double.NaN),
        MetricKind.Precomputed => row.Scaled(double.NaN),
        _ => row.Scaled(Magnitudes.ScaleOf(row, metric.Kind == MetricKind.Cosine)),
    };

    /// <summary>The rows under cosine, where a row of zeros has the scale 0 instead of being an error.</summary>
    public static MetricView OfDirections(Points points, FitContext context, bool keepSparse = false) =>
        new(keepSparse ? points : points.Densified(), Metric.Cosine, InverseLengths(points, context, allowZero: true));

    /// <summary>
    /// The rows that centres are fitted to. With unit centres, a sum of dot products is a sum of cosines weighted by
    /// the rows' lengths, so under the dot product these are directions with such weights.
    /// </summary>
    public static MetricView ForCentres(Points points, Metric metric, FitContext context)
    {
        if (metric.Kind != MetricKind.Dot)
            return Of(points, metric, context);
        var directions = OfDirections(points, context);
        var weights = new double[points.Count];
        for (var row = 0; row < weights.Length; row++)
            weights[row] = directions[row].Scale > 0 ? points.Weight(row) / directions[row].Scale : 0;
        return directions.Reweighted(weights);
    }

    /// <summary>Other rows, such as centres, under the same metric, and sparse if these are.</summary>
    /// <remarks>Beside places they may be degrees or vectors. Beside a table they are indices.</remarks>
    public MetricView Beside(Points others) => Metric.Kind switch
    {
        MetricKind.Function => new(others.Densified(), Metric, null),
        MetricKind.Chord when others.Dimensions != Dimensions => Of(others, Metric.Haversine, new FitContext(1)),
        _ => AsStored(others.StoredLike(Points), Metric, new FitContext(1)),
    };

    [MethodImpl(Compile.Hot)]
    public SparseRow Sparse(int row) => SparseReader[row];

    /// <summary><see cref="Cost"/> for sparse rows.</summary>
    public double SparseCost(int row, MetricView other, int otherRow) =>
        SparseExact.SquaredDistance(Sparse(row), other.Sparse(otherRow), Dimensions);

    /// <summary>The same rows with weights that are known to be valid.</summary>
    public MetricView Reweighted(double[]? weights) => new(Points.Reweighted(weights), Metric, scales);

    /// <summary>
    /// What the metric's k-means adds up, which orders pairs as their distance does: the squared distance (Euclidean,
    /// cosine), the summed p-th powers of the differences (Manhattan, Minkowski), or minus the dot product.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public double Cost(int row, MetricView other, int otherRow) =>
        IsEuclidean ? Exact.SquaredDistance(this[row], other[otherRow]) : OtherCost(row, other, otherRow);

    /// <summary>The distance as users know it; see <see cref="Centroidal.Metric"/>.</summary>
    public double Distance(int row, MetricView other, int otherRow) => ToDistance(Cost(row, other, otherRow));

    /// <summary>The distance that a <see cref="Cost"/> stands for.</summary>
    [MethodImpl(Compile.Inline)]
    public double ToDistance(double cost) => Metric.Kind switch
    {
        MetricKind.Euclidean => Math.Sqrt(cost),
        MetricKind.Cosine => cost / 2,
        MetricKind.Chord => Globe.Arc(cost),
        MetricKind.Minkowski => Math.Pow(cost, 1 / Metric.Power),
        _ => cost,
    };

    /// <summary>A copy of the given rows as the metric sees them, without weights, to serve as centres.</summary>
    public Points TakeCentres(ReadOnlySpan<int> rows)
    {
        if (IsSparse)
        {
            var vectors = Array.ConvertAll(rows.ToArray(), row => SparseVector.Of(Sparse(row)));
            return Points.OfVectors(vectors, Dimensions, Points.IsSingle);
        }
        var centres = Points.Allocate(rows.Length, Dimensions, Points.IsSingle);
        var values = new double[Dimensions];
        for (var i = 0; i < rows.Length; i++)
        {
            this[rows[i]].CopyTo(values);
            centres.WriteRow(i, values);
        }
        return centres;
    }

    /// <summary>Fills a short sample, in ascending order, with a column's values from evenly spaced rows.</summary>
    [MethodImpl(Compile.Hot)]
    public void SortedSample(int column, Span<double> sample)
    {
        for (var i = 0; i < sample.Length; i++)
        {
            var (value, place) = (this[(int)((long)i * Count / sample.Length)][column], i);
            for (; place > 0 && sample[place - 1] > value; place--)
                sample[place] = sample[place - 1];
            sample[place] = value;
        }
    }

    private double OtherCost(int row, MetricView other, int otherRow) => Metric.Kind switch
    {
        MetricKind.Dot => 0 - Exact.Dot(this[row], other[otherRow]),
        MetricKind.Function => Metric.Function!.Between(this[row], other[otherRow]),
        _ => Powers.Sum(this[row], other[otherRow], Metric.Kind == MetricKind.Manhattan ? 1 : Metric.Power),
    };

    private static MetricView OfTable((Points Indices, DistanceTable Lookup) table) =>
        new(table.Indices, new Metric(table.Lookup), null);

    private static double[] InverseLengths(Points points, FitContext context, bool allowZero)
    {
        var scales = new double[points.Count];
        context.ForRanges(points.Count, FitContext.RangeSize(points.ValuesPerRow), (first, end, _) =>
        {
            for (var row = first; row < end; row++)
            {
                scales[row] = points.IsSparse
                    ? SparseExact.InverseLength(points.Sparse(row), points.Dimensions)
                    : Magnitudes.InverseLength(new Row(points, row));
                if (!(scales[row] > 0))
                    RequireDirection(points, row, allowZero);
            }
        });
        return scales;
    }

    private static void RequireDirection(Points points, int row, bool allowZero)
    {
        ColumnStatistics.RequireUsable(points, row);
        if (!allowZero)
        {
            throw new ClusteringException(DiagnosticCode.ZeroRow,
                $"{new RowIndex(row)} is all zeros, so it has no direction for the cosine metric. " +
                $"Remove the row or use another metric.");
        }
    }
}
