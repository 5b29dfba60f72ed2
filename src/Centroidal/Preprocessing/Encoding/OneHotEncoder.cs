using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>
/// Replaces each code of <see cref="Centroidal.Categories"/> by one indicator for each value of its column: the
/// column's weight for the row's own value, and 0 for the others. The code -1 gives the indicators' means.
/// </summary>
/// <remarks>
/// With shares p of the values, unit indicators have the total variance 1 - sum(p^2). The weight is
/// sqrt(v / (1 - sum(p^2))), so that each column has the variance v of one numeric column, however many values it has.
/// </remarks>
public sealed class OneHotEncoder : FittedStep
{
    internal const string Kind = "onehot";

    private readonly double[] weights;
    private readonly double[][] shares;

    private OneHotEncoder(Categories categories, int numberCount, double[] weights, double[][] shares)
    {
        (Categories, NumberCount, this.weights, this.shares) = (categories, numberCount, weights, shares);
        OutputDimensions = numberCount + shares.Sum(column => column.Length);
    }

    /// <summary>The columns and their values.</summary>
    public Categories Categories { get; }

    /// <summary>The value of each categorical column's indicators.</summary>
    public ImmutableArray<double> Weights => ImmutableCollectionsMarshal.AsImmutableArray(weights);

    /// <inheritdoc/>
    public override int InputDimensions => NumberCount + weights.Length;

    /// <inheritdoc/>
    public override int OutputDimensions { get; }

    /// <summary>The number of numeric columns, which come first and pass through unchanged.</summary>
    internal int NumberCount { get; }

    /// <summary>The share of the fitted rows that had each value of a categorical column.</summary>
    public ImmutableArray<double> SharesOf(int column) => ImmutableCollectionsMarshal.AsImmutableArray(shares[column]);

    /// <summary>The encoder among a pipeline's steps, or null.</summary>
    internal static OneHotEncoder? Among(IReadOnlyList<FittedStep> steps)
    {
        foreach (var step in steps)
        {
            if (step is OneHotEncoder encoder)
                return encoder;
        }
        return null;
    }

    /// <summary>The number of numeric columns in rows of this many dimensions.</summary>
    internal static int NumbersAmong(int dimensions, Categories categories)
    {
        ArgumentNullException.ThrowIfNull(categories);
        return dimensions >= categories.Names.Count
            ? dimensions - categories.Names.Count
            : throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The rows have {dimensions} columns, too few for the codes of {categories.Names.Count} categorical " +
                $"ones. Make the rows with Categories.Append.");
    }

    internal static OneHotEncoder Fit(Points points, Categories categories, double? variance, FitContext context)
    {
        Require.Rows(points);
        var first = NumbersAmong(points.Dimensions, categories);
        var usual = variance ?? UsualVariance(points, first, context);
        var (weights, shares) = (new double[categories.Names.Count], new double[categories.Names.Count][]);
        for (var column = 0; column < shares.Length; column++)
        {
            var counts = new double[categories.Values[column].Count];
            for (var row = 0; row < points.Count; row++)
            {
                var code = points[row, first + column];
                if (!IsCode(code, counts.Length))
                    throw NotACode(row, first + column, code);
                if (code >= 0)
                    counts[(int)code] += points.Weight(row);
            }
            var total = Total.Of(counts);
            shares[column] = Array.ConvertAll(counts, count => total > 0 ? count / total : 0);
            var spread = shares[column].Sum(share => share * (1 - share));
            weights[column] = Math.Sqrt(spread > 0 ? usual / spread : usual);
        }
        return new OneHotEncoder(categories, first, weights, shares);
    }

    internal static OneHotEncoder ReadOneHot(ModelReader reader)
    {
        ModelReader[] columns = [.. reader.Objects("columns")];
        var values = Array.ConvertAll(columns, column => column.Texts("values"));
        var shares = Array.ConvertAll(columns, column => column.Numbers("shares"));
        var weights = Array.ConvertAll(columns, column => column.Number("weight"));
        var numberCount = reader.Integer("numbers");
        if (columns.Length == 0 || numberCount < 0 || numberCount > int.MaxValue - values.Sum(own => own.Length))
            throw reader.Damaged("has no categorical column, or an impossible count of numbers");
        for (var i = 0; i < columns.Length; i++)
        {
            if (values[i].Length == 0 || values[i].Contains("") || values[i].Distinct().Count() != values[i].Length)
                throw columns[i].Damaged("does not have distinct values that are not empty");
            if (shares[i].Length != values[i].Length || shares[i].Any(share => share is < 0 or > 1) || weights[i] <= 0)
                throw columns[i].Damaged("does not have a positive weight, and a share from 0 to 1 for each value");
        }
        var categories = new Categories(Array.ConvertAll(columns, column => column.Text("name")), values);
        return new OneHotEncoder(categories, numberCount, weights, shares);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        writer.Number("numbers", NumberCount);
        writer.Objects("columns", Enumerable.Range(0, weights.Length), (column, inner) =>
        {
            inner.Text("name", Categories.Names[column]);
            inner.Number("weight", weights[column]);
            inner.Texts("values", Categories.Values[column]);
            inner.Numbers("shares", shares[column]);
        });
    }

    /// <summary>Anything but a code gives NaN.</summary>
    internal override void ForwardRow(ReadOnlySpan<double> row, Span<double> output)
    {
        row[..NumberCount].CopyTo(output);
        for (int column = 0, next = NumberCount; column < weights.Length; column++)
        {
            var (code, own) = (row[NumberCount + column], shares[column]);
            var weight = IsCode(code, own.Length) ? weights[column] : double.NaN;
            for (var value = 0; value < own.Length; value++)
                output[next++] = weight * (code < 0 ? own[value] : value == code ? 1 : 0);
        }
    }

    private protected override Points Forward(Points points, FitContext context)
    {
        for (var row = 0; row < points.Count; row++)
        {
            for (var column = NumberCount; column < InputDimensions; column++)
            {
                if (!IsCode(points[row, column], shares[column - NumberCount].Length))
                    throw NotACode(row, column, points[row, column]);
            }
        }
        return RowByRow(points, OutputDimensions, ForwardRow, context);
    }

    private protected override Points Backward(Points points, FitContext context) =>
        RowByRow(points, InputDimensions, BackwardRow, context);

    private static bool IsCode(double code, int values) => code >= -1 && code < values && double.IsInteger(code);

    private static ClusteringException NotACode(int row, int column, double value) => new(DiagnosticCode.InvalidValue,
        $"{new RowIndex(row)} holds {value} in {new ColumnIndex(column)}, which is not the code of a category. " +
        $"Make the rows with Categories.Append.");

    /// <summary>The median variance of the numeric columns that vary, or 1 if none does.</summary>
    private static double UsualVariance(Points points, int numberCount, FitContext context)
    {
        var columns = ColumnStatistics.Of(MetricView.Of(points, Metric.Euclidean, context), context);
        double[] variances = [.. columns.Variance.Take(numberCount)
            .Where((variance, column) => variance > 0 && columns.Maximum[column] > columns.Minimum[column]).Order()];
        var count = variances.Length;
        return count == 0 ? 1 : (variances[(count - 1) / 2] / 2) + (variances[count / 2] / 2);
    }

    /// <summary>Each categorical column gets the code of its largest indicator.</summary>
    private void BackwardRow(ReadOnlySpan<double> row, Span<double> output)
    {
        row[..NumberCount].CopyTo(output);
        for (int column = 0, first = NumberCount; column < weights.Length; first += shares[column++].Length)
        {
            var best = 0;
            for (var value = 1; value < shares[column].Length; value++)
                best = row[first + value] > row[first + best] ? value : best;
            output[NumberCount + column] = best;
        }
    }
}
