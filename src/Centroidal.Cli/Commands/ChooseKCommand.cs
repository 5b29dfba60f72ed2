namespace Centroidal.Cli;

internal sealed class ChooseKCommand : Command
{
    private static readonly Flag Plot = Pictures.Of("--plot", "Draw the inertia and the silhouette against k");

    public override string Name => "choose-k";

    public override string Purpose => "Find how many clusters there are.";

    public override string Details => "Fits each k in a range, and names the one with the best silhouette and the " +
        "one at the elbow of the inertia, or says that no k is clear. With --method gmm, the lowest BIC decides. " +
        InputFlags.About;

    public override string[] Examples =>
    [
        "centroidal choose-k customers.csv --scale standard",
        "centroidal choose-k vectors.npy --range 2..12 --metric cosine --plot k.png",
    ];

    public override FlagGroup[] Groups =>
    [
        new("Search", [FitPlan.Range, MethodFlags.Name, MethodFlags.Metric, Scores.Sample, Scores.Noise, Plot]),
        InputFlags.Choice,
        Steps.PipelineFlags,
        .. Method.Groups(this, AgglomerativeMethod.Height),
        InputFlags.Layout,
        Session.Flags,
    ];

    public override bool Offers(Method method) => method.Takes(MethodFlags.K);

    public override string? InsteadOf(string flag) =>
        flag == MethodFlags.K.Name ? "Give the numbers to try with --range, such as --range 2..10." : null;

    public override void Run(Session session)
    {
        var (arguments, summary) = (session.Arguments, session.Summary);
        if (Method.Of(arguments) is var method && !Offers(method))
        {
            throw new UsageException(
                $"--method {method.Name} has no k to choose. Use 'centroidal sweep' to vary one of its settings.");
        }
        if (MethodFlags.CentreFile(arguments) is not null)
            arguments.Refuse("cannot name a file here, since its centres would fix k.", MethodFlags.Init);
        var plan = new FitPlan(session, arguments, samples: true);

        var input = Input.Read(session);
        Categorical.Advise(session, input.Data);
        plan.DescribeMethod(summary);
        var options = plan.For(input);
        var search = plan.Search with { Truth = input.Truth?.Codes };
        var choice = session.Timed("fit", () =>
            ChooseK.Run(input.Points, options, search, session.Progress, session.Cancellation));

        Steps.Describe(summary, choice.SuggestedFit.Steps, input.ColumnNames);
        Trials.AddChoice(summary.Facts, choice).Add("silhouette", Trials.Suggested(choice).Silhouette);
        summary.Table(Trials.Table("k", choice.Trials).Text("", i => Mark(choice, choice.Trials[i].Value)));
        summary.Line(choice.Reason);
        summary.Warn(choice.Diagnostics);
        if (arguments.Has(Plot))
            Drawing.OfChoice(session, Plot, choice);
    }

    private static string Mark(ChooseKResult choice, double k)
    {
        string?[] marks =
        [
            k == choice.Best ? "best" : null, k == choice.Elbow ? "elbow" : null,
            k == choice.Suggested && k != choice.Best ? "suggested" : null,
        ];
        return string.Join(", ", marks.OfType<string>()) is { Length: > 0 } text ? $"<- {text}" : "";
    }
}
