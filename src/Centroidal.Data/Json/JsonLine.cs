using System.Globalization;
using System.Text.Json;
using System.Text.Unicode;

namespace Centroidal.Data;

/// <summary>
/// Walks the fields of one line of JSON. Nested objects give dotted names; a bare array has the name "". A list of
/// numbers within the items of another list is a field too, with a name such as "data[].embedding".
/// </summary>
internal static class JsonLine
{
    public static readonly Dialect Lines = new(Dialect.None, []) { Quote = Dialect.None };

    /// <summary>Called on a value's first token. It may leave the reader there or on the value's last.</summary>
    public delegate void Visitor(string field, ref Utf8JsonReader value);

    public static void Walk(ReadOnlySpan<byte> line, Table table, long number, Visitor visit)
    {
        try
        {
            if (!Utf8.IsValid(line))
            {
                throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{table.Name}, {table.Place(number)}: the text is not UTF-8. Set {ReadSettings.Encoding}.");
            }
            var reader = new Utf8JsonReader(line);
            reader.Read();
            if (reader.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
                throw new JsonException();
            Walk(null, ref reader, visit);
            // Throws if anything follows the value.
            reader.Read();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var place = error is JsonException { BytePositionInLine: { } position } ? $", byte {position + 1}" : "";
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{table.Name}, {table.Place(number)}{place}: this is not valid JSON Lines. Put one whole object " +
                $"or array on each line, or set {ReadSettings.Format}.", error);
        }
    }

    /// <summary>
    /// The text with the bare words that Python writes made valid: NaN becomes null, and Infinity a string.
    /// </summary>
    /// <returns>Null if the text can stay as it is.</returns>
    public static byte[]? Repaired(ReadOnlySpan<byte> text)
    {
        if (text.IndexOf("NaN"u8) < 0 && text.IndexOf("Infinity"u8) < 0)
            return null;
        var repaired = new List<byte>(text.Length);
        for (int length; !text.IsEmpty; text = text[length..])
        {
            if (text.StartsWith("NaN"u8))
            {
                repaired.AddRange("null"u8);
                length = 3;
            }
            else if (text.StartsWith("Infinity"u8) || text.StartsWith("-Infinity"u8))
            {
                repaired.AddRange([(byte)'"', .. text[..(length = text[0] == '-' ? 9 : 8)], (byte)'"']);
            }
            else
            {
                // A string is passed whole, with its escaped quotes.
                for (length = 1; text[0] == '"' && length < text.Length && text[length++] != '"';)
                    length += text[length - 1] == '\\' && length < text.Length ? 1 : 0;
                repaired.AddRange(text[..length]);
            }
        }
        return [.. repaired];
    }

    /// <summary>The length of the array that the reader is at, if it holds numbers and perhaps nulls; else 0.</summary>
    public static int NumberCount(ref Utf8JsonReader reader)
    {
        int length = 0, numbers = 0, others = 0;
        for (; reader.Read() && reader.TokenType != JsonTokenType.EndArray; length++)
        {
            numbers += reader.TokenType == JsonTokenType.Number ? 1 : 0;
            others += reader.TokenType is JsonTokenType.Number or JsonTokenType.Null ? 0 : 1;
            reader.Skip();
        }
        return numbers > others ? length : 0;
    }

    public static double Number(ReadOnlySpan<byte> token) =>
        FastDoubleParser.Read(token, 0, (byte)'.', out var value) == token.Length
            ? value
            : double.Parse(token, NumberStyles.Float, CultureInfo.InvariantCulture);

    private static void Walk(string? name, ref Utf8JsonReader reader, Visitor visit)
    {
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            var items = reader;
            visit(name ?? "", ref reader);
            reader.Skip();
            if (name is not null && items.TokenType == JsonTokenType.StartArray)
                VisitInnerLists(name, ref items, visit);
            return;
        }
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var field = name is null ? reader.GetString() : $"{name}.{reader.GetString()}";
            reader.Read();
            Walk(field, ref reader, visit);
        }
    }

    /// <summary>Visits the lists of two or more numbers at any depth within an array of objects or arrays.</summary>
    private static void VisitInnerLists(string name, ref Utf8JsonReader array, Visitor visit)
    {
        while (array.Read() && array.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
        {
            Walk(name + "[]", ref array, (string field, ref Utf8JsonReader value) =>
            {
                var probe = value;
                if (value.TokenType == JsonTokenType.StartArray && NumberCount(ref probe) > 1)
                    visit(field, ref value);
            });
        }
    }
}
