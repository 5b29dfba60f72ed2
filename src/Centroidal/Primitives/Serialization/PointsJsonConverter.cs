using System.Text.Json;
using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>
/// Writes <see cref="Points"/> as a list of rows, without their weights, and reads such a list: as floats for a
/// <see cref="Points{T}"/> of them, and otherwise as doubles. The serializer finds it without being told.
/// </summary>
public sealed class PointsJsonConverter : JsonConverterFactory
{
    /// <inheritdoc/>
    public override bool CanConvert(Type typeToConvert) => typeof(Points).IsAssignableFrom(typeToConvert);

    /// <inheritdoc/>
    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
        typeToConvert == typeof(Points<float>) ? new Rows<Points<float>>()
        : typeToConvert == typeof(Points<double>) ? new Rows<Points<double>>()
        : typeToConvert == typeof(MappedPoints<float>) ? new Rows<MappedPoints<float>>()
        : typeToConvert == typeof(MappedPoints<double>) ? new Rows<MappedPoints<double>>()
        : new Rows<Points>();

    private sealed class Rows<TPoints> : JsonConverter<TPoints> where TPoints : Points
    {
        public override TPoints Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            using var document = JsonDocument.ParseValue(ref reader);
            var (list, single) = (document.RootElement, typeof(TPoints) == typeof(Points<float>));
            try
            {
                var points = list.ValueKind == JsonValueKind.Array && list.GetArrayLength() == 0
                    ? Points.Allocate(0, 0, single)
                    : new ModelReader(list, "rows").AsPoints(single);
                return points as TPoints ?? throw new JsonException("Mapped points cannot be read. Use Points.");
            }
            catch (InvalidDataException error)
            {
                throw new JsonException(
                    $"Points must be lists of numbers of one length, as in [[1, 2], [3, 4]], but {error.Message}.", error);
            }
        }

        public override void Write(Utf8JsonWriter writer, TPoints value, JsonSerializerOptions options) =>
            new ModelWriter(writer).Rows(value, mayFlush: false);
    }
}
