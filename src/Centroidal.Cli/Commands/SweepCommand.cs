namespace Centroidal.Cli;

internal sealed class SweepCommand : Command
{
    private const int MostValues = 1000;

    private static readonly Flag Plot = Pictures.Of("--plot", "Draw the scores against the setting");

    private static Flag[] Settings =>
    [
        Steps.Components, MethodFlags.K, MethodFlags.Seed, MethodFlags.Restarts, MethodFlags.MaxIterations,
        MethodFlags.Tolerance, MethodFlags.Eps, MethodFlags.MinSamples, KMeansMethod.Oversampling,
        MiniBatchMethod.BatchSize, MethodFlags.MinSize, ConstrainedMethod.MaxSize, ConstrainedMethod.Capacity,
        SoftMethod.Sharpness, AgglomerativeMethod.Height, AgglomerativeMethod.Neighbors, OpticsMethod.Xi,
        OpticsMethod.MaxEps, MixtureMethod.Regularization,
    ];

    public override string Name => "sweep";

    public override string Purpose => "Show the scores as one setting varies.";

    public override string Details => "Give one flag several values: a range such as 2..10, a range with a step such " +
        "as 0.1..0.5:0.05, or a list such as 5,10,20. Without -k, k is chosen once, at the last value. The flags " +
        $"that can vary are {string.Join(", ", Settings.Select(flag => flag.Name))}.";

    public override string[] Examples =>
    [
        "centroidal sweep vectors.npy -k 5 --pca 2..10 --plot sweep.png",
        "centroidal sweep moons.csv --truth label --method dbscan --eps 0.1..0.5:0.05",
    ];

    public override FlagGroup[] Groups =>
    [
        new("Clusters and scores",
            [MethodFlags.K, MethodFlags.Name, MethodFlags.Metric, Scores.Sample, Scores.Noise, Plot]),
        InputFlags.Choice,
        Steps.PipelineFlags,
        .. Method.Groups(this),
        InputFlags.Layout,
        Session.Flags,
    ];

    public override void Run(Session session)
    {
        var (arguments, summary) = (session.Arguments, session.Summary);
        var setting = Varying(arguments);
        var values = Values(arguments, setting);
        var plans = Array.ConvertAll(values, Plan);

        var input = Input.Read(session);
        Categorical.Advise(session, input.Data);
        plans[0].DescribeMethod(summary);
        var scoring = plans[0].Search with { Truth = input.Truth?.Codes };
        if (plans[^1].ChoosesK)
        {
            var last = plans[^1].For(input);
            var choice = session.Timed("fit", () =>
                ChooseK.Run(input.Points, last, scoring, session.Progress, session.Cancellation));
            summary.Warn($"Every fit has k = {choice.Suggested}, " +
                $"chosen at {setting} {NumberText.Number(values[^1])}. {choice.Reason}");
            arguments = arguments.With(MethodFlags.K, Wording.Whole(choice.Suggested));
            plans = Array.ConvertAll(values, Plan);
        }
        var pipelines = values.Zip(plans).ToDictionary(trial => trial.First, trial => trial.Second.For(input));
        var (progress, cancellation) = (session.Progress, session.Cancellation);
        var counts = Array.ConvertAll(values, value => (int)value);
        var sweep = session.Timed("fit", () => setting == Steps.Components && values.All(double.IsInteger)
            ? Sweep.OverComponents(input.Points, counts, pipelines[values[0]], scoring, progress, cancellation)
            : Sweep.Run(input.Points, values, value => pipelines[value], scoring, progress, cancellation));

        var name = setting.Name.TrimStart('-');
        summary.Facts.Add("setting", name).Add("scores", Trials.ToFacts("value", sweep.Trials));
        summary.Table(Trials.Table(name, sweep.Trials));
        summary.Warn(sweep.Diagnostics);
        if (arguments.Has(Plot))
            Drawing.OfSweep(session, Plot, sweep, setting == Steps.Components ? "components" : name);

        FitPlan Plan(double value) =>
            new(session, arguments.With(setting, NumberText.Format(value, "R")), samples: true);
    }

    private static Flag Varying(Arguments arguments)
    {
        var varying = Array.FindAll(Settings, flag => arguments.Text(flag)?.Replace("..", ",").Contains(',') == true);
        return varying.Length == 1 ? varying[0] : throw new UsageException(varying.Length == 0
            ? "sweep needs a flag with several values, such as --pca 2..10 or --eps 0.1,0.2,0.4."
            : $"sweep varies one setting, but {varying[0]} and {varying[1]} both have several values.");
    }

    private static double[] Values(Arguments arguments, Flag setting)
    {
        var wrong = arguments.Wrong(setting,
            $"a rising range such as 2..10 or 0.1..0.5:0.05, or a list such as 5,10,20, of up to {MostValues} values");
        var values = new List<double>();
        foreach (var item in arguments.List(setting)!)
        {
            var (first, last, step) = item.Split(':') switch
            {
                [var one] when !one.Contains("..", StringComparison.Ordinal) => (Number(one), Number(one), 1),
                [var range, .. var rest] when rest.Length < 2 && range.Split("..") is [var from, var to] =>
                    (Number(from), Number(to),
                        rest is [var stride] ? Number(stride) : UsualStep(Number(from), Number(to))),
                _ => throw wrong,
            };
            // Steps such as 0.1 are not exact in binary, so the end gets some slack and each value is rounded.
            var count = Math.Floor(((last - first) / step) + 1e-9) + 1;
            if (!(step > 0 && count >= 1 && count <= MostValues - values.Count))
                throw wrong;
            for (var i = 0; i < count; i++)
                values.Add(i == 0 ? first : Number(NumberText.Format(first + (i * step), "G14")));
        }
        return [.. values.Distinct()];

        double Number(string text) => Arguments.TryNumber(text, out var value) ? value : throw wrong;
    }

    /// <summary>1 between whole numbers, and otherwise what gives nine values.</summary>
    private static double UsualStep(double first, double last) =>
        last == first || (double.IsInteger(first) && double.IsInteger(last)) ? 1 : (last - first) / 8;
}
