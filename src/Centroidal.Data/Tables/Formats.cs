using System.Buffers.Binary;

namespace Centroidal.Data;

/// <summary>Tells a file's format by its first bytes, and opens it.</summary>
internal static class Formats
{
    private const int HeadBytes = 4096;

    /// <summary>Opens the table as the file has it. <see cref="Interpret"/> then applies the options to it.</summary>
    public static Table Open(Source source, ReadOptions options, FitContext context)
    {
        if (options.Missing is < MissingCells.Error or > MissingCells.Mean)
            Require.Defined(options.Missing, "The way to treat missing cells");
        Require.Unset(
            options.FillValues is not null && options.Missing != MissingCells.Mean, nameof(options.FillValues),
            "unless missing cells are filled with means");
        var head = source.Head(HeadBytes);
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..])
        {
            source = Gzip.Unwrap(Zip.Unwrap(source, options, context.Cancellation), context.Cancellation);
            head = source.Head(HeadBytes);
            options = options.Field == source.Entry ? options with { Field = null } : options;
        }
        if (source.Length == 0)
        {
            throw new ClusteringException(DiagnosticCode.NoRows,
                $"{source.Name} is empty. Check that it was saved or exported in full.");
        }
        var format = options.Format ?? Detect(source, head, options);
        var isText = format is DataFormat.Csv or DataFormat.Libsvm;
        var text = isText ? TextEncoding.ToUtf8(source, head, options, context) : null;
        source = text?.Source ?? source;
        if (format == DataFormat.Csv && options is { Format: null, Separator: null } && LibsvmReader.Matches(source))
            format = DataFormat.Libsvm;
        RefuseUnusedOptions(source.Name, format, options);
        return format switch
        {
            DataFormat.Csv => new DelimitedTable(text!, options, context),
            DataFormat.Scipy or DataFormat.Mtx or DataFormat.Libsvm => new SparseTable(source, format),
            DataFormat.Npy => new ArrayTable(source, NpyHeader.Read(source, options), context),
            DataFormat.Idx => new ArrayTable(source, ArrayLayout.OfIdx(source, head), context),
            DataFormat.Fvecs => new ArrayTable(source, ArrayLayout.OfFvecs(source, head), context),
            DataFormat.Fbin => new ArrayTable(source, ArrayLayout.OfFbin(source, head), context),
            _ => OpenWithLibrary(source, head, format, options, context),
        };
    }

    /// <summary>The table with any column of vectors spread out, and with the options' rules for cells.</summary>
    public static Table Interpret(Table table, ReadOptions options)
    {
        if (table is SparseTable)
            return table;
        table = ListColumnTable.Spread(table, options);
        CellRules.Set(table, options);
        return table;
    }

    /// <summary>Whether a name's ending, in lower case, marks it as data among other files.</summary>
    public static bool IsDataExtension(string extension) =>
        extension is ".csv" or ".tsv" or ".txt" or ".dat" or ".arff" or ".jsonl" or ".ndjson" or ".npz"
            or ".mtx" or ".svm" or ".libsvm" or ".svmlight"
        || BinaryFormatOf(extension) is not null;

    private static DataFormat? BinaryFormatOf(string extension) => extension switch
    {
        ".npy" => DataFormat.Npy,
        ".fvecs" or ".bvecs" or ".ivecs" => DataFormat.Fvecs,
        ".fbin" or ".f16bin" or ".ibin" or ".u8bin" or ".i8bin" => DataFormat.Fbin,
        ".safetensors" => DataFormat.Safetensors,
        ".parquet" => DataFormat.Parquet,
        _ => null,
    };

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
            DataFormat.Safetensors => new ArrayTable(source, SafetensorsHeader.Read(source, options), context),
            DataFormat.Excel => Workbook.Open(source, options, context),
            DataFormat.Parquet => ParquetTable.Open(source, options, context),
            _ => throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"{format} is not a format. Use one of DataFormat's values."),
        };

    private static DataFormat Detect(Source source, ReadOnlySpan<byte> head, ReadOptions options)
    {
        if (head.StartsWith(NpyHeader.Magic))
            return DataFormat.Npy;
        if (MatrixMarketReader.Matches(head))
            return DataFormat.Mtx;
        if (source.Extension is ".svm" or ".libsvm" or ".svmlight")
            return DataFormat.Libsvm;
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] && Zip.Read(source, ScipyArchive.Matches))
            return DataFormat.Scipy;
        if (BinaryFormatOf(source.Extension) is { } named)
            return named;
        if (head.StartsWith("PAR1"u8) && head is [_, _, _, _, 0x15, ..])
            return DataFormat.Parquet;
        if (head is [_, _, _, 0, 0, 0, 0, 0, (byte)'{', (byte)'"', ..])
            return DataFormat.Safetensors;
        if (head is [0, 0, 8 or 9 or (>= 0x0B and <= 0x0E), > 0, ..])
            return DataFormat.Idx;
        if (OtherFormats.OfHead(head) is { } advice)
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
        return source.Extension is ".jsonl" or ".ndjson" or ".json" || StartsLikeJson(head)
            ? DataFormat.Jsonl
            : DataFormat.Csv;
    }

    private static bool StartsLikeJson(ReadOnlySpan<byte> head)
    {
        var text = (head is [0xEF, 0xBB, 0xBF, ..] ? head[3..] : head).TrimStart(" \t\r\n"u8);
        if (text is not [(byte)'{' or (byte)'[', .. var rest])
            return false;
        // NumPy prints an array without commas, and lines of those are read as text.
        return rest.TrimStart(" \t\r\n"u8) is [var next, ..] && !(text[0] == '[' && IsPrintedArray(rest))
            && (text[0] == '{' ? next == '"' : (char)next is '-' or '[' or '{' or (>= '0' and <= '9'));
    }

    private static bool IsPrintedArray(ReadOnlySpan<byte> rest) => rest.IndexOfAny(",[]{\""u8) is > 0 and var end
        && rest[end] == ']' && rest[..end].Trim(" \t\r\n"u8).Contains((byte)' ');

    /// <summary>Refuses an option that does not apply to the format, since it would otherwise be ignored.</summary>
    private static void RefuseUnusedOptions(string name, DataFormat format, ReadOptions options)
    {
        var isSheet = format is DataFormat.Csv or DataFormat.Excel;
        var hasText = isSheet || format is DataFormat.Jsonl or DataFormat.Parquet;
        var idle = options switch
        {
            { Sheet: not null } when format != DataFormat.Excel => ReadSettings.Sheet,
            { Field: not null } when format is DataFormat.Npy or DataFormat.Idx or DataFormat.Fvecs or DataFormat.Fbin
                => ReadSettings.Field,
            { Encoding: not null } when format is not (DataFormat.Csv or DataFormat.Jsonl or DataFormat.Libsvm)
                => ReadSettings.Encoding,
            { Separator: not null } when format != DataFormat.Csv => ReadSettings.Separator,
            { Quote: not null } when format != DataFormat.Csv => ReadSettings.Quote,
            { Header: not null } when !isSheet => ReadSettings.Header,
            { DecimalMark: not null } when !hasText => ReadSettings.DecimalMark,
            { Grouping: not null } when !hasText => ReadSettings.Grouping,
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
