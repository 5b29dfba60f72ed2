using System.Text.Json;

namespace Centroidal;

/// <summary>Writes the properties of one object in a model file. Numbers keep every bit.</summary>
internal sealed class ModelWriter(Utf8JsonWriter json)
{
    public void Text(string name, string value) => json.WriteString(name, value);

    public void Number(string name, double value) => json.WriteNumber(name, value);

    public void Flag(string name, bool value) => json.WriteBoolean(name, value);

    public void Texts(string name, IEnumerable<string> values) => List(name, values, json.WriteStringValue);

    public void Numbers(string name, IEnumerable<double> values) => List(name, values, json.WriteNumberValue);

    public void Integers(string name, IEnumerable<int> values) => List(name, values, json.WriteNumberValue);

    /// <summary>Writes rows and their precision, but not their weights.</summary>
    public void Points(string name, Points points) => Object(name, _ =>
    {
        Text("precision", points.IsSingle ? "float32" : "float64");
        if (points.IsSparse)
        {
            Number("dimensions", points.Dimensions);
            Objects("sparseRows", Enumerable.Range(0, points.Count), (row, _) => SparseRow(points, row));
            return;
        }
        json.WritePropertyName("rows");
        Rows(points, mayFlush: true);
    });

    /// <summary>Writes the rows alone, as a list of lists.</summary>
    public void Rows(Points points, bool mayFlush)
    {
        json.WriteStartArray();
        for (var row = 0; row < points.Count; row++)
        {
            json.WriteStartArray();
            for (var column = 0; column < points.Dimensions; column++)
            {
                if (points.IsSingle)
                    json.WriteNumberValue((float)points[row, column]);
                else
                    json.WriteNumberValue(points[row, column]);
            }
            json.WriteEndArray();
            if (mayFlush && json.BytesPending > 1 << 20)
                json.Flush();
        }
        json.WriteEndArray();
    }

    public void Object(string name, Action<ModelWriter> write)
    {
        json.WriteStartObject(name);
        write(this);
        json.WriteEndObject();
    }

    public void Objects<T>(string name, IEnumerable<T> items, Action<T, ModelWriter> write) => List(name, items, item =>
    {
        json.WriteStartObject();
        write(item, this);
        json.WriteEndObject();
    });

    private void SparseRow(Points points, int row)
    {
        var (columns, values) = points.GetSparseRow(row);
        Integers("columns", columns);
        if (points.IsSingle)
            List("values", values, value => json.WriteNumberValue((float)value));
        else
            Numbers("values", values);
        if (json.BytesPending > 1 << 20)
            json.Flush();
    }

    private void List<T>(string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
            write(item);
        json.WriteEndArray();
    }
}
