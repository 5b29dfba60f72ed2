namespace Centroidal;

/// <summary>
/// The least and greatest value and the standard deviation of each numeric column that a model was fitted to. New rows
/// that lie far from these are most often in other units, and would get labels that look right and are not.
/// </summary>
internal sealed class ColumnRanges(double[] minimum, double[] maximum, double[] deviation)
{
    // A value is far if it lies outside the range by this share of it. Fewer than FewRows rows may just be odd ones, so
    // their margin is the whole range.
    private const double Margin = 0.1;
    private const int FewRows = 10;

    // Values are too small if this many times them is still below the least value, or all are below the deviation.
    private const double Ratio = 20;

    /// <summary>Whether units matter to a pipeline, and its rows are those of a table and no long vectors.</summary>
    public static bool Apply(Preparation preparation, Metric metric) =>
        preparation.Dimensions <= RowSample.MostTableColumns && preparation.Steps switch
        {
            [] => metric.Kind is not (MetricKind.Cosine or MetricKind.Haversine or MetricKind.Precomputed),
            [var first, ..] => first is not Scaler { Scaling: Scaling.Unit },
        };

    /// <summary>The ranges of the first columns, or null if there are none.</summary>
    public static ColumnRanges? Of(ColumnStatistics columns, int count)
    {
        if (count == 0 || columns.Weight == 0)
            return null;
        var deviation = new double[count];
        for (var column = 0; column < count; column++)
            deviation[column] = Math.Sqrt(Math.Max(0, columns.Variance[column]));
        return new ColumnRanges(columns.Minimum[..count], columns.Maximum[..count], deviation);
    }

    public static ColumnRanges Read(ModelReader reader, int count)
    {
        double[] least = reader.Numbers("minimum"), most = reader.Numbers("maximum");
        var spread = reader.Numbers("deviation");
        return least.Length == count && most.Length == count && spread.Length == count
            ? new ColumnRanges(least, most, spread)
            : throw reader.Damaged("does not have a minimum, a maximum and a deviation for each numeric column");
    }

    public void Write(ModelWriter writer)
    {
        writer.Numbers("minimum", minimum);
        writer.Numbers("maximum", maximum);
        writer.Numbers("deviation", deviation);
    }

    /// <summary>A note for each column in which most of a sample of new rows lie far from the fitted ones.</summary>
    public List<Diagnostic> Notes(Points sample, IReadOnlyList<string>? names)
    {
        var notes = new List<Diagnostic>();
        for (var column = 0; column < minimum.Length; column++)
        {
            var (low, high) = (minimum[column], maximum[column]);
            var margin = (sample.Count < FewRows ? 1 : Margin) * (high > low ? high - low : Math.Max(1, Math.Abs(low)));
            var (least, most, count, far) = (double.PositiveInfinity, double.NegativeInfinity, 0, 0);
            for (var row = 0; row < sample.Count; row++)
            {
                if (sample[row, column] is var value && double.IsNaN(value))
                    continue;
                (least, most, count) = (Math.Min(least, value), Math.Max(most, value), count + 1);
                far += value < low - margin || value > high + margin || (value > 0 && Ratio * value < low) ? 1 : 0;
            }
            // A range that reaches 0 holds the values of any larger unit, so those show only by being so small.
            var hasShrunk = count >= FewRows && most > least && Ratio * Math.Max(most, -least) < deviation[column];
            if (2 * far <= count && !hasShrunk)
                continue;
            var name = names is null ? Wording.Whole(column + 1) : Wording.Quote(names[column]);
            notes.Add(new Diagnostic(DiagnosticCode.Doubtful,
                $"Column {name} lies far from what the model saw: about {Span(least, most)} here, and about " +
                $"{Span(low, high)} in the fit. Check that it is the same quantity in the same unit, or fit again."));
        }
        return notes;
    }

    private static Sentence Span(double low, double high) =>
        low == high ? $"{low:G6}" : (Sentence)$"{low:G6} to {high:G6}";
}
