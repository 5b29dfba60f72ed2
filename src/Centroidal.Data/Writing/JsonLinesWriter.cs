using System.Text.Encodings.Web;
using System.Text.Json;

namespace Centroidal.Data;

/// <summary>Writes a table with one object a line. Lines that were JSON objects keep their nesting.</summary>
internal static class JsonLinesWriter
{
    public static void Write(Stream stream, LabelledTable table)
    {
        var (first, cellOf) = (table.First, table.TypedCells());
        var (start, length) = first.Vector?.GetOffsetAndLength(first.Width) ?? (-1, 0);
        var line = new System.Buffers.ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        foreach (var (row, added) in table.LabelledRows())
        {
            var original = first is JsonLinesTable { Header: not null } ? JsonLinesTable.LineOf(row).Trim(" \t"u8) : [];
            var isObject = original is [(byte)'{', ..] && original.Contains((byte)':');
            json.WriteStartObject();
            for (var column = 0; !isObject && column < first.Width; column++)
            {
                if (column == start)
                    json.WriteStartArray(first.VectorName!);
                else if (column < start || column >= start + length)
                    json.WritePropertyName(first.Columns[column]);
                WriteValue(json, cellOf(row, column));
                if (column == start + length - 1)
                    json.WriteEndArray();
            }
            foreach (var (name, cell) in table.AddedNames.Zip(added))
            {
                json.WritePropertyName(name);
                WriteValue(json, cell);
            }
            json.WriteEndObject();
            json.Flush();
            stream.Write(isObject ? [.. original[..^1], (byte)',', .. line.WrittenSpan[1..]] : line.WrittenSpan);
            stream.WriteByte((byte)'\n');
            json.Reset();
            line.ResetWrittenCount();
        }
    }

    private static void WriteValue(Utf8JsonWriter json, object? cell)
    {
        if (cell is null or double.NaN or float.NaN)
            json.WriteNullValue();
        else if (cell is bool truth)
            json.WriteBooleanValue(truth);
        else if (cell is int or long || (cell is float or double && double.IsFinite(Convert.ToDouble(cell, null))))
            json.WriteRawValue(ExternalReader.Text(cell), skipInputValidation: true);
        else
            json.WriteStringValue(ExternalReader.Text(cell));
    }
}
