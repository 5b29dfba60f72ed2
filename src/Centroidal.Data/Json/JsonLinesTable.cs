using System.Text;
using System.Text.Json;

namespace Centroidal.Data;

/// <summary>JSON Lines. Every field of any line is a column, and one list of numbers may be spread over many.</summary>
internal sealed class JsonLinesTable : Table
{
    private const int PartBytes = 2 << 20;

    private readonly List<string> fields = [];
    private readonly Dictionary<string, int> fieldIndex = [];

    /// <summary>For each field, the length of its first list of numbers, or 0.</summary>
    private readonly List<int> lengths = [];

    /// <summary>The fields that hold a number on some line. Their strings, such as "12" or "NA", are parsed.</summary>
    private readonly HashSet<int> numeric = [];
    private readonly List<TablePart> parts = [];
    private readonly TextPosition start;
    private readonly int vector, vectorLength;
    private readonly JsonTable? document;

    private JsonLinesTable(Utf8Source text, JsonTable? document, ReadOptions options, FitContext context)
        : base(text.Source, DataFormat.Jsonl, document is null ? "JSON Lines" : "JSON")
    {
        this.document = document;
        start = new TextPosition(text.Start, 1);
        FindFieldsAndParts(context);
        vector = VectorField.Choose(Name, fields, [.. fields.Where((_, field) => lengths[field] > 0)], options);
        if (vector < 0 && fields is [""])
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{Name} holds arrays that are not of numbers. Put one object, or one array of numbers, on each line.");
        }
        vectorLength = vector < 0 ? 1 : lengths[vector];
        var header = VectorField.Spread(Name, fields, vector, vectorLength);
        Width = header.Length;
        // Lines that each bring fields of their own make a table far larger than the file.
        Limits.CheckExpansion(parts.Sum(part => part.Capacity) * Width, Source.Length, Name);
        if (fields is [""])
            return;
        Header = header;
        if (vector >= 0)
            SetVector(fields[vector], vector, vectorLength);
    }

    public override bool HasLines => document is null;

    public override IEnumerable<Diagnostic> Warnings => document?.Guess is { } guess ? [guess] : [];

    public static Table Open(Utf8Source text, ReadOptions options, FitContext context)
    {
        var document = JsonTable.TryRead(text, options, context);
        var lines = document is null ? text : new Utf8Source(text.Source.With(document.Lines), 0, null);
        return new JsonLinesTable(lines, document, options, context);
    }

    /// <summary>The line that a reader of a <see cref="JsonLinesTable"/> is at, as valid JSON.</summary>
    public static ReadOnlySpan<byte> LineOf(RowReader reader) => ((Rows)reader).Record;

    public override RowReader OpenRows() => new Rows(this, start, Source.Length);

    public override IReadOnlyList<TablePart> Split(FitContext context) => parts;

    private bool IsNumeric(int column) => vector < 0 || column < vector
        ? numeric.Contains(column)
        : column < vector + vectorLength || numeric.Contains(column - vectorLength + 1);

    /// <summary>Finds the fields, and cuts the lines into parts.</summary>
    private void FindFieldsAndParts(FitContext context)
    {
        using var lines = new RecordReader(Source, JsonLine.Lines, start, Source.Length);
        JsonLine.Visitor note = Note;
        var (from, rows) = (start, 0);
        while (lines.Next())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (!JsonLine.Lines.IsBlank(lines.Record))
            {
                JsonLine.Walk(JsonLine.Repaired(lines.Record) ?? lines.Record, this, lines.Line, note);
                rows++;
            }
            if (lines.Offset < Source.Length && (lines.Offset - from.Offset < PartBytes || !Source.CanSeek))
                continue;
            var (first, end) = (from, lines.Offset);
            parts.Add(new TablePart(rows, () => new Rows(this, first, end)));
            (from, rows) = (lines.Position, 0);
        }
    }

    private void Note(string field, ref Utf8JsonReader value)
    {
        if (!fieldIndex.TryGetValue(field, out var index))
        {
            fieldIndex[field] = index = fields.Count;
            fields.Add(field);
            lengths.Add(0);
            Limits.CheckColumns(fields.Count, Name);
        }
        if (value.TokenType == JsonTokenType.Number)
            numeric.Add(index);
        if (lengths[index] == 0 && value.TokenType == JsonTokenType.StartArray)
            lengths[index] = JsonLine.NumberCount(ref value);
    }

    private sealed class Rows(JsonLinesTable table, TextPosition from, long endOffset) : RowReader(table)
    {
        private readonly RecordReader lines = new(table.Source, JsonLine.Lines, from, endOffset);

        /// <summary>Each cell's JSON within the line; empty if it is absent or null.</summary>
        private readonly Range[] tokens = new Range[table.Width];
        private readonly bool[] seen = new bool[table.fields.Count];
        private byte[]? repaired;

        public ReadOnlySpan<byte> Record => repaired ?? lines.Record;

        public override object? Cell(int column) => Record[tokens[column]] switch
        {
            [] => null,
            [(byte)'t' or (byte)'f', ..] truth => truth[0] == 't',
            [(byte)'"' or (byte)'[', ..] => Text(column),
            _ => TypedCell.OfNumber(Text(column), Values[column]),
        };

        public override string Text(int column)
        {
            var token = Record[tokens[column]];
            if (token is not [(byte)'"', ..])
                return Encoding.UTF8.GetString(token);
            var reader = new Utf8JsonReader(token);
            reader.Read();
            try
            {
                return reader.GetString()!;
            }
            catch (InvalidOperationException)
            {
                // Half of a surrogate pair is valid JSON but not text, so it stays escaped.
                return Encoding.UTF8.GetString(token[1..^1]);
            }
        }

        public override void Dispose() => lines.Dispose();

        protected override bool ReadRow()
        {
            do
            {
                if (!lines.Next())
                    return false;
            }
            while (JsonLine.Lines.IsBlank(lines.Record));
            Line = lines.Line;
            Array.Clear(tokens);
            Array.Clear(seen);
            repaired = JsonLine.Repaired(lines.Record);
            var record = Record;
            JsonLine.Walk(record, table, Line, ReadField);
            for (var column = 0; column < tokens.Length; column++)
            {
                var token = record[tokens[column]];
                if (token is [(byte)'-' or (>= (byte)'0' and <= (byte)'9'), ..])
                    Set(column, JsonLine.Number(token));
                else if (token is [(byte)'"', .. var text, _] && table.IsNumeric(column))
                    Set(column, Notation.Undecided.Classify(text, out var value), value);
                else
                    Set(column, token is [] or [(byte)'"', (byte)'"'] ? CellKind.Missing : CellKind.Text);
            }
            return true;
        }

        private void ReadField(string name, ref Utf8JsonReader value)
        {
            if (!table.fieldIndex.TryGetValue(name, out var field))
                throw Source.Changed(table.Name);
            if (seen[field])
            {
                var isInner = name.Contains("[]", StringComparison.Ordinal);
                if (isInner && field != table.vector)
                    return;
                var remedy = isInner
                    ? (Sentence)$"Put each vector on a line of its own, or leave them out with {ReadSettings.Ignore}"
                    : $"Keep one";
                throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{table.Name}, {table.Place(Line)}: {Wording.Quote(name)} occurs twice. {remedy}.");
            }
            seen[field] = true;
            if (field != table.vector || value.TokenType == JsonTokenType.Null)
            {
                Keep(field > table.vector ? field + table.vectorLength - 1 : field, ref value);
                return;
            }
            var length = 0;
            for (var isList = value.TokenType == JsonTokenType.StartArray;
                isList && value.Read() && value.TokenType != JsonTokenType.EndArray; length++)
            {
                Keep(field + Math.Min(length, table.vectorLength - 1), ref value);
            }
            if (length != table.vectorLength && !(length == 0 && value.TokenType == JsonTokenType.EndArray))
                throw VectorField.WrongLength(table, Line, name, length, table.vectorLength);
        }

        private void Keep(int column, ref Utf8JsonReader value)
        {
            var first = (int)value.TokenStartIndex;
            value.Skip();
            tokens[column] = value.TokenType == JsonTokenType.Null ? default : first..(int)value.BytesConsumed;
        }
    }
}
