namespace Centroidal;

/// <summary>Fitted steps and a method's model: labels rows that are in the data's own units.</summary>
public sealed class PipelineModel : ClusteringModel
{
    internal const string Kind = "pipeline";

    private readonly Preparation preparation;
    private readonly ColumnRanges? ranges;

    internal PipelineModel(Preparation preparation, ClusteringModel method, ColumnRanges? ranges = null) =>
        (this.preparation, Method, this.ranges) = (preparation, method, ranges);

    /// <summary>The columns' names, if the fit was given them.</summary>
    public IReadOnlyList<string>? ColumnNames => preparation.ColumnNames;

    /// <summary>The value that replaces NaN in each column, or null if NaN is an error.</summary>
    public IReadOnlyList<double>? FillValues => preparation.FillValues;

    /// <summary>The categorical columns, whose codes end each row that the model takes; or null.</summary>
    public Categories? Categories => OneHotEncoder.Among(Steps)?.Categories;

    /// <summary>The fitted steps, in order.</summary>
    public IReadOnlyList<FittedStep> Steps => preparation.Steps;

    /// <summary>The method's own model, which takes the rows that <see cref="Transform"/> gives.</summary>
    public ClusteringModel Method { get; }

    /// <inheritdoc/>
    public override int Dimensions => preparation.Dimensions;

    /// <inheritdoc/>
    public override int ClusterCount => Method.ClusterCount;

    internal override bool HasCentres => Method.HasCentres;

    /// <summary>
    /// Fills missing values and applies the steps. If there is nothing to do, the rows are not copied.
    /// </summary>
    /// <inheritdoc cref="FittedStep.Transform(Points, int, CancellationToken)"/>
    public Points Transform(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.Dimensions(points, Dimensions, "the model");
        return preparation.Transform(points, ContextFor(points, threads, cancellationToken));
    }

    /// <inheritdoc cref="FittedStep.InverseTransform(Points, int, CancellationToken)"/>
    public Points InverseTransform(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.Dimensions(points, Method.Dimensions, "the steps' output");
        return preparation.InverseTransform(points, new FitContext(threads, null, cancellationToken));
    }

    /// <summary>
    /// A note for each column in which these rows lie far from those of the fit, as when it has another unit. There are
    /// none for rows of over 200 columns, or from a model that was saved without its columns' ranges.
    /// </summary>
    /// <exception cref="ClusteringException">The rows have other dimensions.</exception>
    public IReadOnlyList<Diagnostic> Diagnose(Points points)
    {
        Require.Dimensions(points, Dimensions, "the model");
        return ranges?.Notes(RowSample.Of(points), ColumnNames) ?? [];
    }

    internal static PipelineModel Read(ModelReader reader)
    {
        FittedStep[] steps = [.. reader.Objects("steps").Select(FittedStep.Read)];
        var method = ModelFile.Read(reader.Object("method"));
        var dimensions = method.Dimensions;
        for (var i = steps.Length - 1; i >= 0; dimensions = steps[i--].InputDimensions)
        {
            if (steps[i].OutputDimensions != dimensions)
            {
                throw reader.Damaged(
                    $"has a step that gives {steps[i].OutputDimensions} dimensions to a stage that takes {dimensions}");
            }
        }
        var columns = reader.Has("columns") ? reader.Texts("columns") : null;
        var fillValues = reader.Has("fillValues") ? reader.Numbers("fillValues") : null;
        var numberCount = OneHotEncoder.Among(steps)?.NumberCount ?? dimensions;
        if (numberCount + (OneHotEncoder.Among(steps)?.Categories.Names.Count ?? 0) != dimensions)
            throw reader.Damaged("has a step that changes the number of columns before that of the categories");
        var ranges = reader.Has("ranges") ? ColumnRanges.Read(reader.Object("ranges"), numberCount) : null;
        return new PipelineModel(new Preparation(dimensions, columns, fillValues, steps), method, ranges);
    }

    internal override int[] Label(Points points, FitContext context) =>
        Method.Label(preparation.Transform(points, context), context);

    internal override bool TryRank(Row row, Span<int> clusters, Span<double> distances)
    {
        if (Steps.Count == 0 && Method.TryRank(row, clusters, distances))
            return true;
        using var scratch = new RowScratch(stackalloc double[RowScratch.OnStack], 2 * preparation.Widest);
        var values = preparation.TransformRow(row, scratch.Values);
        return !values.IsEmpty && Method.TryRank(Row.Of(values), clusters, distances);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        if (ColumnNames is { } columns)
            writer.Texts("columns", columns);
        if (FillValues is { } fillValues)
            writer.Numbers("fillValues", fillValues);
        if (ranges is not null)
            writer.Object("ranges", ranges.Write);
        writer.Objects("steps", Steps, (step, inner) => step.Write(inner));
        writer.Object("method", Method.Write);
    }
}
