namespace Centroidal;

/// <summary>
/// Rows projected on the few directions along which some centres vary most. A projection shortens every distance, so
/// a centre that is far in the sketch is far in truth.
/// </summary>
internal sealed class Sketch
{
    private const int MaxDirections = 96, TrialRows = 256;

    /// <summary>One exact distance takes about as long as this many in a tile.</summary>
    private const int ExactCost = 20;

    private readonly Points origin, basis;
    private readonly FitContext context;

    private Sketch(MetricView rows, Points origin, Points basis, FitContext context)
    {
        (this.origin, this.basis, this.context) = (origin, basis, context);
        Rows = Of(rows);
    }

    public MetricView Rows { get; }

    /// <summary>Null unless the shape, and counted work on a few rows, show that it at least halves a search.</summary>
    public static Sketch? TryCreate(MetricView rows, MetricView centres, FitContext context)
    {
        var directions = Math.Min(MaxDirections, rows.Dimensions / 6);
        if (directions < 16 || centres.Count < 4 * directions)
            return null;
        // One round of subspace iteration, from some of the centres. Unit rows are left about the origin.
        var origin = Points.Allocate(1, rows.Dimensions, single: false);
        var statistics = ColumnStatistics.Of(centres, context);
        for (var column = 0; rows.Metric.Kind == MetricKind.Euclidean && column < rows.Dimensions; column++)
            origin.Doubles(0)[column] = statistics.Mean[column];
        var basis = centres.Points.Take(Spread(directions, centres.Count)).Copy(single: false);
        for (var direction = 0; direction < directions; direction++)
            VectorMath.AddScaled(basis.Doubles(direction), origin.Doubles(0), -1);
        var centred = new GemmOperand(centres.Points, null, origin.GetRow(0));
        var scores = new GemmOperand(MatrixProduct.Of(centred, new GemmOperand(Orthonormal.Rows(basis, context)), context));
        basis = Orthonormal.Rows(MatrixProduct.Of(scores.Transposed(), centred.Transposed(), context), context);

        var few = rows.Beside(
            rows.Points.Take(Array.FindAll(Spread(TrialRows, rows.Count), row => rows[row].Scale > 0)));
        if (few.Count == 0)
            return null;
        var trial = new RowSearch(few, context, new Sketch(few, origin, basis, context));
        trial.Find(centres, new int[few.Count]);
        return trial.Rivals * ExactCost * 3 < (long)few.Count * centres.Count
            ? new Sketch(rows, origin, basis, context) : null;
    }

    public MetricView Of(MetricView some)
    {
        var scales = some.Metric.Kind == MetricKind.Cosine ? new double[some.Count] : null;
        for (var row = 0; row < scales?.Length; row++)
            scales[row] = some[row].Scale;
        var projected =
            MatrixProduct.Of(new GemmOperand(some.Points, null, origin.GetRow(0), scales), new GemmOperand(basis), context);
        return MetricView.Of(projected, Metric.Euclidean, context);
    }

    /// <summary>
    /// A generous bound on what rounding adds to a distance to these centres, beyond a relative 1e-10.
    /// </summary>
    public double Error(MetricView centres)
    {
        var squaredRadius = 0.0;
        for (var centre = 0; centre < centres.Count; centre++)
            squaredRadius = Math.Max(squaredRadius, Exact.SquaredDistance(centres[centre], new Row(origin, 0)));
        return Math.Sqrt(squaredRadius) * Exact.RelativeError(centres.Dimensions) * 2 * basis.Count;
    }

    private static int[] Spread(int picks, int count) =>
        Array.ConvertAll(Numbering.Identity(Math.Min(picks, count)), pick =>
            (int)((long)pick * count / Math.Min(picks, count)));
}
