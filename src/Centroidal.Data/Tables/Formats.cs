using System.Buffers.Binary;

namespace Centroidal.Data;

/// <summary>Tells a file's format by its first bytes, and opens it.</summary>
internal static class Formats
{
    public static Table Open(Source source, ReadOptions options, FitContext context)
    {
        if (options.Missing is < MissingCells.Error or > MissingCells.Mean)
            Require.Defined(options.Missing, "The way to treat missing cells");
        Require.Unset(
            options.FillValues is not null && options.Missing != MissingCells.Mean, nameof(options.FillValues),
            "unless missing cells are filled with means");
        if (source.Length == 0)
            throw new ClusteringException($"{source.Name} is empty. Check that it was saved or exported in full.");
        var head = source.Head(4096);
        var format = options.Format ?? Detect(source, head, options);
        RefuseIdleOptions(source.Name, format, options);
        return format switch
        {
            DataFormat.Csv => new DelimitedTable(TextEncoding.ToUtf8(source, head, options, context), options, context),
            DataFormat.Npy => new ArrayTable(source, NpyHeader.Read(source), context),
            DataFormat.Idx => new ArrayTable(source, ArrayLayout.OfIdx(source, head), context),
            DataFormat.Fvecs => new ArrayTable(source, ArrayLayout.OfFvecs(source, head), context),
            _ => OpenWithLibrary(source, head, format, options, context),
        };
    }

    /// <summary>Apart from <see cref="Open"/>, so that compiling that loads none of these formats' libraries.</summary>
    private static Table OpenWithLibrary(
        Source source, byte[] head, DataFormat format, ReadOptions options, FitContext context) =>
        format switch
        {
            DataFormat.Jsonl => JsonLinesTable.Open(TextEncoding.ToUtf8(source, head, options, context), options, context),
            DataFormat.Excel => Workbook.Open(source, options, context),
            DataFormat.Parquet => ParquetTable.Open(source, options, context),
            _ => throw new ClusteringException($"{format} is not a format. Use one of DataFormat's values."),
        };

    private static DataFormat Detect(Source source, ReadOnlySpan<byte> head, ReadOptions options)
    {
        var name = source.Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? source.Name[..^3] : source.Name;
        var extension = Path.GetExtension(name).ToLowerInvariant();
        if (head.StartsWith(NpyHeader.Magic) || extension == ".npy")
            return DataFormat.Npy;
        if (extension == ".fvecs")
            return DataFormat.Fvecs;
        if (extension == ".parquet" || (head.StartsWith("PAR1"u8) && head is [_, _, _, _, 0x15, ..]))
            return DataFormat.Parquet;
        if (head is [0, 0, 8 or 9 or (>= 0x0B and <= 0x0E), > 0, ..])
            return DataFormat.Idx;
        if (Unsupported(head, extension) is { } advice)
            throw new ClusteringException($"{source.Name} is {advice}.");
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            return DataFormat.Excel;
        if (head.Length >= 8 && BinaryPrimitives.ReadInt32LittleEndian(head) is > 0 and < 1 << 16 and var length
            && source.Length % (4 + (4L * length)) == 0 && options.Encoding is null && !TextEncoding.IsWide(head))
        {
            return DataFormat.Fvecs;
        }
        return extension is ".jsonl" or ".ndjson" or ".json" || StartsLikeJson(head)
            ? DataFormat.Jsonl
            : DataFormat.Csv;
    }

    private static bool StartsLikeJson(ReadOnlySpan<byte> head)
    {
        var text = (head is [0xEF, 0xBB, 0xBF, ..] ? head[3..] : head).TrimStart(" \t\r\n"u8);
        if (text is not [(byte)'{' or (byte)'[', .. var rest])
            return false;
        return rest.TrimStart(" \t\r\n"u8) is [var next, ..]
            && (text[0] == '{' ? next == '"' : (char)next is '-' or '[' or '{' or (>= '0' and <= '9'));
    }

    private static string? Unsupported(ReadOnlySpan<byte> head, string extension) => head switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] when extension == ".npz" => "a NumPy archive. Save one array with numpy.save",
        [(byte)'P', (byte)'K', 3, 4, ..] when extension == ".zip" => "a zip archive. Unpack it first",
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] or [0xFD, 0x37, 0x7A, 0x58, ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..] or [0x1F, 0x8B, ..] =>
            "compressed by something other than one gzip. Decompress it first",
        [(byte)'{', ..] when head[..Math.Min(head.Length, 48)].IndexOf("\"centroidal-model\""u8) >= 0 =>
            "a saved model, not a table. Label rows with it through predict; to start from a fit's centres, save " +
            "them with --centroids",
        _ when extension is ".ivecs" or ".bvecs" => "a file of integer vectors. Save it as .fvecs or .npy",
        _ => null,
    };

    /// <summary>
    /// An override that the format has no use for is a misunderstanding, which the user should hear of.
    /// </summary>
    private static void RefuseIdleOptions(string name, DataFormat format, ReadOptions options)
    {
        var isSheet = format is DataFormat.Csv or DataFormat.Excel;
        var idle = options switch
        {
            { Sheet: not null } when format != DataFormat.Excel => "--sheet",
            { Field: not null } when format is not (DataFormat.Jsonl or DataFormat.Parquet) => "--field",
            { Encoding: not null } when format is not (DataFormat.Csv or DataFormat.Jsonl) => "--encoding",
            { Separator: not null } when format != DataFormat.Csv => "--separator",
            { Header: not null } when !isSheet => "--header",
            { DecimalMark: not null } when !isSheet => "--decimal",
            { Grouping: not null } when !isSheet => "--grouping",
            { SkipLines: not null } when !isSheet => "--skip-lines",
            { Comment: not null } when !isSheet => "--comment",
            _ => null,
        };
        if (idle is not null)
        {
            throw new ClusteringException($"{idle} does not apply to {name}, whose format is " +
                $"{format.ToString().ToLowerInvariant()}. Leave it out, or set --format.");
        }
    }
}
