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
    private readonly List<TablePart> parts = [];
    private readonly TextPosition start;
    private readonly int vector, vectorLength;

    private JsonLinesTable(Utf8Source text, ReadOptions options, FitContext context)
        : base(text.Source, DataFormat.Jsonl, "JSON Lines")
    {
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
        if (vector < 0)
            return;
        Vector = vector..(vector + vectorLength);
        Detected.Add($"vectors in {Wording.Quote(fields[vector])}");
    }

    public static Table Open(Utf8Source text, ReadOptions options, FitContext context) =>
        new JsonLinesTable(text, options, context);

    public override RowReader OpenRows() => new Rows(this, start, Source.Length);

    public override IReadOnlyList<TablePart> Split(FitContext context) => parts;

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
                JsonLine.Walk(lines, Name, note);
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
        if (lengths[index] == 0 && value.TokenType == JsonTokenType.StartArray)
            lengths[index] = JsonLine.NumberCount(ref value);
    }

    private sealed class Rows(JsonLinesTable table, TextPosition from, long endOffset) : RowReader(table.Width)
    {
        private readonly RecordReader lines = new(table.Source, JsonLine.Lines, from, endOffset);

        /// <summary>Each cell's JSON within the line; empty if it is absent or null.</summary>
        private readonly Range[] tokens = new Range[table.Width];
        private readonly bool[] seen = new bool[table.fields.Count];

        public override string Text(int column)
        {
            var token = lines.Record[tokens[column]];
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
            JsonLine.Walk(lines, table.Name, ReadField);
            for (var column = 0; column < tokens.Length; column++)
            {
                var token = lines.Record[tokens[column]];
                if (token is [(byte)'-' or (>= (byte)'0' and <= (byte)'9'), ..])
                    Set(column, JsonLine.Number(token));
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
                throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{table.Name}, line {Line}: {Wording.Quote(name)} occurs twice. Keep one.");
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
