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
        {
            throw new ClusteringException(DiagnosticCode.NoRows,
                $"{source.Name} is empty. Check that it was saved or exported in full.");
        }
        var head = source.Head(4096);
        var format = options.Format ?? Detect(source, head, options);
        RefuseUnusedOptions(source.Name, format, options);
        return format switch
        {
            DataFormat.Csv => new DelimitedTable(TextEncoding.ToUtf8(source, head, options, context), options, context),
            DataFormat.Npy => new ArrayTable(source, NpyHeader.Read(source), context),
            DataFormat.Idx => new ArrayTable(source, ArrayLayout.OfIdx(source, head), context),
            DataFormat.Fvecs => new ArrayTable(source, ArrayLayout.OfFvecs(source, head), context),
            _ => OpenWithLibrary(source, head, format, options, context),
        };
    }

    /// <summary>
    /// Opens the formats that need other assemblies. It is separate from <see cref="Open"/> so that reading CSV or an
    /// array does not load them.
    /// </summary>
    private static Table OpenWithLibrary(
        Source source, byte[] head, DataFormat format, ReadOptions options, FitContext context) =>
        format switch
        {
            DataFormat.Jsonl =>
                JsonLinesTable.Open(TextEncoding.ToUtf8(source, head, options, context), options, context),
            DataFormat.Excel => Workbook.Open(source, options, context),
            DataFormat.Parquet => ParquetTable.Open(source, options, context),
            _ => throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"{format} is not a format. Use one of DataFormat's values."),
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
            throw new ClusteringException(DiagnosticCode.UnreadableFile, $"{source.Name} is {advice}.");
        if (head is [(byte)'{', ..] && head[..Math.Min(head.Length, 48)].IndexOf("\"centroidal-model\""u8) >= 0)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} is a saved model, not a table. Label rows with it through {ReadSettings.Predict}; to " +
                $"start from a fit's centres, save them with {ReadSettings.WriteCentroids}.");
        }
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
        _ when extension is ".ivecs" or ".bvecs" => "a file of integer vectors. Save it as .fvecs or .npy",
        _ => null,
    };

    /// <summary>Refuses an option that does not apply to the format, since it would otherwise be ignored.</summary>
    private static void RefuseUnusedOptions(string name, DataFormat format, ReadOptions options)
    {
        var isSheet = format is DataFormat.Csv or DataFormat.Excel;
        var idle = options switch
        {
            { Sheet: not null } when format != DataFormat.Excel => ReadSettings.Sheet,
            { Field: not null } when format is not (DataFormat.Jsonl or DataFormat.Parquet) => ReadSettings.Field,
            { Encoding: not null } when format is not (DataFormat.Csv or DataFormat.Jsonl) => ReadSettings.Encoding,
            { Separator: not null } when format != DataFormat.Csv => ReadSettings.Separator,
            { Header: not null } when !isSheet => ReadSettings.Header,
            { DecimalMark: not null } when !isSheet => ReadSettings.DecimalMark,
            { Grouping: not null } when !isSheet => ReadSettings.Grouping,
            { SkipLines: not null } when !isSheet => ReadSettings.SkipLines,
            { Comment: not null } when !isSheet => ReadSettings.Comment,
            _ => null,
        };
        if (idle is not null)
        {
            throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                $"{idle} does not apply to {name}, whose format is {format.ToString().ToLowerInvariant()}. Leave it " +
                $"out, or set {ReadSettings.Format}.");
        }
    }
}
