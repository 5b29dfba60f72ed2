using System.Globalization;
using DataType = Onnx.TensorProto.Types.DataType;

namespace Centroidal.Onnx;

/// <summary>The nodes that measure a float64 matrix of rows against a model's centres, and pick the nearest.</summary>
internal static class CentroidNodes
{
    /// <summary>A label for each row, and the distances as the model defines them.</summary>
    public static (string Labels, string Distances) Add(Graph graph, string rows, KMeansModel model)
    {
        var distances = Distances(graph, rows, Graph.RowsOf(model.Centroids), model.Metric);
        var nearest = graph.Add("ArgMin", [distances], Graph.Attribute("axis", 1), Graph.Attribute("keepdims", 0));

        // A graph cannot throw, so a row that the model would refuse is labelled -1. No comparison with NaN holds.
        var squaredLengths = graph.SumSquares(rows, asColumn: false);
        var usable = graph.Add("Less", squaredLengths, graph.Number(double.PositiveInfinity));
        if (model.Metric == Metric.Cosine)
            usable = graph.Add("And", usable, graph.Add("Greater", squaredLengths, graph.Number(0)));
        return (graph.Add("Where", usable, nearest, graph.Integer(-1)), distances);
    }

    private static string Distances(Graph graph, string rows, double[][] centres, Metric metric) =>
        metric.ToString().Split(':') switch
        {
            ["euclidean"] => graph.Add("Sqrt", SquaredDistances(graph, rows, centres)),
            // Between unit vectors, the squared distance is twice 1 - cos.
            ["cosine"] => graph.Add(
                "Div", SquaredDistances(graph, graph.Directions(rows), Array.ConvertAll(centres, Direction)),
                graph.Number(2)),
            ["dot"] => Products(graph, rows, centres, -1),
            ["manhattan"] => PowerSums(graph, rows, centres, 1),
            ["minkowski", var text] when double.Parse(text, CultureInfo.InvariantCulture) is var p =>
                graph.Add("Pow", PowerSums(graph, rows, centres, p), graph.Number(1 / p)),
            _ => throw new ClusteringException(DiagnosticCode.Unsupported,
                $"The {metric} metric cannot be written as ONNX. Label rows with Centroidal itself."),
        };

    /// <summary>
    /// |x - c|^2 = |x|^2 - 2 x.c + |c|^2, which is one matrix product. Its rounding error grows with |x|^2 and |c|^2,
    /// so both are first measured from the centres' median, which neither an offset nor one far centre can spoil.
    /// </summary>
    private static string SquaredDistances(Graph graph, string rows, double[][] centres)
    {
        double[] origin = [.. Enumerable.Range(0, centres[0].Length).Select(column =>
            centres.Select(centre => centre[column]).Order().ElementAt(centres.Length / 2))];
        centres = Array.ConvertAll(centres, centre => centre.Zip(origin, (value, zero) => value - zero).ToArray());
        rows = graph.Add("Sub", rows, graph.Vector(origin));
        var scores = graph.Add(
            "Add", Products(graph, rows, centres, -2), graph.Vector(Array.ConvertAll(centres, SquaredLength)));
        // Rounding can leave a row that lies on a centre just below 0.
        return graph.Add("Abs", graph.Add("Add", scores, graph.SumSquares(rows)));
    }

    private static string Products(Graph graph, string rows, double[][] centres, double factor) => graph.Add(
        "Gemm", [rows, graph.Matrix(Array.ConvertAll(centres, centre => Scaled(centre, factor)))],
        Graph.Attribute("transB", 1));

    /// <summary>
    /// The sums of |x - c|^p. A loop takes one centre at a time, so that rows x clusters x dimensions is never held.
    /// </summary>
    private static string PowerSums(Graph graph, string rows, double[][] centres, double p)
    {
        var body = new Graph("each");
        var gaps = body.Add("Abs", body.Add("Sub", rows, body.Input("centre", DataType.Double, centres[0].Length)));
        var powers = p == 1 ? gaps : body.Add("Pow", gaps, body.Number(p));
        body.Output("sums", body.SumRows(powers), DataType.Double, [null]);
        return graph.Add("Transpose", graph.Add(
            "Scan", [graph.Matrix(centres)], Graph.Attribute("body", body), Graph.Attribute("num_scan_inputs", 1)));
    }

    private static double SquaredLength(double[] vector) => vector.Sum(value => value * value);

    private static double[] Scaled(double[] vector, double factor) => Array.ConvertAll(vector, value => value * factor);

    private static double[] Direction(double[] vector) => Scaled(vector, 1 / Math.Sqrt(SquaredLength(vector)));
}
