using ScottPlot;

namespace Centroidal.Plots;

/// <summary>
/// Where rows and centres lie on the page: one or two columns as they are, in the data's own units where the steps
/// allow, and more than two along their first principal components. Places get a map, and a table of distances gets
/// coordinates that keep them as well as two can.
/// </summary>
internal sealed class Projection
{
    private const int Chunk = 1 << 14;

    private readonly List<Func<Points, Points>> stages = [];
    private readonly string[] titles;
    private readonly FitContext context;
    private readonly LeadingColumns? leading;

    public Projection(
        Points rows, IReadOnlyList<FittedStep> steps, bool byDirection, IReadOnlyList<string>? columns,
        FitContext context)
    {
        this.context = context;
        var dimensions = steps.Count > 0 ? steps[0].InputDimensions : rows.Dimensions;
        if (columns is not null && columns.Count != dimensions)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {columns.Count} names for {dimensions} columns. Supply one for each.");
        }
        if (byDirection)
            Notes.Add("Rows are scaled to unit length, as the metric sees them.");
        if (rows.IsSparse && rows.Dimensions > LeadingColumns.Count)
        {
            leading = new LeadingColumns(rows, byDirection, context);
            stages.Add(leading.Of);
            Notes.Add($"The axes use the {LeadingColumns.Count} columns that vary most.");
        }
        else if (byDirection)
        {
            var unit = Scaler.Fit(rows.Slice(0, 1).Reweighted(null), Scaling.Unit, context);
            stages.Add(points => unit.Transform(points, context));
        }

        if (!byDirection && steps is [.., Pca last])
            (titles, Share) = (ComponentTitles(last), ShareOfTwo(last));
        else if (rows.Dimensions > 2 || steps.Any(step => step is OneHotEncoder))
            titles = ComponentTitles(AddComponents(rows));
        else if (steps.Any(step => step is Pca))
            titles = [.. Enumerable.Range(1, rows.Dimensions).Select(number => $"Component {number}, scaled")];
        else
            titles = [.. Enumerable.Range(0, dimensions).Select(Title)];

        if (rows.Dimensions <= 2 && !byDirection && steps.All(step =>
                step is Scaler { Scaling: not Scaling.Unit } || (step is LogScaler log && log.Scales.Max() == 0)))
            stages.AddRange(steps.Reverse().Select(Inverse));
        else if (!byDirection && steps.Any(step => step is Scaler { Scaling: Scaling.Unit }))
            Notes.Add("Rows are scaled to unit length.");
        if (dimensions > 2)
            Notes.Add($"Projected from {Numerals.Whole(dimensions)} columns: clusters that overlap here may be apart.");

        Rows = Place(rows);
        if (titles.Length == 1)
            SpreadByDensity();

        static double ShareOfTwo(Pca pca) => pca.ExplainedVariance.Take(2).Sum() / pca.ExplainedVariance.Sum();

        string Title(int column) => (columns?[column] ?? $"Column {column + 1}") +
            (steps.OfType<LogScaler>().All(log => log.Scales.All(scale => scale == 0)) ? ""
                : steps.OfType<LogScaler>().Any(log => log.Scales[column] > 0) ? " (logarithm)"
                : steps.Count > 1 ? " (scaled)" : "");
    }

    private Projection(Points rows, Func<Points, Points> stage, string[] titles, string? note, FitContext context)
    {
        (this.titles, this.context) = (titles, context);
        stages.Add(stage);
        Notes.AddRange(note is null ? [] : [note]);
        Rows = Place(rows);
    }

    /// <summary>The share of the rows' variance that their places keep.</summary>
    public double Share { get; private set; } = 1;

    /// <summary>Each row's place.</summary>
    public Coordinates[] Rows { get; }

    /// <summary>Sentences on what was done to the rows.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The projection that suits a fit's steps and metric.</summary>
    public static Projection Of(Fitted fit, IReadOnlyList<string>? columns, FitContext context) =>
        fit.Metric == Metric.Haversine ? OfPlaces(fit.Rows, context)
        : fit.Metric == Metric.Precomputed && fit.Rows.Count > 1 ? OfTable(fit.Rows, context)
        : new Projection(fit.Rows, fit.Steps, fit.ByDirection, columns, context);

    /// <summary>The same for rows that no fit has checked, which may be new rows for a model.</summary>
    public static Projection Of(Points rows, Metric metric, IReadOnlyList<string>? columns, FitContext context)
    {
        if (metric == Metric.Haversine)
        {
            _ = MetricView.OfQueries(rows, metric, context); // This refuses rows that are not places.
            return OfPlaces(rows, context);
        }
        if (metric == Metric.Precomputed && MetricAdvice.AreDistances(rows))
            return OfTable(rows, context);
        var projection = new Projection(rows, [], byDirection: false, columns, context);
        if (metric == Metric.Precomputed)
            projection.Notes.Insert(0, "Rows are placed by their distances to the fitted rows, not to one another.");
        return projection;
    }

    /// <summary>The places of points in the rows' coordinates. In one dimension they lie on the middle line.</summary>
    public Coordinates[] Place(Points points)
    {
        var places = new Coordinates[points.Count];
        for (var first = 0; first < points.Count; first += Chunk)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var part = Staged(points.Slice(first, Math.Min(Chunk, points.Count - first)));
            for (var row = 0; row < part.Count; row++)
                places[first + row] = new Coordinates(part[row, 0], titles.Length > 1 ? part[row, 1] : 0);
        }
        return places;
    }

    /// <summary>Axes that hold every row and these other places.</summary>
    public (Axis X, Axis Y) Axes(IEnumerable<Coordinates> others) => (
        Axis.Around(titles[0], Rows.Concat(others).Select(place => place.X)),
        titles.Length > 1
            ? Axis.Around(titles[1], Rows.Concat(others).Select(place => place.Y))
            : new Axis("Spread out where rows are crowded", -1.1, 1.1) { Names = [] });

    private static Projection OfPlaces(Points rows, FitContext context)
    {
        var longitudes = new Longitudes(rows);
        return new Projection(
            rows, places => Points.From(longitudes.Unbroken(places).ToArray(), row => [row[1], row[0]]),
            ["Longitude", "Latitude"], longitudes.Note, context);
    }

    private static Projection OfTable(Points table, FitContext context)
    {
        var scaling = new ClassicalScaling(MetricView.Of(table, Metric.Precomputed, context), 2, context);
        return new Projection(
            table, rows => scaling.Place(MetricView.OfQueries(rows, Metric.Precomputed, context), context),
            ["Coordinate 1", "Coordinate 2"],
            "Rows are placed by classical scaling of their distances: clusters that overlap here may be apart.",
            context);
    }

    /// <summary>A second component that holds only rounding is left out, since its axis would magnify it.</summary>
    private string[] ComponentTitles(Pca pca) => [.. pca.ExplainedVarianceRatio.Take(2)
        .Where((share, index) => index == 0 || share > 1e-12)
        .Select(share => share * (leading?.Share ?? 1))
        .Select((share, index) => $"Component {index + 1} ({Numerals.Percent(share)} of variance)")];

    private Func<Points, Points> Inverse(FittedStep step) => points => step.InverseTransform(points, context);

    private Points Staged(Points points) => stages.Aggregate(points, (staged, stage) => stage(staged));

    private Pca AddComponents(Points rows)
    {
        // The work grows with rows x columns squared, and two directions need few rows.
        var width = leading is null ? rows.Dimensions : LeadingColumns.Count;
        var size = (int)Math.Clamp(1e10 / width / width, 2000, 50_000);
        var sample = rows.Reweighted(null);
        if (rows.Count > size)
        {
            sample = sample.Take(Shuffled.Rows(rows.Count).AsSpan(0, size));
            Notes.Add($"The axes were found from {Numerals.Whole(size)} of the rows.");
        }
        var count = Math.Min(Math.Min(2, rows.Count), rows.Dimensions);
        var pca = PcaFit.Run(Staged(sample), new PcaOptions(count), context);
        Share = pca.Share * (leading?.Share ?? 1);
        stages.Add(points => pca.Transform(points, context));
        return pca;
    }

    /// <summary>
    /// Gives each row a random height within the outline of a histogram, which so fills evenly with rows.
    /// </summary>
    private void SpreadByDensity()
    {
        var axis = Axis.Around("", Rows.Select(place => place.X));
        var bins = Math.Clamp((int)(1.5 * Math.Sqrt(Rows.Length)), 10, 200);
        var counts = new double[bins + 2];
        foreach (var place in Rows)
        {
            var (bin, part) = Locate(place);
            counts[bin] += 1 - part;
            counts[bin + 1] += part;
        }
        var (most, random) = (counts.Max(), new SeededRandom(0));
        foreach (ref var place in Rows.AsSpan())
        {
            var (bin, part) = Locate(place);
            place = new Coordinates(
                place.X, double.Lerp(counts[bin], counts[bin + 1], part) / most * ((2 * random.NextDouble()) - 1));
        }

        (int Bin, double Part) Locate(Coordinates place)
        {
            var position = (place.X - axis.Low) / axis.Span * bins;
            return ((int)position, position - (int)position);
        }
    }
}

/// <summary>Row indices in a random order that is always the same.</summary>
internal static class Shuffled
{
    public static int[] Rows(int count)
    {
        var order = Numbering.Identity(count);
        new SeededRandom(0).Shuffle(order);
        return order;
    }
}
