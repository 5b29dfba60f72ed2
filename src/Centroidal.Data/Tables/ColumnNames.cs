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

    /// <summary>A vector's name, which stands for all its columns in a list of references.</summary>
    public (string? Name, Range? Columns) Vector { get; init; }

    /// <summary>The file's own columns, which numbers refer to, if a cell of text was spread over these.</summary>
    public ColumnNames? InFile { get; init; }

    /// <summary>The number in the first made-up name.</summary>
    public int FirstNumber { get; init; } = 1;

    public string this[int column] => names?[column] ?? MadeUp(column + FirstNumber - 1);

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
            || string.Concat(words) is "index" or "idx" or "row" or "rownames" or "no" or "nr" or "key" or "serial"
            || NumbersAThing(string.Concat(words));
    }

    /// <summary>Whether the name is certainly a code's, as "zip" and "Phone number" are.</summary>
    public bool IsCodeLike(int column) => header is not null && Words(header[column])
        is [.., "zip" or "zipcode" or "postcode" or "postalcode" or "pincode" or "plz" or "fips" or "phonenumber"]
        or [.., "zip" or "post" or "postal" or "pin" or "area" or "fips", "code"]
        or [.., "phone" or "telephone" or "mobile" or "fax", "number" or "no"];

    /// <summary>Whether the name is often a code's, but may be a quantity's.</summary>
    public bool MayBeCode(int column) => header is not null && Words(header[column])
        is [.., "code" or "key" or "phone" or "telephone" or "sku" or "isbn" or "ean" or "upc" or "barcode" or "ssn"]
        or [_, .., "number" or "num" or "ref"];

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
        header is null ? $"column {column + 1}" : $"column {NumberOf(column)} ({Wording.Quote(this[column])})";

    /// <summary>The number, from 1, by which the user refers to a column.</summary>
    public int NumberOf(int column) => 1 + (InFile is null || column <= Vector.Columns!.Value.Start.Value
        ? column
        : Math.Max(Vector.Columns.Value.Start.Value, column - Count + InFile.Count));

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
    public int Find(string reference) => TryFindAll(reference) is [var only] ? only : throw NoSuchColumn(reference);

    /// <summary>As <see cref="Find"/>, but ranges such as 2..7 and a vector's name are allowed.</summary>
    public List<int> FindAll(IReadOnlyList<string> references)
    {
        var columns = new List<int>();
        foreach (var reference in references)
            columns.AddRange(TryFindAll(reference) ?? throw NoSuchColumn(reference));
        return columns;
    }

    /// <summary>The columns that one reference stands for, or null.</summary>
    public int[]? TryFindAll(string reference)
    {
        ArgumentNullException.ThrowIfNull(reference);
        if (exact.TryGetValue(reference, out var found))
            return [found];
        var ends = reference.Split("..");
        if (ends.Length <= 2 && Number(ends[0]) is { } first && Number(ends[^1]) is { } last)
        {
            return first < 1 || last > (InFile ?? this).Count || last < first
                ? null
                : [.. Enumerable.Range(Numbered(first), Numbered(last + 1) - Numbered(first))];
        }
        if (Vector is ({ } name, { } columns) && Loosened(name) == Loosened(reference))
            return Numbering.Identity(Count)[columns];
        return (found = FindName(reference)) < 0 ? null : [found];
    }

    public IEnumerator<string> GetEnumerator()
    {
        for (var column = 0; column < Count; column++)
            yield return this[column];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The first column with a number, which inverts <see cref="NumberOf"/>.</summary>
    private int Numbered(int number) =>
        number - 1 + (InFile is not null && number - 1 > Vector.Columns!.Value.Start.Value ? Count - InFile.Count : 0);

    private ClusteringException NoSuchColumn(string reference)
    {
        var own = InFile ?? this;
        var byName = own.header is null ? "; the file has no header" : $", or one of {Wording.QuoteList(own, "or")}";
        return new(DiagnosticCode.UnknownColumn,
            $"{file} has no column {Wording.Quote(reference)}. Use a number from 1 to {own.Count}{byName}.");
    }

    /// <summary>Whether lower-case letters name a thing and then its key, as "clientnum" does.</summary>
    private static bool NumbersAThing(string name)
    {
        foreach (var key in new[] { "id", "number", "num", "nbr", "no", "nr", "key" })
        {
            if (name.EndsWith(key, StringComparison.Ordinal) && name[..^key.Length]
                is "row" or "serial" or "customer" or "cust" or "client" or "user" or "order" or "product" or "item"
                or "sample" or "patient" or "student" or "employee" or "emp" or "passenger" or "record" or "account"
                or "acct" or "member" or "invoice" or "policy" or "case" or "ticket" or "transaction")
            {
                return true;
            }
        }
        return false;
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
