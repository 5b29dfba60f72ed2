using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;
using DataType = Onnx.TensorProto.Types.DataType;

namespace Centroidal.Onnx;

/// <summary>Builds an ONNX graph. A value is known by its name, which the method that adds it returns.</summary>
internal sealed class Graph(string name)
{
    /// <summary>Protocol Buffers holds 2 GB in a message. This leaves room for the nodes and the metadata.</summary>
    private const long MaxConstantBytes = 2_000_000_000;

    private int values;
    private long constantBytes;

    public GraphProto Proto { get; } = new() { Name = name };

    public static AttributeProto Attribute(string name, long value) =>
        new() { Name = name, Type = AttributeType.Int, I = value };

    public static AttributeProto Attribute(string name, long[] values) =>
        new() { Name = name, Type = AttributeType.Ints, Ints = { values } };

    public static AttributeProto Attribute(string name, Graph body) =>
        new() { Name = name, Type = AttributeType.Graph, G = body.Proto };

    public static double[][] RowsOf(Points points) => [.. Enumerable.Range(0, points.Count).Select(points.GetRow)];

    /// <summary>Declares an input. Null in the shape is the number of rows, which each run chooses.</summary>
    public string Input(string name, DataType type, params int?[] shape)
    {
        Proto.Input.Add(Describe(name, type, shape));
        return name;
    }

    /// <summary>Gives a value out under a name, converted to the type.</summary>
    public void Output(string name, string value, DataType type, params int?[] shape)
    {
        AddNode(name, "Cast", [value], [Attribute("to", (long)type)]);
        Proto.Output.Add(Describe(name, type, shape));
    }

    public string Add(string operation, params string[] inputs) => Add(operation, inputs, []);

    public string Add(string operation, string[] inputs, params AttributeProto[] attributes) =>
        AddNode(NextName(operation), operation, inputs, attributes);

    public string Cast(string value, DataType type) => Add("Cast", [value], Attribute("to", (long)type));

    /// <summary>Each row's sum, as a vector.</summary>
    public string SumRows(string matrix) => Add("ReduceSum", [matrix, Indices([1])], Attribute("keepdims", 0));

    /// <summary>Each row's squared length, as a column or else a vector.</summary>
    public string SumSquares(string matrix, bool asColumn = true) =>
        Add("ReduceSumSquare", [matrix], Attribute("axes", [1]), Attribute("keepdims", asColumn ? 1 : 0));

    /// <summary>Each row over its length. A row of zeros stays as it is.</summary>
    public string Directions(string rows) =>
        Add("Div", rows, Add("Max", Add("Sqrt", SumSquares(rows)), Number(1e-300)));

    public string Integer(long value) => Constant([value], DataType.Int64, []);

    public string Indices(long[] values) => Constant<long>(values, DataType.Int64, [values.Length]);

    public string Number(double value) => Constant([value], DataType.Double, []);

    public string Vector(ReadOnlySpan<double> values) => Constant(values, DataType.Double, [values.Length]);

    public string Matrix(double[][] rows)
    {
        var width = rows[0].Length;
        RequireRoom((long)rows.Length * width * sizeof(double));
        var cells = new double[rows.Length * width];
        for (var row = 0; row < rows.Length; row++)
            rows[row].CopyTo(cells, row * width);
        return Constant<double>(cells, DataType.Double, [rows.Length, width]);
    }

    private static ValueInfoProto Describe(string name, DataType type, int?[] shape)
    {
        var axes = shape.Select(size => size is { } known
            ? new TensorShapeProto.Types.Dimension { DimValue = known }
            : new TensorShapeProto.Types.Dimension { DimParam = "rows" });
        var tensor = new TypeProto.Types.Tensor { ElemType = (int)type, Shape = new() { Dim = { axes } } };
        return new ValueInfoProto { Name = name, Type = new TypeProto { TensorType = tensor } };
    }

    private string AddNode(string output, string operation, string[] inputs, AttributeProto[] attributes)
    {
        Proto.Node.Add(new NodeProto
        {
            Name = output,
            OpType = operation,
            Input = { inputs },
            Output = { output },
            Attribute = { attributes },
        });
        return output;
    }

    // ONNX's raw data is little-endian, as are the platforms that .NET supports.
    private string Constant<T>(ReadOnlySpan<T> cells, DataType type, long[] shape) where T : struct
    {
        var bytes = MemoryMarshal.AsBytes(cells);
        RequireRoom(bytes.Length);
        constantBytes += bytes.Length;
        var tensor = new TensorProto
        {
            Name = NextName("Constant"),
            DataType = (int)type,
            Dims = { shape },
            RawData = ByteString.CopyFrom(bytes),
        };
        Proto.Initializer.Add(tensor);
        return tensor.Name;
    }

    private void RequireRoom(long bytes)
    {
        if (constantBytes + bytes > MaxConstantBytes)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                "The model needs more than the 2 GB that an ONNX file holds. Use fewer clusters or dimensions.");
        }
    }

    private string NextName(string kind) => $"{name}_{kind}_{values++}";
}
