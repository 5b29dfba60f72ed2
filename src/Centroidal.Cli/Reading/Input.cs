using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>The data in memory, with the values that flags such as --truth and --weights give for its rows.</summary>
internal sealed class Input
{
    private readonly Dictionary<Flag, string[]> labels = [];
    private readonly Dictionary<Flag, double[]> numbers = [];

    private Input(Dataset data) => Data = data;

    public Dataset Data { get; }

    /// <summary>The rows with their weights, which are checked when this is first asked for.</summary>
    public Points Points =>
        field ??= Numbers(InputFlags.Weights) is { } weights ? Data.Points.WithWeights(weights) : Data.Points;

    /// <summary>The mean of each column, for a model to fill missing cells with.</summary>
    public double[] Means => field ??= Data.ComputeMeans();

    public Classes? Truth => field ??= Labels(InputFlags.Truth) is { } truth ? new Classes(truth) : null;

    /// <summary>Reads the command's data, which is its last operand, and describes it in the summary.</summary>
    public static Input Read(Session session, ReadOptions? options = null)
    {
        options ??= InputFlags.Options(session);
        var input = ReadFile(session, session.Arguments.Operands[^1], options);
        session.Summary.Vocabulary = new CommandVocabulary(input);
        InputSummary.Write(session.Summary, input.Data);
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
}
