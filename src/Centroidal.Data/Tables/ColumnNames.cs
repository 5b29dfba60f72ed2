using System.Collections;
using System.Globalization;
using System.Text;

namespace Centroidal.Data;

/// <summary>A distinct name for each column, and the ways in which users refer to columns.</summary>
internal sealed class ColumnNames : IReadOnlyList<string>
{
    private const int Several = -2;

    private readonly string file;
    private readonly string[]? header, names;
    private readonly Dictionary<string, int> exact = [];
    private Dictionary<string, int>? loose;

    public ColumnNames(string file, string[]? header, int width)
    {
        (this.file, this.header, Count) = (file, header, width);
        if (header is null)
            return;
        names = new string[width];
        var repeats = new Dictionary<string, int>();
        for (var column = 0; column < width; column++)
        {
            var stem = header[column].Trim() is { Length: > 0 } given ? given : MadeUp(column);
            var name = stem;
            while (!exact.TryAdd(name, column))
                name = $"{stem}_{repeats[stem] = repeats.GetValueOrDefault(stem, 1) + 1}";
            names[column] = name;
        }
    }

    public int Count { get; }

    public string this[int column] => names?[column] ?? MadeUp(column);

    public static string MadeUp(int column) => $"column{column + 1}";

    /// <summary>The text in Unicode form NFC, so that composed and decomposed accents compare equal.</summary>
    public static string Composed(string text)
    {
        try
        {
            return Ascii.IsValid(text) ? text : text.Normalize();
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    /// <summary>Whether the name is empty, or one that programs and people give to row numbers and keys.</summary>
    public bool IsIdLike(int column)
    {
        if (header is null)
            return false;
        var name = header[column].Trim();
        var lower = name.ToLowerInvariant();
        var words = Words(name);
        return words.Length == 0
            || lower.StartsWith("unnamed:", StringComparison.Ordinal)
            || lower.StartsWith("__index_level_", StringComparison.Ordinal)
            || words[0] == "id" || words[^1] is "id" or "uid" or "identifier"
            || (words.Length == 2 && words[1] is "no" or "nr")
            || string.Concat(words) is "index" or "idx" or "row" or "rowid" or "rownames" or "rownum" or "rownumber"
                or "no" or "nr" or "key" or "serial" or "serialnumber" or "customerid" or "custid" or "clientid"
                or "userid" or "orderid" or "productid" or "itemid" or "sampleid" or "patientid" or "studentid"
                or "employeeid" or "passengerid" or "recordid" or "accountid" or "memberid";
    }

    /// <summary>Whether the name is a date's: "Order date", "DOB" and "created_at", but not "Sales to date".</summary>
    public bool IsDateLike(int column) => header is not null && Words(header[column]) switch
    {
        [.., "to", _] => false,
        ["date" or "datum" or "fecha", ..] or ["dt", _, ..] or [_, .., "dt"] => true,
        [.., "date" or "datetime" or "timestamp" or "datum" or "dob" or "birthdate" or "birthday"] => true,
        [.., var verb, "at" or "on"] => verb.EndsWith("ed", StringComparison.Ordinal),
        _ => false,
    };

    public string Describe(int column) =>
        header is null ? $"column {column + 1}" : $"column {column + 1} ({Wording.Quote(this[column])})";

    public bool Has(string name) => FindName(name) >= 0;

    /// <summary>The column of that name, or else the only one that differs in case and spacing alone; or -1.</summary>
    public int FindName(string name)
    {
        if (exact.TryGetValue(name, out var found))
            return found;
        if (loose is null)
        {
            loose = [];
            for (var column = 0; column < Count; column++)
            {
                var key = Loosened(this[column]);
                loose[key] = loose.ContainsKey(key) ? Several : column;
            }
        }
        return Math.Max(loose.GetValueOrDefault(Loosened(name), -1), -1);
    }

    /// <summary>The column of that name, or else of that number from 1.</summary>
    public int Find(string reference)
    {
        ArgumentNullException.ThrowIfNull(reference);
        if (exact.TryGetValue(reference, out var found))
            return found;
        found = Number(reference) is { } number ? number - 1 : FindName(reference);
        return found >= 0 && found < Count ? found : throw NoSuchColumn(reference);
    }

    /// <summary>As <see cref="Find"/>, but ranges such as 2..7 are allowed.</summary>
    public List<int> FindAll(IReadOnlyList<string> references)
    {
        var columns = new List<int>();
        foreach (var reference in references)
        {
            if (!exact.ContainsKey(reference) && reference.Split("..") is [var from, var to]
                && Number(from) is { } first && Number(to) is { } last)
            {
                if (first < 1 || last > Count || last < first)
                    throw NoSuchColumn(reference);
                columns.AddRange(Enumerable.Range(first - 1, last - first + 1));
            }
            else
            {
                columns.Add(Find(reference));
            }
        }
        return columns;
    }

    public IEnumerator<string> GetEnumerator()
    {
        for (var column = 0; column < Count; column++)
            yield return this[column];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private ClusteringException NoSuchColumn(string reference)
    {
        var byName = header is null ? "; the file has no header" : $", or one of {Wording.QuoteList(this, "or")}";
        return new(DiagnosticCode.UnknownColumn,
            $"{file} has no column {Wording.Quote(reference)}. Use a number from 1 to {Count}{byName}.");
    }

    private static int? Number(string text) =>
        int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static string Loosened(string name) => Composed(CsvWriter.Unguard(name))
        .Replace(" ", "", StringComparison.Ordinal).Replace("_", "", StringComparison.Ordinal).ToLowerInvariant();

    /// <summary>The lower-case words of "CustomerID", "customer_id" or "Customer id".</summary>
    private static string[] Words(string name)
    {
        var spaced = new StringBuilder();
        for (var i = 0; i < name.Length; i++)
        {
            if (i > 0 && char.IsUpper(name[i]) && char.IsLower(name[i - 1]))
                spaced.Append(' ');
            spaced.Append(char.IsLetterOrDigit(name[i]) || name[i] == '%' ? char.ToLowerInvariant(name[i]) : ' ');
        }
        return spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }
}
