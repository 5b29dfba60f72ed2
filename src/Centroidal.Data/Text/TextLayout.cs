namespace Centroidal.Data;

/// <summary>
/// Finds where a table starts among a file's first records: its titles, its header and its first row.
/// </summary>
internal sealed class TextLayout
{
    private readonly TextSample sample;
    private readonly ReadOptions options;
    private readonly Table table;
    private readonly List<SampleRow> rows;
    private readonly bool[] numeric;

    /// <param name="sample">The first records; at least one.</param>
    /// <param name="options">The overrides.</param>
    /// <param name="table">Only for its name and its word for a line.</param>
    /// <param name="countRows">Counts the records that are not blank from a position on.</param>
    public TextLayout(TextSample sample, ReadOptions options, Table table, Func<TextPosition, long> countRows)
    {
        (this.sample, this.options, this.table) = (sample, options, table);
        Width = sample.Width;
        var regular = sample.Rows.FindAll(row => row.Count == Width);
        foreach (var row in regular)
            RequiredWidth = Math.Max(RequiredWidth, row.Filled);
        numeric = NumericColumns(regular);
        rows = sample.Rows.FindAll(row => !IsComment(row));
        if (rows.Count == 0)
            rows = sample.Rows;

        var header = options.Header == false ? -1 : FindHeader();
        var first = header >= 0 ? header : SkipTitles(countRows);
        TitleLines = first;
        if (header < 0 && options.Header != false && first < rows.Count
            && (options.Header == true || NamesByNumber(first)))
            header = first;
        if (header >= 0)
        {
            Header = Names(rows[header]);
            first = SkipUnits(header + 1);
            if (options.Header is null && NumericHeader.SpoiledNumber(rows[header], numeric) is { } name)
            {
                Warnings.Add(new(DiagnosticCode.Guessed,
                    $"{table.Name}: {table.Place(rows[header].Start.Line)} was taken for the header, though " +
                    $"{Wording.Quote(name)} is nearly a number. If the line is data, correct it."));
            }
        }
        else if (options.Header is null && first == 0)
        {
            Header = CommentedHeader();
        }
        Body = rows.GetRange(first, rows.Count - first);
        Start = first > 0 ? rows[first - 1].End : rows[0].Start;
    }

    public int Width { get; }

    /// <summary>The cells that a row must have: unnamed, empty columns at the end may be left off.</summary>
    public int RequiredWidth { get; private set; }

    public string[]? Header { get; }

    public int TitleLines { get; }

    public TextPosition Start { get; }

    /// <summary>The sampled rows of data.</summary>
    public List<SampleRow> Body { get; }

    public List<Diagnostic> Warnings { get; } = [];

    private bool BySpaces => sample.Dialect.Separator == Dialect.Spaces;

    /// <summary>A line that starts with # is a row only if it fits a table whose first column is text.</summary>
    public bool IsComment(SampleRow row) => sample.Dialect.StartsComment(row.Record)
        && (options.Comment is not null || !TextSample.MayBeData(row) || !Fits(row)
            || (numeric[0] && !Notation.IsSpreadsheetError(row[0])));

    /// <summary>Whether a row has the table's width and something where the table has its values.</summary>
    public bool HoldsData(SampleRow row) => Fits(row)
        ? Array.IndexOf(numeric, true) < 0 ? row.Filled > 1 : row.ListBytes > 0 || HasValues(row)
        : row.Numbers > 2;

    /// <summary>Whether a line starts with a word where the table has numbers.</summary>
    public bool StartsOutOfPlace(SampleRow row) => numeric[0] && row.IsWord(0);

    private bool HasValues(SampleRow row) => Array.Exists(Numbering.Identity(Width),
        column => numeric[column] && !row[column].IsEmpty && !row.IsWord(column));

    private bool Fits(SampleRow row) => row.Count >= RequiredWidth && row.Filled <= Width;

    /// <summary>
    /// Which columns hold numbers, judged by the later half of the sample, where no title or header lies.
    /// </summary>
    private bool[] NumericColumns(List<SampleRow> regular)
    {
        var found = new bool[Width];
        for (var column = 0; column < Width; column++)
        {
            int numbers = 0, words = 0;
            for (var row = regular.Count - 1; row >= regular.Count / 2 || (numbers == 0 && row > 0); row--)
            {
                numbers += regular[row].IsNumber(column) ? 1 : 0;
                words += regular[row].IsWord(column) ? 1 : 0;
            }
            found[column] = numbers > 0 && numbers >= words;
        }
        return found;
    }

    /// <summary>Counts a row's numbers, words and other cells in the numeric columns.</summary>
    private (int Numbers, int Words, int Others) CountCells(SampleRow row, int shift = 0)
    {
        int numbers = 0, words = 0, others = 0;
        for (var column = shift; column < Width; column++)
        {
            if (!numeric[column])
                continue;
            if (row.IsNumber(column - shift))
                numbers++;
            else if (row.IsWord(column - shift))
                words++;
            else
                others++;
        }
        return (numbers, words, others);
    }

    /// <summary>
    /// Of the rows of words above the first complete row of numbers, the one with the most distinct names.
    /// </summary>
    private int FindHeader()
    {
        if (options is { Header: true, SkipLines: not null })
            return 0;
        if (Array.IndexOf(numeric, true) < 0)
            return rows.FindIndex(Fits) is >= 0 and var first && rows[first].ListBytes == 0 ? first : -1;
        int best = -1, bestNames = 0;
        for (var i = 0; i < (options.SkipLines is null ? rows.Count : 1); i++)
        {
            if (options.ModelColumns is { Count: > 0 } wanted && i == 0 && Fits(rows[i]) && Has(rows[i], wanted))
                return i;
            var shifted = LacksCorner(i);
            if (!Fits(rows[i]) && !shifted)
                continue;
            var (numbers, words, others) = CountCells(rows[i], shifted ? 1 : 0);
            // Above a header, "Rows,200" is a title even where it could pass for data.
            if (numbers > 0 && words == 0 && others == 0 && (best >= 0 || !HeaderFollows(i)))
                break;
            if (words <= numbers)
                continue;
            var names = DistinctNames(rows[i]);
            var afterGap = i > 0 && rows[i].Start.Line > rows[i - 1].End.Line;
            if (names > bestNames || (names == bestNames && afterGap))
                (best, bestNames) = (i, names);
        }
        // One word on a line of empty cells is a title that a spreadsheet padded.
        return best >= 0 && rows[best].Filled == 1 && RequiredWidth > 2 && options.Header is null ? -1 : best;
    }

    private bool HeaderFollows(int row) => row < 10 && rows[row].IsWord(0) && rows[row].Filled <= 2
        && rows.FindIndex(row + 1, Math.Min(10, rows.Count - row - 1),
            later => later.Numbers == 0 && Fits(later) && later.Filled > 2) >= 0;

    private bool Has(SampleRow row, IReadOnlyList<string> wanted)
    {
        var names = new HashSet<string>(Array.ConvertAll(Names(row), name => name.Trim()));
        return wanted.All(names.Contains);
    }

    private static int DistinctNames(SampleRow row)
    {
        var names = new HashSet<string> { "" };
        for (var column = 0; column < row.Filled; column++)
            names.Add(row.Text(column).Trim());
        return names.Count - 1;
    }

    /// <summary>
    /// Whether a row is a header with one cell too few, as R writes it: with no heading above the row names, which are
    /// words or 1, 2, 3, ...
    /// </summary>
    private bool LacksCorner(int row) =>
        row + 2 < rows.Count && rows[row].Count == Width - 1 && rows[row].Numbers == 0 && RequiredWidth == Width
        && (Width > 2 || rows[row].Record is [(byte)'"', ..]) && rows[row + 1].Numbers > 0
        && (!numeric[0] || rows[row + 1].Record is [(byte)'"', ..]
            || (rows[row + 1].Whole(0) is 0 or 1 && rows[row + 2].Whole(0) == rows[row + 1].Whole(0) + 1));

    private string[] Names(SampleRow row)
    {
        var shift = row.Count == Width - 1 && RequiredWidth == Width ? 1 : 0;
        if (shift == 0 && !Fits(row))
            throw Mismatch(row);
        var names = new string[Width];
        for (var column = 0; column < Width; column++)
            names[column] = column < shift ? "" : row.Text(column - shift);
        RequiredWidth = Math.Max(RequiredWidth, row.Filled);
        return names;
    }

    /// <summary>The index of the first row of a table without a header of words.</summary>
    private int SkipTitles(Func<TextPosition, long> countRows)
    {
        if (options.SkipLines is not null)
            return 0;
        if (StatesShape(countRows))
            return 1;
        var first = 0;
        while (first < rows.Count - 1 && IsTitle(rows[first]))
            first++;
        if (first == 0)
            return 0;
        var last = rows[first - 1];
        var adjoins = rows[first].Start.Line == last.End.Line;
        if (adjoins && last.Numbers == 0 && last.Filled > 1 && !BySpaces && options.Header != false)
            throw Mismatch(last);
        if (adjoins && Width == 2 && last.Count == 1 && sample.Dialect.Separator == ',' && options.Separator is null
            && rows.TrueForAll(row => !row.Record.Contains((byte)'.') && (row == last || !row.IsWord(0))))
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{table.Name}, {table.Place(last.Start.Line)}: one name stands above rows with a comma in them. If " +
                $"it is a decimal comma use {ReadSettings.DecimalMark.To("','")}, and if the line is a title use " +
                $"{ReadSettings.SkipLines.To(last.Start.Line)}.");
        }
        if (adjoins && last.Filled > 1 && BySpaces)
        {
            Warnings.Add(new(DiagnosticCode.Guessed,
                $"{table.Name}: {table.Place(last.Start.Line)} was taken for a title, because it has {last.Count} " +
                $"words for {Width} columns. If it is the header, put quotes around names with spaces."));
        }
        return first;
    }

    private bool IsTitle(SampleRow row) => row.IsWord(0) && row.ListBytes == 0
        && (Fits(row)
            ? row.Filled == 1 && RequiredWidth > 2
            : row.Numbers == 0 || numeric[0] || row.Filled <= Width / 2);

    /// <summary>
    /// Whether the first line is "rows columns" and not data, as in many benchmark sets and files of word vectors.
    /// </summary>
    private bool StatesShape(Func<TextPosition, long> countRows)
    {
        var line = rows[0];
        if (!(BySpaces || sample.Dialect.Separator == '\t') || rows.Count < 2 || line.Filled != 2
            || line.Whole(0) < 1 || line.Whole(1) < 1 || (Fits(line) && line.Whole(1) != 2))
        {
            return false;
        }
        var count = countRows(line.End);
        if (count != line.Whole(0) && !Fits(line))
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{table.Name}, {table.Place(line.Start.Line)}: the line has 2 cells where the rows have {Width}. If " +
                $"it says that {line.Whole(0)} rows follow, the file is truncated or too long, for it has {count}. " +
                $"Correct it, or pass it with {ReadSettings.SkipLines.To(line.Start.Line)}.");
        }
        if (count == line.Whole(0) && Fits(line))
        {
            Warnings.Add(new(DiagnosticCode.Guessed,
                $"{table.Name}: {table.Place(line.Start.Line)} was taken for the numbers of rows and columns, which " +
                $"it matches. If it is a point, use {ReadSettings.SkipLines.To(0)}."));
        }
        return count == line.Whole(0);
    }

    private bool NamesByNumber(int first)
    {
        if (!Fits(rows[first]))
            return false;
        var (isHeader, holds) = NumericHeader.Detect(rows[first], rows[(first + 1)..], numeric);
        if (holds is not null)
        {
            var guess = isHeader ? "the header. If it is data" : "data. If it names the columns";
            Warnings.Add(new(DiagnosticCode.Guessed,
                $"{table.Name}: {table.Place(rows[first].Start.Line)} holds {holds}, and was taken for {guess}, use " +
                $"{ReadSettings.Header.To(!isHeader)}."));
        }
        return isHeader;
    }

    /// <summary>
    /// Skips one row of units or second names below the header, and returns the first row of data. A row with only one
    /// word among the numeric columns is not skipped, and so is reported as an error.
    /// </summary>
    private int SkipUnits(int first)
    {
        if (first + 1 >= rows.Count || !Fits(rows[first]) || CountCells(rows[first]) is not (0, > 1, _))
            return first;
        Warnings.Add(new(DiagnosticCode.Skipped,
            $"{table.Name}: {table.Place(rows[first].Start.Line)} has words where the numbers belong, and was " +
            $"skipped as units or a second header. If it is the header, pass the lines above with " +
            $"{ReadSettings.SkipLines}."));
        return first + 1;
    }

    private string[]? CommentedHeader()
    {
        if (sample.LastOpeningComment is not { } comment || comment.End.Line != rows[0].Start.Line)
            return null;
        var text = comment.Record.TrimStart(" \t"u8);
        // "# of rooms" and a lone "#" are names that happen to start like a comment.
        if (!text.StartsWith("# of "u8) && (BySpaces || comment[0].Length > 1))
            text = text[sample.Dialect.Comment.Length..].TrimStart((byte)' ');
        var row = new SampleRow(text, sample.Dialect, comment.Start, comment.End, table.Name);
        return row.Numbers == 0 && row.Filled > 0 && Fits(row) && (Width > 1 || !text.Contains((byte)' '))
            ? Names(row)
            : null;
    }

    private ClusteringException Mismatch(SampleRow header) => new(DiagnosticCode.ShapeMismatch,
        $"{table.Name}, {table.Place(header.Start.Line)}: the header has {Wording.Count(header.Count, "name")}, but " +
        $"the rows below it have {Wording.Count(Width, "cell")}. Give each column a name, check " +
        $"{ReadSettings.Separator} and {ReadSettings.DecimalMark}, or pass a title with " +
        $"{ReadSettings.SkipLines.To(header.Start.Line)}.");
}
