namespace Centroidal;

/// <summary>Fitted steps and a method's model: labels rows that are in the data's own units.</summary>
public sealed class PipelineModel : ClusteringModel
{
    internal const string Kind = "pipeline";

    private readonly Preparation preparation;

    internal PipelineModel(Preparation preparation, ClusteringModel method) =>
        (this.preparation, Method) = (preparation, method);

    /// <summary>The columns' names, if the fit was given them.</summary>
    public IReadOnlyList<string>? ColumnNames => preparation.ColumnNames;

    /// <summary>The value that replaces NaN in each column, or null if NaN is an error.</summary>
    public IReadOnlyList<double>? FillValues => preparation.FillValues;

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
        return new PipelineModel(new Preparation(dimensions, columns, fillValues, steps), method);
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
        writer.Objects("steps", Steps, (step, inner) => step.Write(inner));
        writer.Object("method", Method.Write);
    }
}
