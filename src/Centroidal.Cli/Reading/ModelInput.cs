using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>The first operand of <c>predict</c>: a saved model, or a file of centres that serves as one.</summary>
internal static class ModelInput
{
    public static ClusteringModel Read(Session session)
    {
        var (arguments, path, data) = (session.Arguments, session.Arguments.Operands[0], session.Arguments.Operands[1]);
        if (!File.Exists(path))
        {
            throw new FailureException(
                $"There is no file {path}. Check the path, or save a model with 'centroidal fit --model'.");
        }
        if (IsModel(path))
        {
            arguments.Refuse("applies only to a file of centres. The model holds that of its fit, so leave it out.",
                MethodFlags.Metric);
            return ModelFile.Load<ClusteringModel>(path);
        }
        return (File.Exists(data) ? NamesFormat(data) : IsJson(data))
            ? throw new UsageException($"The model comes first: centroidal predict {data} {path}")
            : FromCentres(session, path);
    }

    private static PipelineModel FromCentres(Session session, string path)
    {
        var (metric, file) = (MethodFlags.MetricOf(session.Arguments), DataFile.ReadCentroids(path));
        var (rows, columns) = (file.Centroids, file.ColumnNames);
        // The data's columns are put in the order of the centres', so for places that order must be the metric's.
        if (metric == Metric.Haversine && MetricAdvice.LatitudeColumn(columns) == 1)
            (rows, columns) = (Points.From(rows.ToArray(), row => [row[1], row[0]]), [columns![1], columns[0]]);
        var centres = KMeansModel.FromCentroids(rows, metric, file.Names);
        if (MetricAdvice.Note(rows, columns, metric) is { } note)
            session.Summary.Warn([note]);
        session.Summary.Line($"Read {Wording.Count(centres.ClusterCount, "centre")} from {path}, to be used by the " +
            $"{metric} metric, without scaling or PCA.");
        return new PipelineModel(new Preparation(centres.Dimensions, columns, null, []), centres);
    }

    /// <summary>
    /// Whether to open a file as a model: if it begins as one, or is named like one and is not a list of centres. So a
    /// damaged model is still called that. A pipe can be read only once, so its name alone decides.
    /// </summary>
    private static bool IsModel(string path) => !HasContents(path)
        ? Path.GetExtension(path).ToLowerInvariant() is not (".csv" or ".npy")
        : Head(path) switch
        {
            ['[', ..] => false,
            ['{', ..] => NamesFormat(path) || Path.GetExtension(path).ToLowerInvariant() is not (".jsonl" or ".ndjson"),
            _ => IsJson(path),
        };

    private static bool IsJson(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
        || path.EndsWith(".json.gz", StringComparison.OrdinalIgnoreCase);

    private static bool NamesFormat(string path) =>
        HasContents(path) && Head(path) is ['{', ..] head && head.Contains("\"centroidal-model\"", StringComparison.Ordinal);

    private static bool HasContents(string path) =>
        new FileInfo(File.ResolveLinkTarget(path, true)?.FullName ?? path) is { Exists: true, Length: > 0 };

    private static string Head(string path)
    {
        using var reader = new StreamReader(path);
        var head = new char[256];
        return new string(head, 0, reader.ReadBlock(head)).TrimStart();
    }
}
