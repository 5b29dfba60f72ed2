namespace Centroidal.Cli;

/// <summary>A finished fit of rows in memory, with all that its summary, files and pictures draw on.</summary>
/// <param name="Input">The data.</param>
/// <param name="Method">The method.</param>
/// <param name="Options">The pipeline, whose k is a stand-in if there is a <paramref name="Choice"/>.</param>
/// <param name="Result">What it gave.</param>
/// <param name="Choice">How k was chosen, if it was.</param>
internal sealed record Fit(
    Input Input, Method Method, PipelineOptions Options, PipelineResult Result, ChooseKResult? Choice)
{
    public ClusteringResult Clustering => Result.Clustering;

    /// <summary>The centres' names, if the method has centres of its own.</summary>
    public IReadOnlyList<string>? Names => Clustering.Model?.CentreNames;

    public bool StartedFromFile => Options.Method is CentroidOptions { InitialCentroids: not null };

    public static Fit Run(Session session, FitPlan plan, Input input, Engine engine)
    {
        var options = plan.For(input);
        var bound = engine.Bind(options);
        // This is the time reported as seconds.fit. No check of the values and none of the fit's code runs before it.
        return session.Timed("fit", () =>
        {
            var choice = plan.ChoosesK
                ? ChooseK.Run(input.Points, bound, plan.Search, session.Progress, session.Cancellation)
                : null;
            var result = choice?.SuggestedFit
                ?? Pipeline.Fit(input.Points, bound, session.Progress, session.Cancellation);
            return new Fit(input, plan.Method, options, result, choice);
        });
    }
}
