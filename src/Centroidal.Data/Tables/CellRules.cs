using System.Globalization;

namespace Centroidal.Data;

/// <summary>
/// What the options change about single cells, in any format: more marks and codes mean a missing cell, and a column
/// that was named as a feature has its text read as numbers.
/// </summary>
internal sealed class CellRules
{
    private readonly Table table;
    private readonly HashSet<string> marks = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<double> codes = [];
    private readonly NumbersInText?[] named;
    private readonly bool[] nominal;

    private CellRules(Table table, ReadOptions options)
    {
        (this.table, named, nominal) = (table, new NumbersInText[table.Width], new bool[table.Width]);
        foreach (var mark in options.MissingValues)
        {
            marks.Add(mark.Trim());
            if (double.TryParse(mark, NumberStyles.Float, CultureInfo.InvariantCulture, out var code))
                codes.Add(code);
        }
        var columns = table.Columns.FindAll(options.Columns ?? []);
        foreach (var name in options.Columns is null ? options.ModelColumns ?? [] : [])
            columns.Add(table.Columns.FindName(name));
        // While categories are sought, the listed columns may be among them, and must stay text until that is known.
        foreach (var column in options.FindCategories ? [] : columns)
        {
            if (column >= 0 && table is not ArrayTable)
                named[column] = new NumbersInText(table, column, options);
        }
        foreach (var column in table.Columns.FindAll([.. options.CategoryColumns, .. options.TextColumns]))
            named[column] = null;
        foreach (var column in table.Columns.FindAll(options.NumberColumns))
            named[column] = new NumbersInText(table, column, options);
        for (var column = 0; column < table.Width; column++)
            OverridesNumbers |= nominal[column] = named[column] is null && table.IsNominal(column);
        OverridesNumbers |= codes.Count > 0;
    }

    /// <summary>Whether <see cref="Override"/> can return anything.</summary>
    public bool OverridesNumbers { get; }

    /// <summary>Gives the table the rules that the options call for, if any.</summary>
    public static void Set(Table table, ReadOptions options)
    {
        table.Rules = null;
        if (options.MissingValues.Count + options.NumberColumns.Count > 0
            || (options.Columns ?? options.ModelColumns) is not null || table is DelimitedTable { Declared: not null })
        {
            table.Rules = new CellRules(table, options);
        }
    }

    public bool IsMark(string text) => marks.Contains(text.Trim());

    /// <summary>The kind and value of a cell that the file's reader did not find to be a plain number.</summary>
    public CellKind Reread(RowReader row, int column, CellKind kind, ref double value)
    {
        if (kind == CellKind.Missing)
            return kind;
        if (marks.Count > 0 && IsMark(row.Example(column)))
            (kind, value) = (CellKind.Missing, double.NaN);
        else if (kind == CellKind.Text && named[column] is { } numbers)
            kind = numbers.Read(row.Text(column), out value);
        if (Override(column, value) is { } other)
            (kind, value) = (other, double.NaN);
        return kind;
    }

    /// <summary>What a number is instead, if it is a code for missing or the name of a category.</summary>
    public CellKind? Override(int column, double value)
    {
        foreach (var code in codes)
        {
            if (value == code || (value == (float)code && table.IsSingle(column)))
                return CellKind.Missing;
        }
        return nominal[column] && !double.IsNaN(value) ? CellKind.Text : null;
    }
}
