namespace Centroidal.Cli;

/// <summary>What <c>fit</c> says about its result.</summary>
internal static class FitSummary
{
    public static void Write(Session session, Fit fit, Silhouette? silhouette, bool wantsSilhouette)
    {
        var (summary, clustering, input) = (session.Summary, fit.Clustering, fit.Input);
        Steps.Describe(summary, fit.Result.Steps, input.ColumnNames);
        summary.Gap();
        if (fit.Choice is { } choice)
            DescribeChoice(summary, choice);
        summary.Facts.Add("clusters", clustering.ClusterCount).Add("sizes", clustering.SizeArray)
            .Add("noise", clustering.NoiseCount);
        var ending = clustering is KMeansResult iterated ? $"; it {Ending(iterated)}." : ".";
        summary.Line(
            $"{fit.Method.Title} made {ClusterTable.Count(clustering.ClusterCount, clustering.NoiseCount)}{ending}");
        summary.Warn(fit.Result.Diagnostics);

        var table = ClusterTable.Start(clustering.SizeArray, input.Points.Count);
        if (fit.StartedFromFile)
        {
            summary.Facts.Add("names", fit.Names);
            table.Text("name", cluster => fit.Names![cluster]);
        }
        fit.Method.Describe(fit, summary, table);
        if (!fit.Method.CanPredict)
            summary.Line("This method cannot label new rows.");
        if (clustering.Model?.OwnCentres is not null && fit.Result.Steps.Any(step => step is Pca))
            summary.Line("The centres are brought back from the principal components, so they lack what PCA left out.");
        if (clustering.Model?.OwnCentres is not null && fit.Result.Steps is [LogScaler log, ..] && log.Scales.Max() > 0)
            summary.Line("The centres are brought back from the logarithms, so they are near geometric means.");
        var agreement = Scores.Compare(session, input, clustering.LabelArray);
        if (agreement is not null)
            Scores.AddMajorities(table, cluster => cluster, agreement, input.Truth!);
        if (!fit.Options.Method.Metric.IsPairwise)
            ClusterTable.AddCentres(table, fit.Result.Centroids, input.Data);
        if (fit.Options.Method.Metric == Metric.Haversine)
            summary.Line("Distances are in kilometres, and centres in degrees.");
        if (input.Categories is { } categories)
            Categorical.Describe(summary, table, fit.Clustering.ClusterCount, fit.Result.SharesOf, categories);
        if (clustering.ClusterCount > 0)
            summary.Table(table);

        if (clustering is KMeansResult result)
            DescribeCentres(summary, result, fit.Result.Steps.Count > 0);
        if (wantsSilhouette || fit.Choice is not null)
        {
            var mean = wantsSilhouette ? silhouette?.Mean : Trials.Suggested(fit.Choice!).Silhouette;
            Scores.DescribeSilhouette(summary, mean);
        }
        if (agreement is not null)
            Scores.Describe(summary, agreement, input.Truth!);
    }

    /// <summary>Why the fit stopped, to follow "it".</summary>
    public static string Ending(KMeansResult result) => Ending(result.StopReason, result.Iterations);

    /// <inheritdoc cref="Ending(KMeansResult)"/>
    public static string Ending(StopReason reason, int passes) => reason switch
    {
        StopReason.Stable => $"converged after {Wording.Count(passes, "pass")}, when no label changed",
        StopReason.Tolerance => $"converged after {Wording.Count(passes, "pass")}, when the centres hardly moved",
        _ => $"stopped after {Wording.Count(passes, "pass")}, at the limit (--max-iter)",
    };

    public static void DescribeCentres(Summary summary, KMeansResult result, bool afterSteps)
    {
        Scores.DescribeInertia(summary, result.Inertia, afterSteps);
        if (result.Model.Metric != Metric.Euclidean)
            summary.Facts.Add("cost", result.Cost);
        summary.Facts.Add("iterations", result.Iterations).Add("converged", result.Converged);
    }

    private static void DescribeChoice(Summary summary, ChooseKResult choice)
    {
        summary.Facts.Add("choice", Trials.AddChoice(new Facts(), choice));
        summary.Line(choice.Reason);
        summary.Line($"Using k = {choice.Suggested}; give -k to choose another.");
        if (choice.IsDivision)
            summary.Warn($"No k was clear, so k = {choice.Suggested} is a convenient division, not a discovery.");
        // Only the search's own notes are shown, and not the warnings of the fits for other values of k.
        summary.Warn(choice.Notes);
    }
}
