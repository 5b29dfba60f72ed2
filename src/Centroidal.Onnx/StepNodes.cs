using DataType = Onnx.TensorProto.Types.DataType;

namespace Centroidal.Onnx;

/// <summary>The nodes that fill missing values and apply a pipeline's steps to a float64 matrix of rows.</summary>
internal static class StepNodes
{
    public static string Add(Graph graph, string rows, PipelineModel pipeline)
    {
        if (pipeline.FillValues is { } fill)
            rows = graph.Add("Where", graph.Add("IsNaN", rows), graph.Vector([.. fill]), rows);
        for (var i = 0; i < pipeline.Steps.Count; i++)
        {
            rows = Add(graph, rows, pipeline.Steps[i]) ?? throw new ClusteringException(DiagnosticCode.Unsupported,
                $"Step {i + 1} of the model, {Describe(pipeline.Steps[i])}, cannot be written as ONNX. " +
                "Prepare those columns before the fit, or label rows with Centroidal itself.");
        }
        return rows;
    }

    /// <summary>The step's result, or null for a step that has no nodes here.</summary>
    private static string? Add(Graph graph, string rows, FittedStep step) => step switch
    {
        Scaler { Scaling: Scaling.Unit } => graph.Directions(rows),
        Scaler { Scaling: Scaling.Standard or Scaling.MinMax or Scaling.Center or Scaling.Robust } scaler => graph.Add(
            "Div", graph.Add("Sub", rows, graph.Vector(scaler.Offsets.AsSpan())),
            graph.Vector(scaler.Divisors.AsSpan())),
        Pca pca => graph.Add(
            "Gemm",
            [graph.Add("Sub", rows, graph.Vector(pca.Mean.AsSpan())), graph.Matrix(Graph.RowsOf(pca.Components))],
            Graph.Attribute("transB", 1)),
        LogScaler log => Logarithms(graph, rows, [.. log.Scales]),
        OneHotEncoder encoder => Indicators(graph, rows, encoder),
        _ => null,
    };

    /// <summary>sign(x) ln(1 + |x| / scale), in the columns whose scale is above 0.</summary>
    private static string Logarithms(Graph graph, string rows, double[] scales)
    {
        var divisors = graph.Vector(scales);
        var ratios = graph.Add("Div", graph.Add("Abs", rows), divisors);
        var sizes = graph.Add("Log", graph.Add("Add", ratios, graph.Number(1)));
        return graph.Add(
            "Where", graph.Add("Greater", divisors, graph.Number(0)), graph.Add("Mul", graph.Add("Sign", rows), sizes),
            rows);
    }

    /// <summary>
    /// Copies each code once for every value of its column, and compares the copies with those values. Anything but a
    /// code gives NaN.
    /// </summary>
    private static string Indicators(Graph graph, string rows, OneHotEncoder encoder)
    {
        var numbers = encoder.InputDimensions - encoder.Weights.Length;
        var outputs = Enumerable.Range(0, numbers).Select(column => new Indicator(column, -1, 0, 0, 0)).ToList();
        foreach (var (column, weight) in encoder.Weights.Index())
        {
            var shares = encoder.SharesOf(column);
            outputs.AddRange(shares.Select((share, code) =>
                new Indicator(numbers + column, code, shares.Length - 1, weight, weight * share)));
        }

        var copies = graph.Add(
            "Gather", [rows, graph.Indices([.. outputs.Select(output => output.Source)])], Graph.Attribute("axis", 1));
        var (codes, weights, unknown) = (Each(output => output.Code), Each(output => output.Weight), graph.Number(-1));
        var known = graph.Add("Where", graph.Add("Equal", copies, codes), weights, graph.Number(0));
        var values = graph.Add("Where", graph.Add("Equal", copies, unknown), Each(output => output.Mean), known);
        var clamped = graph.Add("Min", graph.Add("Max", copies, unknown), Each(output => output.LastCode));
        var isCode = graph.Add("Equal", copies, graph.Cast(graph.Cast(clamped, DataType.Int64), DataType.Double));
        values = graph.Add("Where", isCode, values, graph.Number(double.NaN));
        return graph.Add("Where", graph.Add("Equal", codes, unknown), copies, values);

        string Each(Func<Indicator, double> part) => graph.Vector([.. outputs.Select(part)]);
    }

    private static string Describe(FittedStep step) =>
        step is Scaler scaler ? $"the {scaler.Scaling} scaling" : $"a {step.GetType().Name}";

    /// <summary>One output of a one-hot step. The code -1 marks a numeric column, which passes through.</summary>
    private sealed record Indicator(int Source, int Code, int LastCode, double Weight, double Mean);
}
