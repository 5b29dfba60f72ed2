using System.Buffers.Binary;
using System.Text.Json;

namespace Centroidal.Data;

/// <summary>
/// The start of a .safetensors file: the header's length in eight bytes, and then JSON that gives each tensor's type,
/// shape and range of bytes.
/// </summary>
internal static class SafetensorsHeader
{
    private const int LongestHeader = 16 << 20;

    public static ArrayLayout Read(Source source, ReadOptions options)
    {
        var length = source.Length < 8 ? 0 : BinaryPrimitives.ReadInt64LittleEndian(source.Head(8));
        if (length is < 2 or > LongestHeader || length > source.Length - 8)
            throw Damaged(source, null);
        try
        {
            using var header = JsonDocument.Parse(source.Head(8 + (int)length).AsMemory(8));
            var tensors = header.RootElement.EnumerateObject().Where(tensor => tensor.Name != "__metadata__").ToList();
            var chosen = tensors[NamedParts.Choose(source.Name, "tensor", tensors.ConvertAll(tensor => tensor.Name),
                options.Field, index => tensors[index].Value.GetProperty("shape").GetArrayLength() > 1)].Value;
            var (shape, range) = (Counts(chosen.GetProperty("shape")), Counts(chosen.GetProperty("data_offsets")));
            if (range is not [var start, var end] || start > end || end > source.Length - 8 - length)
                throw Damaged(source, null);
            var type = TypeOf(chosen.GetProperty("dtype").ToString(), source);
            return new ArrayLayout(
                source, DataFormat.Safetensors, type, shape, 8 + length + start, columnMajor: false, end - start,
                ArraySets.AreWanted(options));
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw Damaged(source, error);
        }
    }

    private static long[] Counts(JsonElement list) =>
        [.. list.EnumerateArray().Select(item => item.GetInt64() < 0 ? throw new JsonException() : item.GetInt64())];

    private static ElementType TypeOf(string name, Source source) => name switch
    {
        "BF16" => new ElementType('f', 2, false) { IsBrainFloat = true },
        "BOOL" => new ElementType('b', 1, false),
        ['F' or 'I' or 'U', .. var bits] when bits is "16" or "32" or "64" || name is "I8" or "U8" =>
            new ElementType(char.ToLowerInvariant(name[0]), int.Parse(bits, null) / 8, false),
        _ => throw new ClusteringException(DiagnosticCode.UnreadableFile,
            $"{source.Name} holds values of type {Wording.Quote(name)}, which is not read. Save them as float32."),
    };

    private static ClusteringException Damaged(Source source, Exception? error) => new(DiagnosticCode.UnreadableFile,
        $"{source.Name} has no valid safetensors header. It is truncated, damaged or in another format.", error);
}
