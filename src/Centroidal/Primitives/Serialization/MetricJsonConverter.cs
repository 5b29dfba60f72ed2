using System.Text.Json;
using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>Writes and reads a <see cref="Metric"/> as its name. The serializer finds it without being told.</summary>
public sealed class MetricJsonConverter : JsonConverter<Metric>
{
    /// <inheritdoc/>
    public override Metric Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return reader.TokenType == JsonTokenType.String
                ? Metric.Parse(reader.GetString()!)
                : throw new JsonException("A metric must be a name, such as \"cosine\".");
        }
        catch (ClusteringException error)
        {
            throw new JsonException(error.Message, error);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Metric value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WriteStringValue(value.ToString());
    }
}
