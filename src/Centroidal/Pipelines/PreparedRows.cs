namespace Centroidal;

/// <summary>Rows that have been through a pipeline's steps, ready to be clustered any number of times.</summary>
internal sealed class PreparedRows(Points original, Preparation preparation, Points transformed)
{
    public Preparation Preparation => preparation;

    /// <summary>The categorical columns, whose codes end the original rows.</summary>
    private CodedColumn[] Coded => field ??= OneHotEncoder.Among(preparation.Steps) is { } encoder
        ? CodedColumn.Of(original, encoder.Categories)
        : [];

    private Points Sample => field ??= RowSample.Of(original);

    private ColumnStatistics Sampled => field ??= StatisticsOf(Sample);

    public Points Transformed => transformed;

    public static PreparedRows Of(Points points, PipelineOptions options, FitContext context)
    {
        Require.Rows(points);
        var preparation = new Preparation(points.Dimensions, options.ColumnNames, options.FillValues, []);
        MetricAdvice.RequireAsGiven(options.Method.Metric, options.ColumnNames, options.Steps.Count);
        return Of(preparation.Fill(points), preparation, options.Steps, context);
    }

    /// <summary>The same for work that is no clustering, and rows without missing values.</summary>
    public static PreparedRows Of(Points points, IReadOnlyList<StepOptions> steps, FitContext context) =>
        Of(points, new Preparation(points.Dimensions, null, null, []), steps, context);

    /// <summary>These rows after one more step.</summary>
    public PreparedRows Then(FittedStep step, FitContext context) =>
        new(original, preparation.Then(step), step.Transform(transformed, context));

    public PipelineResult Cluster(ClusteringOptions method, FitContext context)
    {
        MetricAdvice.RequireAsGiven(method.Metric, preparation.ColumnNames, preparation.Steps.Count);
        if (preparation.Steps.Count > 0 && method is GaussianMixtureOptions { InitialCovariances: not null })
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                "Starting covariances cannot be taken through the steps. Give only centres, or leave out the steps.");
        }
        var result = preparation.WithTransformedStart(method, context).Fit(transformed, context);
        var notes = new List<Diagnostic>();
        var numberCount = original.Dimensions - Coded.Length;
        var spread = preparation.Steps is [LogScaler log, ..] ? StatisticsOf(log.Transform(Sample, context)) : Sampled;
        if (MetricAdvice.Note(original, preparation.ColumnNames, method.Metric, method) is { } advice)
            notes.Add(advice);
        else if (DominantColumns.Note(spread.Variance.AsSpan(0, numberCount), preparation, method.Metric) is { } note)
            notes.Add(note);
        foreach (var step in preparation.Steps)
        {
            if (step is Pca { IsExact: false })
            {
                notes.Add(new Diagnostic(DiagnosticCode.Doubtful,
                    "The principal components are approximate, as there are so many rows and columns."));
            }
        }
        notes.AddRange(result.Diagnostics);
        var centres = Centres(result, method.Metric, context);
        var ranges = ColumnRanges.Apply(preparation, method.Metric) ? ColumnRanges.Of(Sampled, numberCount) : null;
        return new PipelineResult(preparation, transformed, result, centres, notes, ranges)
        {
            Metric = method.Metric,
            Shares = Coded.Length == 0 ? [] : CountCategories(result, centres),
        };
    }

    private static ColumnStatistics StatisticsOf(Points sample)
    {
        var context = new FitContext(1);
        return ColumnStatistics.Of(MetricView.AsStored(sample, Metric.Euclidean, context), context);
    }

    private static PreparedRows Of(
        Points filled, Preparation start, IReadOnlyList<StepOptions> steps, FitContext context)
    {
        Categories? coded = null;
        foreach (var step in steps)
        {
            if (step is not OneHotOptions { Categories: var categories })
                continue;
            coded = coded is null ? categories : throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"{nameof(OneHotOptions)} is given twice. Give it once, with all the categorical columns.");
        }
        var rows = new MemoryRows(filled, context, null, coded);
        return new PreparedRows(filled, steps.Count == 0 ? start : start.Fit(steps, ref rows), rows.Points);
    }

    /// <summary>
    /// The shares of the values by cluster and column. Each centre gets the codes of its cluster's commonest values.
    /// </summary>
    private CategoryShare[][][] CountCategories(ClusteringResult result, Points centres)
    {
        var members = new Membership(result.LabelArray, result.ClusterCount);
        var shares = new CategoryShare[result.ClusterCount][][];
        for (var cluster = 0; cluster < shares.Length; cluster++)
        {
            var centre = centres.GetRow(cluster);
            shares[cluster] = new CategoryShare[Coded.Length][];
            for (var column = 0; column < Coded.Length; column++)
            {
                var counts = Coded[column].Count(members[cluster]);
                shares[cluster][column] = Coded[column].Shares(counts);
                centre[centre.Length - Coded.Length + column] =
                    counts.Max() is > 0 and var most ? Array.IndexOf(counts, most) : -1;
            }
            centres.WriteRow(cluster, centre);
        }
        return shares;
    }

    private Points Centres(ClusteringResult result, Metric metric, FitContext context)
    {
        if (result.Model?.OwnCentres is { } own)
        {
            return preparation.Steps.Count == 0
                ? own
                : preparation.InOwnUnits(own, metric, original, result.LabelArray, context);
        }
        return ClusterMiddles.Means(original, metric, result.LabelArray, result.ClusterCount, context);
    }
}
