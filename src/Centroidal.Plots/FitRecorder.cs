namespace Centroidal.Plots;

/// <summary>Watches a k-means fit, to draw a frame for each of its passes and to recall where it started.</summary>
/// <remarks>
/// It holds the latest fit that used its options, and of several starts shows the best. Refinement comes after the
/// passes and is not shown. It keeps each pass's centres and the labels that changed. It is not thread-safe.
/// </remarks>
public sealed class FitRecorder
{
    private readonly List<RecordedStart> starts = [];
    private KMeansOptions? watched;

    /// <summary>The same options, with this recorder as one more observer. Fit with these.</summary>
    public KMeansOptions Attach(KMeansOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        watched = options;
        return options with { Observer = options.Observer + Observe };
    }

    /// <summary>
    /// For each pass, the rows as it assigned them and the centres as it moved them, all on the same axes.
    /// </summary>
    /// <remarks>The parameters are those of the picture of a pipeline's clusters.</remarks>
    /// <exception cref="ClusteringException">This fit was not recorded.</exception>
    public IReadOnlyList<Picture> Frames(
        PipelineResult fit, IReadOnlyList<string>? columnNames = null, IReadOnlyList<string>? truth = null,
        int threads = 0, CancellationToken cancellationToken = default)
    {
        var (fitted, context) = (Fitted.Of(fit), new FitContext(threads, null, cancellationToken));
        var start = BestStart(fitted, context);
        var (numbers, names) = (Numbers(start, fitted), start.Names);
        var projection = Projection.Of(fitted, columnNames ?? fit.Model?.ColumnNames, context);
        var moves = start.Passes.ConvertAll(
            pass => (From: projection.Place(pass.Before), To: projection.Place(pass.After)));

        var homes = new ScottPlot.Coordinates[numbers.Length];
        foreach (var (pass, move) in start.Passes.Zip(moves))
        {
            for (var i = 0; i < pass.Origins.Length; i++)
                homes[numbers[pass.Origins[i]]] = move.To[i];
        }
        var map = new ClusterMap(projection, homes, moves.SelectMany(move => move.From.Concat(move.To)), truth);
        var legend = map.Legend(names, noise: null, hasCentres: true);
        return [.. start.Passes.Select((pass, step) => new Picture(map.Figure(
            $"Step {step + 1} of {moves.Count}: {Describe(pass, step)}",
            legend,
            () => Array.ConvertAll(start.LabelsAt(step), origin => numbers[origin]),
            [.. pass.Origins.Select((origin, i) => new ClusterMark(
                numbers[origin], Tag(numbers[origin]), moves[step].To[i], IsCentre: true, moves[step].From[i]))])))];

        string Tag(int number) => names[number] == CentroidSet.DefaultName(number) ? $"{number}" : names[number];
    }

    /// <summary>
    /// Writes the <see cref="Frames"/> as step1.png onwards, making the folder if need be, and removes the later frames
    /// that a longer fit left there.
    /// </summary>
    /// <returns>The files written.</returns>
    public IReadOnlyList<string> SaveFrames(
        string folder, PipelineResult fit, IReadOnlyList<string>? columnNames = null,
        IReadOnlyList<string>? truth = null, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        var frames = Frames(fit, columnNames, truth, threads, cancellationToken);
        Directory.CreateDirectory(folder);
        new FitContext(threads, null, cancellationToken).For(frames.Count,
            (frame, _) => frames[frame].Save(PathOf(frame)));
        for (var frame = frames.Count; File.Exists(PathOf(frame)); frame++)
            File.Delete(PathOf(frame));
        return [.. Enumerable.Range(0, frames.Count).Select(PathOf)];

        string PathOf(int frame) => Path.Combine(folder, $"step{frame + 1}.png");
    }

    /// <summary>The starting centres in the data's own units, each named as the final centre that it became.</summary>
    /// <exception cref="ClusteringException">This fit was not recorded.</exception>
    public KMeansModel InitialModel(PipelineResult fit)
    {
        var fitted = Fitted.Of(fit);
        var start = BestStart(fitted, new FitContext(watched?.Threads ?? 0));
        var (numbers, names) = (Numbers(start, fitted), start.Names);
        int[] origins = [.. Enumerable.Range(0, numbers.Length).OrderBy(origin => numbers[origin])];
        var centres = watched!.InitialCentroids
            ?? fit.Model!.InverseTransform(start.Passes[0].Before.Take(origins), watched.Threads);
        return KMeansModel.FromCentroids(centres, names: names);
    }

    private static string Describe(RecordedPass pass, int step) =>
        step == 0 ? "every row joins its nearest centre"
        : pass.ChangedRows.Length == 0 ? "no row changes cluster"
        : pass.ChangedRows.Length == 1 ? "1 row changes cluster"
        : $"{Numerals.Whole(pass.ChangedRows.Length)} rows change cluster";

    private void Observe(KMeansSnapshot pass)
    {
        if (pass is { Iteration: 1, Restart: 0 })
            starts.Clear();
        if (pass.Iteration == 1 || starts.Count == 0)
            starts.Add(new RecordedStart(pass));
        starts[^1].Add(pass);
    }

    private RecordedStart BestStart(Fitted fit, FitContext context)
    {
        if (starts.Count == 0 || fit.Centres is not { } model || starts[0].RowCount != fit.Rows.Count
            || starts[0].Passes[0].After.Dimensions != fit.Rows.Dimensions
            || starts[0].Names.Count < model.ClusterCount)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "The passes of this fit were not recorded. " +
                "Fit k-means once, in memory, with the options that Attach returns.");
        }
        var (best, least) = (starts[0], double.PositiveInfinity);
        foreach (var start in starts.Count > 1 ? starts : [])
        {
            var cost = new KMeansModel(start.Passes[^1].After, model.Metric)
                .Assign(fit.Rows, context.Threads, context.Cancellation).Cost;
            if (cost + (Math.Abs(cost) * 1e-9) < least)
                (best, least) = (start, cost);
        }
        return best;
    }

    /// <summary>
    /// Each starting centre's number: its own if it was supplied, and otherwise that of the cluster that it became.
    /// </summary>
    private int[] Numbers(RecordedStart start, Fitted fit) =>
        watched!.InitialCentroids is null
            ? start.Match(fit.Clustering.Labels.AsSpan())
            : Numbering.Identity(start.Names.Count);
}
