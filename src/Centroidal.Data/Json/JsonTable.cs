using System.Runtime.InteropServices;
using System.Text.Json;

namespace Centroidal.Data;

/// <summary>
/// A table that is one JSON document, written out again as JSON Lines. The document may be an array of records or of
/// arrays, such an array at any depth within objects, or an object of columns or of rows as pandas writes them.
/// </summary>
internal sealed class JsonTable
{
    /// <summary>A parsed document, its text and its lines together take up to about this many times its size.</summary>
    private const int MemoryFactor = 10;

    private readonly Source source;
    private readonly CancellationToken cancellation;

    private JsonTable(Source source, FitContext context) =>
        (this.source, cancellation) = (source, context.Cancellation);

    public MemoryChunks Lines { get; } = new();

    /// <summary>A note, if the rows might have been taken another way.</summary>
    public Diagnostic? Guess { get; private set; }

    /// <returns>Null if the text is JSON Lines already.</returns>
    public static JsonTable? TryRead(Utf8Source text, ReadOptions options, FitContext context)
    {
        var (source, table) = (text.Source, new JsonTable(text.Source, context));
        var (startsWhole, isOneLine) = LookAtFirstLine(text);
        if (startsWhole && !isOneLine)
            return null;
        if (source.Length > 1 << 30
            || (double)MemoryFactor * source.Length > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{source.Name} is one JSON document, above the limit of 1 GB or a tenth of the memory. Save it as " +
                $"JSON Lines, with one row on each line.");
        }
        var bytes = source.Head((int)source.Length).AsMemory(text.Start);
        bytes = JsonLine.Repaired(bytes.Span) ?? bytes;
        try
        {
            // Tools such as jq print one indented record after another.
            var values = new Utf8JsonReader(bytes.Span, new JsonReaderOptions { AllowMultipleValues = true });
            for (var count = 0; values.Read(); count++)
            {
                var start = (int)values.TokenStartIndex;
                values.Skip();
                using var document = JsonDocument.Parse(bytes[start..(int)values.BytesConsumed]);
                var isOnly = count == 0 && bytes.Span[(int)values.BytesConsumed..].Trim(" \t\r\n"u8).IsEmpty;
                if (isOnly && table.TryAddTable(document.RootElement, options))
                    return table;
                table.AddLine(document.RootElement);
            }
            return isOneLine ? null : table;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var place = error is JsonException { LineNumber: { } line, BytePositionInLine: { } position }
                ? $", line {line + 1}, byte {position + 1}"
                : "";
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name}{place}: this is not valid JSON. Check that the file is whole, or set " +
                $"{ReadSettings.Format} or {ReadSettings.Encoding}.", error);
        }
    }

    /// <summary>Whether the first line that is not blank is a whole value, and whether it is the only one.</summary>
    private static (bool IsWhole, bool IsOnly) LookAtFirstLine(Utf8Source text)
    {
        using var lines = new RecordReader(text.Source, JsonLine.Lines, new(text.Start, 1), text.Source.Length);
        try
        {
            var reader = new Utf8JsonReader(NextFilled() ? JsonLine.Repaired(lines.Record) ?? lines.Record : []);
            return (reader.Read() && reader.TrySkip() && !reader.Read(), !NextFilled());
        }
        catch (Exception error) when (error is JsonException or ClusteringException { Code: DiagnosticCode.TooLarge })
        {
            return (false, false);
        }

        bool NextFilled()
        {
            while (lines.Next())
            {
                if (!JsonLine.Lines.IsBlank(lines.Record))
                    return true;
            }
            return false;
        }
    }

    private static bool IsRows(JsonElement value) => value.ValueKind == JsonValueKind.Array
        && value.GetArrayLength() > 0 && value[0].ValueKind is JsonValueKind.Object or JsonValueKind.Array;

    private static bool AllAre(JsonElement value, JsonValueKind kind) => value.ValueKind == JsonValueKind.Array
        && value.EnumerateArray().All(item => item.ValueKind == kind);

    private static bool AreIndices(IEnumerable<string> keys) => keys.All(key => long.TryParse(key, out _));

    private static string[] Strings(JsonElement list) => [.. list.EnumerateArray().Select(item => item.ToString())];

    /// <summary>Each array of rows within nested objects, with its dotted name and the object that holds it.</summary>
    private static IEnumerable<(string Name, JsonElement Rows, JsonElement Owner)> RowArrays(JsonElement owner) =>
        owner.EnumerateObject().SelectMany(member => member.Value.ValueKind == JsonValueKind.Object
            ? RowArrays(member.Value).Select(inner => inner with { Name = $"{member.Name}.{inner.Name}" })
            : IsRows(member.Value) ? [(member.Name, member.Value, owner)] : []);

    private bool TryAddTable(JsonElement root, ReadOptions options)
    {
        if (IsRows(root))
        {
            AddRows(root, null);
            return true;
        }
        if (root.ValueKind != JsonValueKind.Object)
            return false;
        if (TryAddGrid([.. root.EnumerateObject()], options))
            return true;
        // A single row is left where it is, so that a file of one reply reads like a file of many.
        var arrays = RowArrays(root).Where(array => array.Name != "schema.fields" && array.Rows.GetArrayLength() > 1)
            .OrderByDescending(array => JsonMarshal.GetRawUtf8Value(array.Rows).Length).ToList();
        if (arrays is not [var (name, rows, owner), .. var others])
            return false;
        AddRows(rows, owner.TryGetProperty("columns", out var names) && AllAre(names, JsonValueKind.String)
            ? Strings(names)
            : null);
        if (others.Count > 0)
        {
            Guess = new(DiagnosticCode.Guessed, $"{source.Name}: the rows were taken from {Wording.Quote(name)}, " +
                $"its largest list, and not from {Wording.QuoteList(others.Select(other => other.Name), "or")}.");
        }
        return true;
    }

    /// <summary>Rows that are arrays become objects if their columns have names, or hold more than numbers.</summary>
    private void AddRows(JsonElement rows, string[]? names)
    {
        var (first, skipped) = (rows[0], 0);
        if (names is null && AllAre(first, JsonValueKind.String) && rows.GetArrayLength() > 1)
            (names, skipped) = (Strings(first), 1);
        if (names is null && first.ValueKind == JsonValueKind.Array
            && first.EnumerateArray().Any(cell => cell.ValueKind is not (JsonValueKind.Number or JsonValueKind.Null)))
        {
            names = [.. Enumerable.Range(0, first.GetArrayLength()).Select(ColumnNames.MadeUp)];
        }
        foreach (var (index, row) in rows.EnumerateArray().Skip(skipped).Index())
        {
            if (names is null || row.ValueKind != JsonValueKind.Array)
                AddLine(row);
            else if (row.GetArrayLength() == names.Length)
                AddRecord(names.Zip(row.EnumerateArray()));
            else
                throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                    $"{source.Name}, row {index + 1}: the row has {Wording.Count(row.GetArrayLength(), "cell")}, but " +
                    $"the table has {Wording.Count(names.Length, "column")}. Complete or remove the row.");
        }
    }

    /// <summary>
    /// Adds an object whose members are all arrays of one length, or all objects with the same keys. The rows lie along
    /// the axis whose keys are integers; failing that, along the one whose neighbours have the same type of value; and
    /// failing that, along the longer one.
    /// </summary>
    private bool TryAddGrid(JsonProperty[] members, ReadOptions options)
    {
        if (members is not [{ Value.ValueKind: JsonValueKind.Array or JsonValueKind.Object } first, ..]
            || !Array.TrueForAll(members, member => member.Value.ValueKind == first.Value.ValueKind))
        {
            return false;
        }
        var areArrays = first.Value.ValueKind == JsonValueKind.Array;
        var cells = Array.ConvertAll(members, member => areArrays
            ? [.. member.Value.EnumerateArray()]
            : member.Value.EnumerateObject().Select(cell => cell.Value).ToArray());
        var keys = areArrays ? null : Keys(first).ToArray();
        var (areRows, areColumns) = (AreIndices(members.Select(member => member.Name)), AreIndices(keys ?? [""]));
        if (cells[0].Length < (areRows || areColumns ? 1 : 2) || (members.Length == 1 && !areColumns)
            || !Array.TrueForAll(cells, column => column.Length == cells[0].Length)
            || (keys is not null && !Array.TrueForAll(members, member => Keys(member).SequenceEqual(keys)))
            || (areArrays && Array.Exists(members, member => member.Name == "columns")))
        {
            return false;
        }
        if (!areRows && !areColumns)
        {
            areRows = cells[0].Any(cell => Differ(cell, cells[0][0]));
            areColumns = cells.Any(column =>
                Differ(column[0], cells[0][0]) || column[0].ValueKind == JsonValueKind.Array);
            // One record with several vectors looks like this, and naming one of them shows that it is.
            if (areArrays && !areColumns && Array.Exists(members, member => member.Name == options.Field))
                return false;
        }
        var byRow = areRows == areColumns ? !areRows && members.Length > cells[0].Length : areRows;
        if (!areRows && !areColumns)
        {
            Guess = new(DiagnosticCode.Guessed, $"{source.Name}: each of its {members.Length} keys, such as " +
                $"{Wording.Quote(first.Name)}, was taken for a {(byRow ? "row" : "column")}. If that is wrong, save " +
                $"the file as an array of records.");
        }
        var labels = byRow ? Array.ConvertAll(members, member => member.Name) : keys;
        var hasLabels = labels is not null && !AreIndices(labels);
        for (var row = 0; row < (byRow ? members.Length : cells[0].Length); row++)
        {
            var record = !byRow ? members.Select((member, column) => (member.Name, cells[column][row]))
                : keys?.Zip(cells[row]) ?? [("vector", members[row].Value)];
            AddRecord(hasLabels ? record.Prepend(("_key", JsonSerializer.SerializeToElement(labels![row]))) : record);
        }
        return true;

        static IEnumerable<string> Keys(JsonProperty member) =>
            member.Value.EnumerateObject().Select(cell => cell.Name);

        static bool Differ(JsonElement one, JsonElement other) =>
            (one.ValueKind, other.ValueKind) is (JsonValueKind.String, JsonValueKind.Number)
                or (JsonValueKind.Number, JsonValueKind.String);
    }

    private void AddRecord(IEnumerable<(string Name, JsonElement Value)> cells)
    {
        Lines.Write("{"u8);
        foreach (var (index, (name, value)) in cells.Index())
        {
            Lines.Write(index == 0 ? "\""u8 : ",\""u8);
            Lines.Write(JsonEncodedText.Encode(name).EncodedUtf8Bytes);
            Lines.Write("\":"u8);
            AddValue(value);
        }
        Lines.Write("}\n"u8);
        // Every row repeats the names, so a few long ones can make the lines far larger than the file.
        Limits.CheckExpansion(Lines.Length, source.Length, source.Name);
        Limits.CheckMemory(2.0 * Lines.Length, source.Name);
    }

    private void AddLine(JsonElement value)
    {
        AddValue(value);
        Lines.Write("\n"u8);
    }

    /// <summary>Adds a value without its line ends, which in JSON can only lie between tokens.</summary>
    private void AddValue(JsonElement value)
    {
        cancellation.ThrowIfCancellationRequested();
        var text = JsonMarshal.GetRawUtf8Value(value);
        foreach (var line in text.SplitAny("\r\n"u8))
            Lines.Write(text[line].TrimStart(" \t"u8));
    }
}
