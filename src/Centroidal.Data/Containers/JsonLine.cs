using System.Globalization;
using System.Text.Json;
using System.Text.Unicode;

namespace Centroidal.Data;

/// <summary>
/// Walks the fields of one line of JSON. Nested objects give dotted names; a bare array has the name "".
/// </summary>
internal static class JsonLine
{
    public static readonly Dialect Lines = new(Dialect.None, []) { HasQuotes = false };

    /// <summary>Called on a value's first token. It may leave the reader there or on the value's last.</summary>
    public delegate void Visitor(string field, ref Utf8JsonReader value);

    public static void Walk(RecordReader line, string file, Visitor visit)
    {
        try
        {
            if (!Utf8.IsValid(line.Record))
            {
                throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{file}, line {line.Line}: the text is not UTF-8. Set {ReadSettings.Encoding}.");
            }
            var reader = new Utf8JsonReader(line.Record);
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
                $"{file}, line {line.Line}{place}: this is not valid JSON Lines. Put one whole object or array on " +
                $"each line, with null for a missing number, or set {ReadSettings.Format}.", error);
        }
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
            visit(name ?? "", ref reader);
            reader.Skip();
            return;
        }
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var field = name is null ? reader.GetString() : $"{name}.{reader.GetString()}";
            reader.Read();
            Walk(field, ref reader, visit);
        }
    }
}
