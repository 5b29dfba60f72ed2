using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>Clustering on categories: the flag, and what the summary and the file of centres show of them.</summary>
internal static class Categorical
{
    public static readonly Flag Flag = new("--categorical", "A,B|auto",
        "Cluster on these columns' categories too, each with the say of one numeric column; auto takes the text " +
        "columns with few values. The numbers then get --scale standard by default.")
    { Repeats = true };

    /// <summary>Every value's share of a cluster, in one categorical column.</summary>
    public delegate IReadOnlyList<CategoryShare> Shares(int cluster, int column);

    public static ReadOptions Reading(Arguments arguments, ReadOptions options) => arguments.List(Flag) is { } names
        ? options with
        {
            CategoryColumns = Array.FindAll(names, name => name != "auto"),
            FindCategories = Array.IndexOf(names, "auto") >= 0,
        }
        : options;

    /// <summary>The options that read a model's categorical columns as text, and only its others as numbers.</summary>
    public static ReadOptions Reading(PipelineModel? model, ReadOptions options)
    {
        if (model is not { Categories.Names: var names })
            return options;
        var numbers = model.Dimensions - names.Count;
        return options with
        {
            CategoryColumns = names,
            ModelWidth = numbers,
            ModelColumns = options.ModelColumns?.Take(numbers).ToArray(),
            FillValues = options.FillValues?.Take(numbers).ToArray(),
        };
    }

    public static Obstacle? NeedsMemory(PipelineModel? model) =>
        model?.Categories is null ? null : new("A model with categorical columns", "Fit one without them");

    /// <summary>Offers the flag for the columns that it could take, or says that it found none.</summary>
    public static void Advise(Session session, Dataset data)
    {
        if (!session.Arguments.Has(Flag))
        {
            if (data.SetAside.Count > 0 && !session.Arguments.Has(InputFlags.Columns)
                && data.PossibleCategories() is [_, ..] names)
            {
                session.Summary.Line($"To cluster on the categories of {Wording.List(names)} too, add {Flag} auto.");
            }
            return;
        }
        if (data.Categories.Count == 0)
        {
            session.Summary.Warn($"{Flag} auto found no text column with from 2 to 100 values that repeat. Name the " +
                "columns instead, such as any that hold their categories as numbers.");
        }
        foreach (var column in data.Categories)
        {
            if (column.Values.Distinct().Count() is > 10 and var count && 2 * count > column.Values.Count)
            {
                session.Summary.Warn($"Column {Wording.Quote(column.Name)} has {count} values in " +
                    $"{column.Values.Count} rows, so few rows share one. If it names the rows, leave it out of " +
                    $"{Flag}.");
            }
        }
    }

    /// <summary>The shares in clusters that no pipeline made. A row in none has the label -1.</summary>
    public static Shares SharesAmong(Input input, int[] labels, int clusterCount)
    {
        var columns = input.Categories is { } categories ? CodedColumn.Of(input.Points, categories) : [];
        var members = new Membership(labels, clusterCount);
        return (cluster, column) => columns[column].Shares(columns[column].Count(members[cluster]));
    }

    /// <summary>Adds each cluster's commonest value in each column, with its share.</summary>
    public static void Describe(Summary summary, TextTable table, int clusters, Shares shares, Categories categories)
    {
        var facts = new List<Facts>();
        foreach (var (column, name) in categories.Names.Index())
        {
            CategoryShare[] commonest = [.. Enumerable.Range(0, clusters)
                .Select(cluster => shares(cluster, column).MaxBy(share => share.Share)!)];
            table.Text(name, cluster => commonest[cluster] is { Share: > 0 } top
                ? $"{Wording.Shorten(Wording.Visible(top.Value), 30, "...")} ({NumberText.Percent(top.Share)})"
                : "-");
            facts.Add(new Facts().Add("name", name).Add("values", categories.Values[column].Count)
                .Add("commonest", commonest.Select(top => top.Share > 0 ? top.Value : null))
                .Add("shares", commonest.Select(top => top.Share)));
        }
        summary.Facts.Add("categorical", facts);
    }

    /// <summary>The centres for a file: the numeric columns, and then the share of every value.</summary>
    public static Points Centroids(PipelineResult fit, Input input) => Centroids(fit.Centroids, fit.SharesOf, input);

    /// <inheritdoc cref="Centroids(PipelineResult, Input)"/>
    public static Points Centroids(Points centres, Shares shares, Input input) => input.Categories is not { } categories
        ? centres
        : Points.From(Enumerable.Range(0, centres.Count).Select(cluster => (double[])
        [
            .. centres.GetRow(cluster)[..^categories.Names.Count],
            .. categories.Names.SelectMany((_, column) => shares(cluster, column)).Select(one => one.Share),
        ]));

    /// <summary>The headings of the centres in a file, such as "age" and "plan=basic".</summary>
    public static IReadOnlyList<string> CentroidColumns(Input input) => input.Categories is not { } categories
        ? input.Data.ColumnNames
        : [
            .. input.Data.ColumnNames,
            .. categories.Names.SelectMany((name, column) =>
                categories.Values[column].Select(value => $"{name}={value}")),
        ];
}
