using System.Collections;
using System.Text.Json;

namespace Centroidal.Cli;

/// <summary>
/// The keys and values of a JSON object, in order. A value is a number, text, a boolean, null, a list of those, or
/// another such object.
/// </summary>
internal sealed class Facts
{
    private readonly List<string> keys = [];
    private readonly List<object?> values = [];

    public object? this[string key] => keys.IndexOf(key) is >= 0 and var index ? values[index] : null;

    /// <summary>Adds a key, or replaces its value where it stands.</summary>
    public Facts Add(string key, object? value)
    {
        if (keys.IndexOf(key) is >= 0 and var index)
        {
            values[index] = value;
            return this;
        }
        keys.Add(key);
        values.Add(value);
        return this;
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        for (var i = 0; i < keys.Count; i++)
        {
            json.WritePropertyName(keys[i]);
            Write(json, values[i]);
        }
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null or double.NaN or double.PositiveInfinity or double.NegativeInfinity:
                json.WriteNullValue();
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int number:
                json.WriteNumberValue(number);
                break;
            case long number:
                json.WriteNumberValue(number);
                break;
            case double number:
                json.WriteNumberValue(number);
                break;
            case Facts facts:
                facts.Write(json);
                break;
            default:
                json.WriteStartArray();
                foreach (var item in (IEnumerable)value)
                    Write(json, item);
                json.WriteEndArray();
                break;
        }
    }
}
