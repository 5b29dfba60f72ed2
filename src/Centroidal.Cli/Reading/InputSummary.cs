using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>Says what was read and what was left out.</summary>
internal static class InputSummary
{
    public static void Write(Summary summary, Dataset data)
    {
        var (rows, dimensions) = (data.Points.Count, data.Points.Dimensions);
        var (phrases, facts) = (new List<string>(), new List<Facts>());
        foreach (var column in data.SetAside)
        {
            phrases.Add($"{column.Name} ({Reason(column.Reason)})");
            facts.Add(new Facts().Add("name", column.Name)
                .Add("reason", column.Reason == SetAsideReason.Role ? "role" : Reason(column.Reason)));
        }
        summary.Facts.Add("rows", rows).Add("dimensions", dimensions).Add("columns", data.ColumnNames)
            .Add("setAside", facts).Add("droppedRows", data.DroppedRows.Count).Add("filledCells", data.FilledCells);

        summary.Line($"Read {Words.Count(rows, "row")} x {Words.Count(dimensions, "column")} from {data.Name} " +
            $"({string.Join(", ", data.Detected)}).");
        if (data.HasColumnNames)
            summary.Line($"Columns: {Words.List(data.ColumnNames)}.");
        if (phrases.Count > 0)
            summary.Line($"Set aside: {Words.List(phrases)}.");
        Repairs(data).ForEach(summary.Line);
        summary.Warn(data.Warnings);
        foreach (var name in data.ColumnNames)
        {
            if (name.ToLowerInvariant() is "label" or "class" or "target" or "cluster")
            {
                summary.Warn(
                    $"Column '{name}' was used as a feature. If it holds classes, give it to --truth or --ignore.");
            }
        }
    }

    /// <summary>Sentences on the rows that were dropped and the cells that were filled.</summary>
    public static List<string> Repairs(Dataset data)
    {
        var sentences = new List<string>();
        if (data.DroppedRows.Count > 0)
        {
            sentences.Add($"Dropped {data.DroppedRows.Count} of the file's {data.InputRowCount} rows; written files " +
                "give them -1.");
        }
        if (data.FilledCells > 0)
            sentences.Add($"Filled {Words.Count(data.FilledCells, "missing cell")} with the mean of the column.");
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
}
