namespace Centroidal.Data;

/// <summary>The declarations that open a Weka ARFF file. The rows below them are delimited text.</summary>
/// <param name="Names">The attributes' names.</param>
/// <param name="IsNominal">For each, whether it holds categories or strings.</param>
/// <param name="Options">How to read the rows.</param>
internal sealed record ArffHeader(string[] Names, bool[] IsNominal, ReadOptions Options)
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    /// <returns>Null unless the first line that is not a comment declares a relation.</returns>
    public static ArffHeader? TryRead(Utf8Source text, ReadOptions options, FitContext context)
    {
        var (file, byLine) = (text.Source.Name, new Dialect(Dialect.None, []) { Quote = Dialect.None });
        using var lines = new RecordReader(text.Source, byLine, new TextPosition(text.Start, 1), text.Source.Length);
        if (Next()?.StartsWith("@relation", AnyCase) != true)
            return null;
        var (names, nominal) = (new List<string>(), new List<bool>());
        for (string? line; (line = Next())?.StartsWith("@data", AnyCase) != true;)
        {
            if (line is null || line[0] != '@')
            {
                throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{file}, line {lines.Line}: an ARFF file needs @attribute or @data here. Check that it is whole.");
            }
            if (!line.StartsWith("@attribute", AnyCase) || line["@attribute".Length..].Trim() is not [_, ..] rest)
                continue;
            var isQuoted = rest[0] is '\'' or '"';
            var end = isQuoted ? rest.IndexOf(rest[0], 1) : rest.AsSpan().IndexOfAny(" \t{");
            var type = end < 0 ? "" : rest[(isQuoted ? end + 1 : end)..].Trim();
            names.Add(end < 0 ? rest : rest[(isQuoted ? 1 : 0)..end]);
            nominal.Add(type.StartsWith('{') || type.StartsWith("string", AnyCase) || type.StartsWith("date", AnyCase));
            Limits.CheckColumns(names.Count, file);
        }
        var above = (int)lines.Line;
        var (first, quote) = (Next(), (string?)null);
        if (first is ['{', ..])
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{file}, line {lines.Line}: the rows are in ARFF's sparse form, which is not read. Save them " +
                $"in full.");
        }
        // Weka quotes with apostrophes, and other programs with either mark.
        for (var line = first; line is not null && quote is null && lines.Line <= above + 1000; line = Next())
            quote = line.AsSpan().IndexOfAny('\'', '"') is >= 0 and var at ? line[at..(at + 1)] : null;
        return new ArffHeader([.. names], [.. nominal], options with
        {
            SkipLines = above,
            Header = false,
            Comment = "%",
            Quote = options.Quote ?? quote ?? "'",
            Separator = options.Separator ?? (first?.Contains(',') == false ? ' ' : ','),
            DecimalMark = '.',
        });

        string? Next()
        {
            while (lines.Next())
            {
                context.Cancellation.ThrowIfCancellationRequested();
                if (TextEncoding.Decode(lines.Record).Trim() is [not '%', ..] line)
                    return line;
            }
            return null;
        }
    }
}
