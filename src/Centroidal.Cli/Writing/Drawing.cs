using Centroidal.Plots;

namespace Centroidal.Cli;

/// <summary>
/// Every use of the plotting libraries. Call it only when a flag asks for a picture, so that no other run loads them.
/// </summary>
internal static class Drawing
{
    /// <summary>Refuses, before the fit, data whose columns are not an image's pixels.</summary>
    public static void RequirePixels(Session session, Input input) =>
        CentroidImages.SizeOf(input.Data.Points.Dimensions, session.Arguments.Integer(Pictures.ImageWidth, 1));

    /// <summary>Writes the report, and returns the silhouette that it shows.</summary>
    public static Silhouette? WriteReport(Session session, FitPlan plan, Fit fit, IReadOnlyList<TextColumn>? texts)
    {
        var (data, aside) = (fit.Input.Data, new ReportColumns(session, fit.Input, texts));
        var report = Report.Of(fit.Input.Points, fit.Options, fit.Result, new ReportOptions
        {
            Source = Path.GetFileName(data.Name),
            Reading = [$"Read as {string.Join(", ", data.Detected)}.", .. InputSummary.Repairs(data)],
            SetAside = [.. data.SetAside.Select(column => (column.Name, InputSummary.Reason(column.Reason)))],
            Warnings = [.. session.Summary.Warnings],
            Vocabulary = session.Summary.Vocabulary,
            ColumnNames = fit.Input.ColumnNames,
            RowName = aside.NameOf,
            Describe = aside.Describe,
            Truth = fit.Input.Labels(InputFlags.Truth),
            Choice = fit.Choice,
            Command = "centroidal " + string.Join(' ', session.Arguments.Typed.Select(Quoted)),
            SampleSize = plan.Search.SampleSize,
            Noise = plan.Search.Noise,
            Seed = plan.Search.Seed,
        }, session.Cancellation);
        session.Files.Write(Pictures.Report, report.Save);
        session.Summary.Warn(report.Silhouette?.Diagnostics ?? []);
        return report.Silhouette;
    }

    public static void OfFit(
        Session session, Fit fit, Silhouette? silhouette, IReadOnlyList<ClusterDescription>? descriptions)
    {
        var (columns, truth) = (fit.Input.ColumnNames, fit.Input.Labels(InputFlags.Truth));
        Save(session, Pictures.Plot, () => descriptions is null
            ? Picture.Clusters(fit.Result, columns, truth, session.Threads, session.Cancellation)
            : Picture.DescribedClusters(
                fit.Result, descriptions, columns, truth, session.Threads, session.Cancellation));
        Save(session, Pictures.KPlot, () => Picture.Curves(fit.Choice!));
        OfSilhouette(session, silhouette, fit.Result.Labels);
        foreach (var flag in new[] { Pictures.Dendrogram, Pictures.KDistancePlot, Pictures.ReachabilityPlot })
        {
            if (session.Arguments.Text(flag) is not { } path)
                continue;
            if (Picture.OfMethod(fit.Clustering, RowNumber) is { } picture)
                Save(session, flag, () => picture);
            else
                session.Summary.Warn($"{path} was not written, since there are no clusters to draw.");
        }

        var passes = new Lazy<FitRecorder?>(() => Replay(session, fit));
        session.Files.Write(Pictures.Frames, folder =>
            passes.Value!.SaveFrames(folder, fit.Result, columns, truth, session.Threads, session.Cancellation));
        var width = session.Arguments.Integer(Pictures.ImageWidth, 1);
        session.Files.Write(Pictures.Images, folder => CentroidImages.Save(
            folder, fit.Result, passes.Value?.InitialModel(fit.Result), width, session.Cancellation));

        string RowNumber(int row) => Wording.Whole(fit.Input.Data.InputRow(row) + 1L);
    }

    /// <summary>Draws labels on rows that have been through <paramref name="steps"/>.</summary>
    public static void OfLabels(
        Session session, Input input, Points rows, IReadOnlyList<FittedStep> steps, IReadOnlyList<int> labels,
        Metric metric)
    {
        string[] columns = steps is [.., Pca]
            ? [.. Enumerable.Range(1, rows.Dimensions).Select(component => $"Component {component}")]
            : [.. Categorical.CentroidColumns(input).Select(name => steps.Count > 0 ? name + " (scaled)" : name)];
        Save(session, Pictures.Plot, () =>
            Picture.Clusters(rows, metric, labels, columns, input.Labels(InputFlags.Truth), session.Threads,
                session.Cancellation));
    }

    public static void OfSilhouette(Session session, Silhouette? silhouette, IReadOnlyList<int> labels)
    {
        if (silhouette is not null)
            Save(session, Pictures.SilhouettePlot, () => Picture.Silhouettes(silhouette, labels));
        else if (session.Arguments.Text(Pictures.SilhouettePlot) is { } path)
            session.Summary.Warn($"{path} was not written, since these clusters have no silhouette.");
    }

    public static void OfChoice(Session session, Flag flag, ChooseKResult choice) =>
        Save(session, flag, () => Picture.Curves(choice));

    public static void OfSweep(Session session, Flag flag, SweepResult sweep, string setting) =>
        Save(session, flag, () => Picture.Curves(sweep, setting));

    private static void Save(Session session, Flag flag, Func<Picture> draw) => session.Files.Write(flag, path =>
    {
        draw().Save(path);
        if (Picture.FormatOf(path) == PictureFormat.Png && !Picture.HasFont)
        {
            session.Summary.Warn(
                "This machine has no font, so PNG pictures have no text. Install one, or draw to .svg.");
        }
    });

    /// <summary>
    /// Records the passes by fitting again. A fit repeats exactly, and this keeps the cost of recording out of
    /// seconds.fit.
    /// </summary>
    private static FitRecorder? Replay(Session session, Fit fit)
    {
        if (fit.Options.Method is not KMeansOptions options)
            return null;
        var recorder = new FitRecorder();
        var method = recorder.Attach(options with { ClusterCount = fit.Choice?.Suggested ?? options.ClusterCount });
        Pipeline.Fit(fit.Input.Points, fit.Options with { Method = method }, session.Progress, session.Cancellation);
        return recorder;
    }

    /// <summary>Quotes a word, if need be, for a POSIX shell.</summary>
    private static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./:,+=@%".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
