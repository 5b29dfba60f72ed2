using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>The data in memory, with the values that flags such as --truth and --weights give for its rows.</summary>
internal sealed class Input
{
    private readonly Dictionary<Flag, string[]> labels = [];
    private readonly Dictionary<Flag, double[]> numbers = [];
    private Points rows;

    private Input(Dataset data) => (Data, rows) = (data, data.Points);

    public Dataset Data { get; }

    /// <summary>The values of the categorical columns, if there are any: this data's own, or a model's.</summary>
    public Categories? Categories { get; private set; }

    /// <summary>
    /// The rows, with the codes of any categories after their numbers, and with their weights, which are checked when
    /// this is first asked for.
    /// </summary>
    public Points Points => field ??= Numbers(InputFlags.Weights) is { } weights ? rows.WithWeights(weights) : rows;

    /// <summary>A name for each column of <see cref="Points"/>.</summary>
    public IReadOnlyList<string> ColumnNames =>
        Categories is null ? Data.ColumnNames : [.. Data.ColumnNames, .. Data.Categories.Select(column => column.Name)];

    /// <summary>What a model fills missing cells with: a column's mean, or the code for an unknown category.</summary>
    public double[] Means => field ??= Categories is null
        ? Data.ComputeMeans()
        : [.. Data.ComputeMeans(), .. Categories.Names.Select(_ => -1)];

    public Classes? Truth => field ??= Labels(InputFlags.Truth) is { } truth ? new Classes(truth) : null;

    /// <summary>Reads the command's data, which is its last operand, and describes it in the summary.</summary>
    public static Input Read(Session session, ReadOptions? options = null, Categories? known = null)
    {
        options ??= InputFlags.Options(session);
        var input = ReadFile(session, session.Arguments.Operands[^1], options);
        session.Summary.Vocabulary = new CommandVocabulary(input);
        if (input.Data.Categories.Count > 0)
            input.Encode(known ?? Categories.Fit(input.Data.Categories), session.Summary);
        InputSummary.Write(session.Summary, input.Data, input.ColumnNames);
        return input;
    }

    public static Input ReadFile(Session session, string path, ReadOptions options) => session.Timed("read", () =>
    {
        var input = new Input(path == "-"
            ? DataFile.Read(session.Terminal.OpenInput(), "standard input", options, session.Cancellation)
            : DataFile.Read(path, options, session.Cancellation));
        foreach (var flag in session.Arguments.Given)
        {
            if (flag.Reads is not (Reads.Labels or Reads.Numbers))
                continue;
            var value = session.Arguments.Text(flag)!;
            var isFile = InputFlags.NamesFile(value);
            if (flag.Reads == Reads.Labels)
                input.labels[flag] = isFile ? input.Data.ReadLabels(value) : input.Data.GetText(value);
            else
                input.numbers[flag] = isFile ? input.Data.ReadNumbers(value) : input.Data.GetNumbers(value);
        }
        return input;
    });

    public string[]? Labels(Flag flag) => labels.TryGetValue(flag, out var values) ? values : null;

    public double[]? Numbers(Flag flag) => numbers.TryGetValue(flag, out var values) ? values : null;

    /// <summary>"row 3 (line 5)" for a row of <see cref="Points"/>, counted from 1 among all input rows.</summary>
    public string Place(int row)
    {
        var place = Data.Place(row);
        return Data.Table.HasLines ? $"row {Wording.Whole(Data.InputRow(row) + 1L)} ({place})" : place;
    }

    /// <summary>Outside a pipeline: refuses what the metric cannot take, and notes if another is meant.</summary>
    public void CheckMetric(Summary summary, Metric metric, int stepCount, ClusteringOptions? method = null)
    {
        MetricAdvice.RequireAsGiven(metric, ColumnNames, stepCount);
        if (MetricAdvice.Note(Points, ColumnNames, metric, method) is { } note)
            summary.Warn([note]);
    }

    /// <summary>Adds the codes of the rows' categories. Call it before <see cref="Points"/> is first used.</summary>
    public void Encode(Categories categories, Summary summary)
    {
        var notes = new List<Diagnostic>();
        (Categories, rows) = (categories, categories.Append(Data.Points, Data.Categories, notes));
        summary.Warn(notes);
    }
}
