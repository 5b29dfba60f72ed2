using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>
/// Rows read in place from a memory-mapped file. Dispose them once no fit, prediction or span uses them.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
[JsonConverter(typeof(PointsJsonConverter))]
public sealed class MappedPoints<T> : Points<T>, IDisposable
{
    private readonly FileMapping mapping;

    internal MappedPoints(FileMapping mapping, int count, int dimensions)
        : base(Storage.Of(mapping), count, dimensions) => this.mapping = mapping;

    /// <summary>Releases the file.</summary>
    public void Dispose() => mapping.Dispose();
}
