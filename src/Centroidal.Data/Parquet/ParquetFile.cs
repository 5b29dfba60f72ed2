namespace Centroidal.Data;

/// <summary>An open Parquet file, for one thread to decode columns from.</summary>
internal abstract class ParquetFile : IDisposable
{
    /// <summary>The leaves of the schema, in order.</summary>
    public abstract ParquetField[] Fields { get; }

    public abstract int GroupCount { get; }

    public static ParquetFile Open(Source source, bool native) =>
        native ? new NativeParquetFile(source) : new ManagedParquetFile(source);

    /// <summary>What the footer claims about a row group: its rows, and the chunk of each field.</summary>
    public abstract (long Rows, Chunk[] Chunks) Describe(int group);

    public abstract ParquetColumn Read(int group, int field);

    public abstract void Dispose();

    /// <param name="Entries">The values and nulls.</param>
    /// <param name="StoredBytes">The size in the file.</param>
    /// <param name="ExpandedBytes">The size once it is decompressed.</param>
    /// <param name="IsDoubtful">Whether it has an encoding that this reader is known to get wrong at times.</param>
    internal sealed record Chunk(long Entries, long StoredBytes, long ExpandedBytes, bool IsDoubtful = false);
}

/// <summary>A leaf of a Parquet schema.</summary>
/// <param name="Path">The names from the root down.</param>
/// <param name="Type">The type that its values are decoded to.</param>
/// <param name="Depth">How many lists it lies within.</param>
internal sealed record ParquetField(IEnumerable<string> Path, Type Type, int Depth)
{
    /// <summary>The path without the levels that Parquet puts inside a list.</summary>
    public string Name { get; } = string.Join('.', Path.Where((part, level) =>
        level == 0 || Depth == 0 || part is not ("list" or "element" or "item" or "array" or "bag")));

    public bool HoldsNumbers => Type.GetTypeCode(Type) is >= TypeCode.SByte and <= TypeCode.Decimal;

    public bool FitsSingle => Type.GetTypeCode(Type) is (>= TypeCode.SByte and <= TypeCode.UInt16) or TypeCode.Single;
}
