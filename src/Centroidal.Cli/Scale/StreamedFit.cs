using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary><c>fit</c> on data that is read in batches.</summary>
internal static class StreamedFit
{
    /// <summary>A centre's copies and sums take about this many bytes for each of its values.</summary>
    private const int BytesPerCentreValue = 40;

    /// <summary>What among the flags needs the rows in memory, or null.</summary>
    public static Obstacle? ObstacleOf(Arguments arguments, FitPlan plan) =>
        plan.Options is not KMeansOptions options ? new Obstacle($"--method {plan.Method.Name}", "Use kmeans")
        : ScaleFlags.NeedsMemory(arguments, options) ?? (plan.ChoosesK
            ? new Obstacle("Choosing k", "Give -k")
            : ScaleFlags.FirstOf(
                arguments, [Steps.Components, InputFlags.Truth, FitCommand.WithSilhouette, .. Pictures.OfFit]));

    public static void Run(Session session, FitPlan plan, Engine engine)
    {
        var (arguments, cancellation) = (session.Arguments, session.Cancellation);
        var file = Streaming.Open(session, InputFlags.Options(session));
        plan.DescribeMethod(session.Summary);
        var options = plan.For(file);
        // The start's sample gets a quarter of the memory, which leaves room for the fit that is made to it.
        if (options.Method is KMeansOptions { InitialCentroids: null } method)
            options = options with { Method = method with { SampleBudget = ScaleFlags.MemoryOf(arguments) / 4 } };
        engine.Connect();
        var pipeline = session.Timed("fit", () => StreamedPipeline.Prepare(file, options, cancellation));
        var fit = session.Timed("fit", () => engine.Fit(pipeline, arguments.Text(ScaleFlags.Checkpoint)));
        var centres = session.Timed("fit", () => pipeline.CentroidsOf(fit.Model, cancellation));
        Describe(session.Summary, file, pipeline, fit, centres);
        WarnOfMemory(session, pipeline.Method, centres.Dimensions);

        Streaming.WriteLabels(session, file, engine.LabelsOfFit(fit.Model, pipeline.Rows));
        session.Files.Write(FitCommand.Centroids, path =>
            DataWriter.WriteCentroids(path, centres, fit.Model.Names, file.ColumnNames));
        session.Files.Write(FitCommand.Model, path => pipeline.ModelWithRangesOf(fit.Model, cancellation).Save(path));
        session.Files.RemoveOnSuccess(ScaleFlags.Checkpoint);
    }

    private static void Describe(
        Summary summary, StreamedFile file, StreamedPipeline pipeline, KMeansSummary fit, Points centres)
    {
        Steps.Describe(summary, pipeline.Steps);
        summary.Gap();
        summary.Facts.Add("clusters", fit.Sizes.Length).Add("sizes", fit.Sizes).Add("noise", 0);
        summary.Line($"k-means made {Wording.Count(fit.Sizes.Length, "cluster")}; " +
            $"it {FitSummary.Ending(fit.StopReason, fit.Iterations)}.");
        summary.Warn(fit.Diagnostics);
        var table = ClusterTable.Start([.. fit.Sizes], fit.RowCount);
        if (pipeline.Method.InitialCentroids is not null)
        {
            summary.Facts.Add("names", fit.Model.Names);
            table.Text("name", cluster => fit.Model.Names[cluster]);
        }
        ClusterTable.AddCentres(table, centres, file.ColumnNames, file.HasColumnNames);
        summary.Table(table);
        Scores.DescribeInertia(summary, fit.Inertia, pipeline.Steps.Count > 0);
        if (fit.Model.Metric != Metric.Euclidean)
            summary.Facts.Add("cost", fit.Inertia);
        summary.Facts.Add("iterations", fit.Iterations).Add("converged", fit.Converged);
    }

    private static void WarnOfMemory(Session session, KMeansOptions options, int dimensions)
    {
        var bytes = (long)options.ClusterCount * dimensions * BytesPerCentreValue;
        if (bytes > 1 << 20 && bytes > ScaleFlags.MemoryOf(session.Arguments))
            session.Summary.Warn($"The centres alone took about {Streaming.Size(bytes)}, which is more than --memory.");
    }
}
