using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace Centroidal.Data;

/// <summary>
/// The second schema that Arrow and pandas keep in a Parquet file, as base64. It holds what Parquet's own cannot: time
/// zones, durations and categories. Readers pass over one that does not list every column.
/// </summary>
internal static class ArrowSchema
{
    public const string Key = "ARROW:schema";

    /// <returns>The schema with the table's added columns, or null if it has a type that the library lacks.</returns>
    public static string? TryExtend(string stored, LabelledTable table)
    {
        try
        {
            using var reader = new ArrowStreamReader(Convert.FromBase64String(stored));
            var added = table.AddedNames.Select((name, i) =>
                new Field(name, i < table.LabelCount ? Int32Type.Default : DoubleType.Default, nullable: true));
            var bytes = new MemoryStream();
            var schema = new Schema([.. reader.Schema.FieldsList, .. added], reader.Schema.Metadata);
            using var writer = new ArrowStreamWriter(bytes, schema);
            writer.WriteStart();
            return Convert.ToBase64String(bytes.ToArray());
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }
}
