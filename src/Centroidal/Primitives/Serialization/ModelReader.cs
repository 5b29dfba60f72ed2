using System.Text.Json;

namespace Centroidal;

/// <summary>
/// Reads what <see cref="ModelWriter"/> wrote. Anything amiss is an <see cref="InvalidDataException"/> naming its
/// place.
/// </summary>
internal sealed class ModelReader(JsonElement element, string place)
{
    public bool Has(string name) => element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out _);

    public string Text(string name) => Object(name).AsText();

    public double Number(string name) => Object(name).AsNumber();

    public int Integer(string name) => Object(name).AsInteger();

    public bool Flag(string name) => Object(name).AsFlag();

    public string[] Texts(string name) => [.. Objects(name).Select(item => item.AsText())];

    public double[] Numbers(string name) => [.. Objects(name).Select(item => item.AsNumber())];

    public int[] Integers(string name) => [.. Objects(name).Select(item => item.AsInteger())];

    /// <summary>At least one row, of finite values.</summary>
    public Points Points(string name)
    {
        var source = Object(name);
        var single = source.Text("precision") switch
        {
            "float32" => true,
            "float64" => false,
            _ => throw source.Damaged("has a precision other than float32 and float64"),
        };
        return source.Has("sparseRows") ? source.AsSparsePoints(single) : source.Object("rows").AsPoints(single);
    }

    /// <summary>This list of lists as rows, of which there is at least one.</summary>
    public Points AsPoints(bool single)
    {
        ModelReader[] rows = [.. Items()];
        var dimensions = rows.Length == 0 ? 0 : rows[0].Length();
        if (dimensions == 0)
            throw Damaged("holds no values");
        if (Array.Find(rows, row => row.Length() != dimensions) is { } ragged)
            throw ragged.Damaged($"does not have {dimensions} values like the first row");
        var points = Centroidal.Points.Allocate(rows.Length, dimensions, single);
        for (var row = 0; row < rows.Length; row++)
            points.WriteRow(row, rows[row].AsRow(single));
        return points;
    }

    public ModelReader Object(string name)
    {
        var path = place.Length == 0 ? name : $"{place}.{name}";
        return Has(name)
            ? new ModelReader(element.GetProperty(name), path)
            : throw new InvalidDataException($"'{path}' is missing");
    }

    public IEnumerable<ModelReader> Objects(string name) => Object(name).Items();

    /// <summary>An error about this object, such as "has 3 names for 4 centres".</summary>
    public InvalidDataException Damaged(string complaint) => new($"'{place}' {complaint}");

    private int Length() =>
        element.ValueKind == JsonValueKind.Array ? element.GetArrayLength() : throw Damaged("is not a list");

    private IEnumerable<ModelReader> Items() => Length() == 0
        ? []
        : element.EnumerateArray().Select((item, index) => new ModelReader(item, $"{place}[{index}]"));

    private Points AsSparsePoints(bool single)
    {
        var dimensions = Integer("dimensions");
        SparseVector[] rows = [.. Objects("sparseRows").Select(row => row.AsSparseRow(dimensions, single))];
        return rows.Length > 0 && dimensions is > 0 and <= Centroidal.Points.MaxSparseDimensions
            ? Centroidal.Points.OfVectors(rows, dimensions, single)
            : throw Damaged("has no rows, or a number of dimensions that cannot be used");
    }

    private SparseVector AsSparseRow(int dimensions, bool single)
    {
        var (columns, values) = (Integers("columns"), Object("values"));
        if (values.Length() != columns.Length)
            throw Damaged("does not have a value for each of its columns");
        for (var i = 0; i < columns.Length; i++)
        {
            if (columns[i] <= (i == 0 ? -1 : columns[i - 1]) || columns[i] >= dimensions)
                throw Damaged($"does not have rising columns from 0 to {dimensions - 1}");
        }
        return new SparseVector(columns, values.AsRow(single));
    }

    private double[] AsRow(bool single) => [.. element.EnumerateArray().Select(item =>
        item.ValueKind == JsonValueKind.Number
        && (single ? item.GetSingle() : item.GetDouble()) is var value && double.IsFinite(value)
            ? value
            : throw Damaged("holds something other than a finite number"))];

    private string AsText() =>
        element.ValueKind == JsonValueKind.String ? element.GetString()! : throw Damaged("is not text");

    private bool AsFlag() => element.ValueKind is JsonValueKind.True or JsonValueKind.False
        ? element.GetBoolean()
        : throw Damaged("is neither true nor false");

    private double AsNumber() =>
        element.ValueKind == JsonValueKind.Number && element.GetDouble() is var value && double.IsFinite(value)
            ? value
            : throw Damaged("is not a finite number");

    private int AsInteger() => element.ValueKind == JsonValueKind.Number && element.TryGetInt32(out var value)
        ? value
        : throw Damaged("is not a whole number");
}
