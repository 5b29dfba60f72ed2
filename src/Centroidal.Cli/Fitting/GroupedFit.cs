using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary><c>fit --group-by</c>: each group gets the clusters that it would get alone, numbered from 0.</summary>
internal sealed class GroupedFit
{
    private readonly Session session;
    private readonly Input input;
    private readonly RowGroups groups;
    private readonly Part[] parts;

    private GroupedFit(Session session, FitPlan plan, Input input, PipelineOptions options)
    {
        (this.session, this.input, groups) = (session, input, new RowGroups(input));
        parts = plan.ChoosesK
            ? [.. groups.Rows.Select((_, group) => groups.Within(group, () => Choose(plan, options, group)))]
            : FitTogether(options);
    }

    public static void Run(Session session, FitPlan plan, Engine engine)
    {
        session.Arguments.Refuse("is for one clustering, and --group-by makes many. Leave out one of the two.",
            [FitCommand.Model, FitCommand.WithSilhouette, Describing.Flag, .. Pictures.OfFit]);
        if (plan.Options is not (CentroidOptions or KMedoidsOptions) or HierarchicalOptions or GaussianMixtureOptions)
        {
            session.Arguments.Refuse(
                $"does not work with --method {plan.Method.Name}. Use k-means or a variant of it.", RowGroups.By);
        }
        if (session.Arguments.Choice(InputFlags.Missing) == "mean")
            session.Summary.Warn("Missing cells were filled with the means of all groups together.");

        var input = Input.Read(session);
        Categorical.Advise(session, input.Data);
        plan.DescribeMethod(session.Summary);
        var options = engine.Bind(plan.For(input));
        MetricAdvice.RequireAsGiven(options.Method.Metric, input.ColumnNames, options.Steps.Count);
        var fit = session.Timed("fit", () => new GroupedFit(session, plan, input, options));
        fit.Describe(plan, options.Steps.Count > 0);
        fit.Write();
    }

    private Part[] FitTogether(PipelineOptions options)
    {
        try
        {
            var fits = Batch.FitRows(input.Points, groups.Rows, options, session.Progress, session.Cancellation);
            return [.. fits.Select(PartOf)];
        }
        catch (ClusteringException error) when (error is { Set: { } group, InnerException: ClusteringException own })
        {
            throw groups.Fault(group, own);
        }
    }

    private Part Choose(FitPlan plan, PipelineOptions options, int group)
    {
        session.Progress?.Report(new FitProgress("group", group, groups.Names.Length));
        var (set, own) = (input.Points.Take(groups.Rows[group]), Batch.ForRows(options, groups.Rows[group]));
        var choice = ChooseK.Run(set, own, plan.Search, null, session.Cancellation);
        var part = PartOf(choice.SuggestedFit);
        var doubt = new Diagnostic(
            DiagnosticCode.Doubtful, "No k was clear, so the clusters are only a convenient division.");
        return choice.Best is null ? part with { Warnings = [.. part.Warnings, doubt] } : part;
    }

    private Part PartOf(PipelineResult fit) =>
        new(fit, Categorical.Centroids(fit, input), fit.Diagnostics);

    private Contingency? Compare(int group, NoiseRule noise)
    {
        if (input.Truth is not { } truth)
            return null;
        var weights = input.Numbers(InputFlags.Weights) is { } all ? groups.Pick(group, all) : [];
        return Contingency.Of(groups.Pick(group, truth.Codes), parts[group].Result.Labels, weights, noise);
    }

    private void Describe(FitPlan plan, bool hasSteps)
    {
        var summary = session.Summary;
        var agreements = parts.Select((_, group) =>
            groups.Within(group, () => Compare(group, plan.Search.Noise))).ToArray();
        var (clusters, noise) =
            (parts.Sum(part => part.Result.ClusterCount), parts.Sum(part => part.Result.NoiseCount));
        summary.Facts.Add("clusters", clusters)
            .Add("sizes", parts.SelectMany(part => part.Result.Sizes)).Add("noise", noise);
        summary.Gap();
        summary.Line($"{plan.Method.Title} made {ClusterTable.Count(clusters, noise)} " +
            $"in {Wording.Count(parts.Length, "group")}" +
            (plan.ChoosesK ? ", each with its own suggested k." : "."));

        var table = new TextTable(parts.Length, "group").Text("group", group => groups.Names[group])
            .Figures("rows", group => Wording.Whole(groups.Rows[group].Length))
            .Figures("clusters", group => Wording.Whole(parts[group].Result.ClusterCount))
            .Text("sizes", group => string.Join(' ', parts[group].Result.Sizes))
            .Figures("inertia", group => NumberText.Number(parts[group].Result.Inertia))
            .Figures("passes", group => Wording.Whole(parts[group].Result.Iterations));
        if (input.Truth is not null)
        {
            table.Figures("purity", group => NumberText.Score(agreements[group]!.Purity))
                .Figures("ARI", group => NumberText.Score(agreements[group]!.AdjustedRandIndex));
        }
        summary.Table(table);
        Scores.DescribeInertia(summary, parts.Sum(part => part.Result.Inertia), hasSteps);
        summary.Facts.Add("iterations", parts.Max(part => part.Result.Iterations))
            .Add("converged", parts.All(part => part.Result.Converged))
            .Add("groups", parts.Select((part, group) => FactsOf(group, part.Result, agreements[group])));
        summary.Warn(parts
            .SelectMany((part, group) =>
                part.Warnings.Select(note => (Text: groups.Message(group, note), Group: groups.Names[group])))
            .GroupBy(warning => warning.Text, warning => warning.Group)
            .Select(alike =>
                $"In {(alike.Count() == 1 ? "group" : "groups")} {Wording.List([.. alike])}: {alike.Key}"));
    }

    private Facts FactsOf(int group, KMeansResult result, Contingency? agreement)
    {
        var facts = new Facts().Add("name", groups.Names[group]).Add("rows", result.Labels.Length)
            .Add("clusters", result.ClusterCount).Add("sizes", result.Sizes).Add("noise", result.NoiseCount)
            .Add("inertia", result.Inertia).Add("iterations", result.Iterations).Add("converged", result.Converged);
        return agreement is null ? facts : Scores.AddTo(facts, agreement);
    }

    private void Write()
    {
        int[] labels = [.. groups.GroupOf.Select((group, row) => parts[group].Result.Labels[groups.PlaceOf[row]])];
        LabelFiles.Write(session, input, [labels], Distances);
        session.Files.Write(FitCommand.Centroids, path => DataWriter.WriteCentroids(path,
            Centres.Join(Array.ConvertAll(parts, part => part.Centroids)),
            [.. parts.SelectMany((part, group) =>
                part.Result.Model.Names.Select(name => $"{groups.Names[group]}/{name}"))],
            Categorical.CentroidColumns(input)));
        var most = parts.MaxBy(part => part.Result.ClusterCount)!.Result.Model.Names;
        session.Files.Write(LabelFiles.Memberships, path => LabelFiles.WriteNumbers(path, input, most, Share));
    }

    private double[] Distances()
    {
        var each =
            Array.ConvertAll(parts, part => part.Fit.DistancesToCentroids(session.Threads, session.Cancellation));
        return [.. groups.GroupOf.Select((group, row) => each[group][groups.PlaceOf[row]])];
    }

    private double Share(int row, int cluster)
    {
        var shares = ((SoftResult)parts[groups.GroupOf[row]].Result).Memberships;
        return cluster < shares.Dimensions ? shares[groups.PlaceOf[row], cluster] : 0;
    }

    /// <summary>One group's fit, with its centres in the data's own units.</summary>
    private sealed record Part(PipelineResult Fit, Points Centroids, IReadOnlyList<Diagnostic> Warnings)
    {
        public KMeansResult Result => (KMeansResult)Fit.Clustering;
    }
}
