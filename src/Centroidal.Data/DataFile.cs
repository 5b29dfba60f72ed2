namespace Centroidal.Data;

/// <summary>
/// Reads tables and vector files. A file that is absent, damaged or ambiguous causes a
/// <see cref="ClusteringException"/> that gives the cause, the place and the remedy.
/// </summary>
public static class DataFile
{
    /// <summary>Reads a whole file into memory.</summary>
    public static Dataset Read(string path, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new ReadOptions();
        var context = new FitContext(options.Threads, null, cancellationToken);
        var source = Source.FromFile(path, cancellationToken);
        return TableLoader.Load(Formats.Open(source, options, context), options, context);
    }

    /// <summary>Reads a stream to its end, and keeps its bytes so that the table can be written out again.</summary>
    /// <param name="stream">The bytes of a file in any format. It need not seek, and is left open.</param>
    /// <param name="name">What messages call it, such as "standard input".</param>
    /// <param name="options">How to read it.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static Dataset Read(
        Stream stream, string name, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        options ??= new ReadOptions();
        var context = new FitContext(options.Threads, null, cancellationToken);
        var source = Source.FromStream(stream, name, cancellationToken);
        return TableLoader.Load(Formats.Open(source, options, context), options, context);
    }

    /// <summary>Reads centres, one a row. A leading text column holds their names.</summary>
    /// <param name="path">The file.</param>
    /// <param name="columnNames">
    /// The data's features, if it names them. A file whose header has them all is read in their order.
    /// </param>
    public static CentroidFile ReadCentroids(string path, IReadOnlyList<string>? columnNames = null) =>
        CentroidFile.Read(path, columnNames);
}
