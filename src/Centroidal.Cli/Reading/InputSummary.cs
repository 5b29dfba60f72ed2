using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>Says what was read and what was left out.</summary>
internal static class InputSummary
{
    private const int MostSparseNames = 1000;

    public static void Write(Summary summary, Dataset data, IReadOnlyList<string> columns)
    {
        summary.Line($"Read {Shape(data.Points.Count, columns, data.Name, data.Detected)}.");
        summary.Warn(data.Diagnostics);
        // The names of many sparse columns are only their numbers, which would swamp the summary.
        var listed = data.Points.IsSparse && columns.Count > MostSparseNames ? [] : columns;
        Describe(summary, data.Points.Count, listed, data.HasColumnNames && !data.Points.IsSparse, data.SetAside);
        summary.Facts.Add("dimensions", columns.Count);
        summary.Facts.Add("droppedRows", data.DroppedRows.Count).Add("filledCells", data.FilledCells);
        Repairs(data).ForEach(summary.Line);
    }

    public static void Write(Summary summary, StreamedFile file, bool isStreamed)
    {
        var verb = isStreamed ? "Streamed" : "Shared out";
        summary.Line($"{verb} {Shape(file.RowCount, file.ColumnNames, file.Name, file.Detected)}.");
        summary.Warn(file.Diagnostics);
        Describe(summary, file.RowCount, file.ColumnNames, file.HasColumnNames, file.SetAside);
        summary.Facts.Add("droppedRows", file.InputRowCount - file.RowCount);
        if (isStreamed)
            summary.Facts.Add("streamed", true);
        if (file.RowCount < file.InputRowCount)
            summary.Line(Dropped(file.InputRowCount - file.RowCount, file.InputRowCount));
        if (file.FillsCells)
            summary.Line("Filled the missing cells with the mean of the column.");
    }

    /// <summary>Sentences on the rows that were dropped and the cells that were filled.</summary>
    public static List<string> Repairs(Dataset data)
    {
        var sentences = new List<string>();
        if (data.DroppedRows.Count > 0)
            sentences.Add(Dropped(data.DroppedRows.Count, data.InputRowCount));
        if (data.FilledCells > 0)
            sentences.Add($"Filled {Wording.Count(data.FilledCells, "missing cell")} with the mean of the column.");
        return sentences;
    }

    public static string Reason(SetAsideReason reason) => reason switch
    {
        SetAsideReason.Text => "text",
        SetAsideReason.Date => "date",
        SetAsideReason.Id => "id",
        SetAsideReason.Empty => "empty",
        SetAsideReason.Ignored => "ignored",
        SetAsideReason.Role => "not a feature",
        _ => "unused",
    };

    private static string Dropped(long dropped, long rows) =>
        $"Dropped {dropped} of the file's {rows} rows; written files give them -1.";

    private static string Shape(long rows, IReadOnlyList<string> columns, string name, IReadOnlyList<string> format) =>
        $"{Wording.Count(rows, "row")} x {Wording.Count(columns.Count, "column")} from {name} " +
        $"({string.Join(", ", format)})";

    private static void Describe(
        Summary summary, long rows, IReadOnlyList<string> columns, bool areNamed, IReadOnlyList<SetAsideColumn> aside)
    {
        var (phrases, facts) = (new List<string>(), new List<Facts>());
        foreach (var column in aside)
        {
            phrases.Add($"{column.Name} ({Reason(column.Reason)})");
            facts.Add(new Facts().Add("name", column.Name)
                .Add("reason", column.Reason == SetAsideReason.Role ? "role" : Reason(column.Reason)));
        }
        summary.Facts.Add("rows", rows).Add("dimensions", columns.Count).Add("columns", columns).Add("setAside", facts);
        if (areNamed)
            summary.Line($"Columns: {Wording.List(columns)}.");
        if (phrases.Count > 0)
            summary.Line($"Set aside: {Wording.List(phrases)}.");
        foreach (var name in columns)
        {
            if (name.ToLowerInvariant() is "label" or "class" or "target" or "cluster")
            {
                summary.Warn(
                    $"Column '{name}' was used as a feature. If it holds classes, give it to --truth or --ignore.");
            }
        }
    }
}
