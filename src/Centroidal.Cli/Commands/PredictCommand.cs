using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Centroidal.Data;

namespace Centroidal.Cli;

internal sealed class PredictCommand : Command
{
    private const string NoDemand = "Without --demand, each row got its nearest centre, whatever the capacity.";

    public static readonly Flag Distances = new("--distances", "FILE",
        "Write each row's distance to each centre, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    public override string Name => "predict";

    public override string[] Operands => ["MODEL", "DATA"];

    public override string Purpose => "Label new rows with a saved model, or with a file of centres.";

    public override string Details => "MODEL is a file from 'centroidal fit --model'. Columns are matched by name, " +
        "or by order in a file without names, and are scaled as they were for the fit. If the fit had " +
        "--missing mean, its means fill empty cells here too. MODEL may also be a .csv or .npy of centres, which " +
        "holds no metric, scaling or PCA: each row gets its nearest centre by --metric.";

    public override string[] Examples =>
    [
        "centroidal predict model.json customers.csv --output clustered.csv",
        "centroidal predict model.json customers.csv --truth segment --json",
        "centroidal fit customers.csv -k 4 --centroids centres.csv",
        "centroidal predict centres.csv customers.csv --truth segment --plot clusters.png",
    ];

    public override FlagGroup[] Groups =>
    [
        new("Output",
        [
            LabelFiles.Output, LabelFiles.WithDistance, LabelFiles.Labels, Distances, LabelFiles.Memberships,
            LabelFiles.LevelLabels, Pictures.Plot,
        ]),
        new("With a file of centres", [MethodFlags.Metric]),
        new("Input", [.. InputFlags.Choice.Flags, Scores.Noise]),
        new("With a model that has a capacity", [ConstrainedMethod.Demand, ConstrainedMethod.AllowUnassigned]),
        new("Large data", [ScaleFlags.Memory, ScaleFlags.Device]),
        InputFlags.Layout,
        Session.Flags,
    ];

    public override string? InsteadOf(string flag) => flag switch
    {
        "--model" => $"The model comes first, without a flag, as in: {Examples[0]}",
        "--scale" or "--pca" or "--log" or "--categorical" or "--method" or "-k" =>
            "The model holds that of its fit, so leave it out. A file of centres does not: use 'fit --model'.",
        _ => null,
    };

    public override void Run(Session session)
    {
        var arguments = session.Arguments;
        var options = InputFlags.Options(session);
        if (!arguments.Has(InputFlags.Truth))
            arguments.Refuse("applies only to scores. Add --truth, or leave it out.", Scores.Noise);
        var model = session.Timed("read", () => ModelInput.Read(session));
        var pipeline = model as PipelineModel;
        var method = pipeline?.Method ?? model;
        RefuseUnusedFlags(arguments, method);
        var streams = Streaming.IsChosen(session, 1 + (pipeline?.Steps.Count ?? 0), () =>
            ScaleFlags.NeedsMemoryAndCpu(arguments, method) ?? Categorical.NeedsMemory(pipeline)
            ?? ScaleFlags.FirstOf(arguments, InputFlags.Truth, Pictures.Plot, LabelFiles.WithDistance));
        using var engine = Engine.Open(session, () => ScaleFlags.NeedsMemoryAndCpu(arguments, method));
        options = ForModel(arguments, options with { ModelWidth = model.Dimensions }, pipeline);
        options = Categorical.Reading(pipeline, options);
        if (streams)
        {
            Stream(session, options, model, engine);
            return;
        }

        var input = Input.Read(session, options, pipeline?.Categories);
        Check(session, model, input.Data.Name, input.ColumnNames.Count, input.Data.FilledCells > 0);
        var metric = MetricAdvice.MetricOf(method);
        MetricAdvice.RequireAsGiven(metric, input.ColumnNames, 0);
        session.Summary.Warn(pipeline?.Diagnose(input.Points) ?? []);
        Steps.Describe(session.Summary, pipeline?.Steps ?? [], input.ColumnNames);
        var rows = session.Timed("predict", () =>
            pipeline?.Transform(input.Points, session.Threads, session.Cancellation) ?? input.Points);
        var assignment = session.Timed("predict", () =>
            Assign(session, engine, method, rows, input.Numbers(ConstrainedMethod.Demand)));
        var labels = assignment?.Labels ?? ImmutableCollectionsMarshal.AsImmutableArray(
            session.Timed("predict", () => method.Predict(rows, session.Threads, session.Cancellation)));
        Describe(session, input, method, labels, assignment, pipeline?.Steps.Count > 0);
        if (method is GaussianMixtureModel mixture)
        {
            MixtureMethod.DescribeLikelihood(session.Summary, session.Timed("predict", () =>
                mixture.LogLikelihood(rows, session.Threads, session.Cancellation)), bic: null);
            session.Files.Write(LabelFiles.Memberships, path => LabelFiles.WriteNumbers(
                path, input, mixture.Names, mixture.Memberships(rows, session.Threads, session.Cancellation)));
        }
        Write(session, input, method, rows, labels, assignment);
        if (arguments.Has(Pictures.Plot))
            Drawing.OfLabels(session, input, rows, pipeline?.Steps ?? [], labels, metric);
    }

    private static void Stream(Session session, ReadOptions options, ClusteringModel model, Engine engine)
    {
        var (summary, steps) = (session.Summary, (model as PipelineModel)?.Steps ?? []);
        var method = (KMeansModel)((model as PipelineModel)?.Method ?? model);
        var file = Streaming.Open(session, options);
        Check(session, model, file.Name, file.ColumnNames.Count, file.FillsCells);
        Steps.Describe(summary, steps, file.ColumnNames);
        if (method is CapacitatedModel)
            summary.Warn(NoDemand);
        var (sizes, inertia) = session.Timed("predict", () =>
            StreamedPrediction.Run(session, file, model as PipelineModel, method, engine));
        summary.Table(DescribeSizes(summary, method, sizes, 0, file.RowCount));
        Scores.DescribeInertia(summary, inertia, steps.Count > 0);
        if (method.Metric != Metric.Euclidean)
            summary.Facts.Add("cost", inertia);
    }

    private static void RefuseUnusedFlags(Arguments arguments, ClusteringModel method)
    {
        LabelFiles.RefuseUnusedFlags(arguments);
        if (method is not KMeansModel)
        {
            arguments.Refuse(
                "needs a model that labels rows by their distance to centres.", Distances, LabelFiles.WithDistance);
        }
        if (method is not (SoftModel or GaussianMixtureModel or HdbscanModel))
            arguments.Refuse("needs a model fitted with --method soft, gmm or hdbscan.", LabelFiles.Memberships);
        if (method is not HierarchicalModel)
            arguments.Refuse("needs a model fitted with --method hierarchical.", LabelFiles.LevelLabels);
        if (method is not CapacitatedModel)
            arguments.Refuse("needs a model fitted with --capacity.", ConstrainedMethod.Demand);
        if (!arguments.Has(ConstrainedMethod.Demand))
            arguments.Refuse("applies only with --demand.", ConstrainedMethod.AllowUnassigned);
    }

    private static Assignment? Assign(
        Session session, Engine engine, ClusteringModel method, Points rows, double[]? demands)
    {
        if (method is CapacitatedModel limited && demands is not null)
        {
            return limited.Assign(rows, demands, session.Arguments.Has(ConstrainedMethod.AllowUnassigned),
                session.Threads, session.Cancellation);
        }
        if (method is CapacitatedModel)
            session.Summary.Warn(NoDemand);
        return method is KMeansModel centres ? engine.Assign(centres, rows) : null;
    }

    private static void Write(
        Session session, Input input, ClusteringModel method, Points rows, ImmutableArray<int> labels,
        Assignment? assignment)
    {
        var (threads, cancellation) = (session.Threads, session.Cancellation);
        LabelFiles.Write(session, input, method is HierarchicalModel nested
            ? Array.ConvertAll(nested.PredictLevels(rows, threads, cancellation), level =>
                new ReadOnlyMemory<int>(level))
            : [labels.AsMemory()], OwnDistances);
        if (method is KMeansModel centres)
        {
            session.Files.Write(Distances, path =>
                LabelFiles.WriteNumbers(path, input, centres.Names, centres.Distances(rows, threads, cancellation)));
        }
        if (method is HdbscanModel dense)
        {
            session.Files.Write(LabelFiles.Memberships, path =>
                HdbscanMethod.WriteStrengths(path, input, dense.Strengths(rows, threads, cancellation)));
        }
        if (method is SoftModel soft)
        {
            session.Files.Write(LabelFiles.Memberships, path =>
                LabelFiles.WriteNumbers(path, input, soft.Names, soft.Memberships(rows, threads, cancellation)));
        }

        // A device sends no distances back.
        double[] OwnDistances() => assignment!.Distances.IsEmpty
            ? [.. ((KMeansModel)method).Assign(rows, threads, cancellation).Distances]
            : [.. assignment.Distances];
    }

    private static ReadOptions ForModel(Arguments arguments, ReadOptions options, PipelineModel? model)
    {
        var missing =
            model?.FillValues is null || arguments.Has(InputFlags.Missing) ? options.Missing : MissingCells.Mean;
        return options with
        {
            ModelColumns = model?.ColumnNames,
            Missing = missing,
            FillValues = missing == MissingCells.Mean ? model?.FillValues : null,
        };
    }

    private static void Check(Session session, ClusteringModel model, string name, int dimensions, bool wasFilled)
    {
        if (dimensions != model.Dimensions)
        {
            throw new FailureException($"{name} has {Wording.Count(dimensions, "feature column")}, but the " +
                $"model has {model.Dimensions}. Choose the model's with --columns or --ignore.");
        }
        if (wasFilled && (model as PipelineModel)?.FillValues is null)
        {
            session.Summary.Warn(
                "The model was fitted without --missing mean, so this file's own means filled its missing cells.");
        }
    }

    private static void Describe(
        Session session, Input input, ClusteringModel method, ImmutableArray<int> labels,
        Assignment? assignment, bool afterSteps)
    {
        var (summary, sizes, noise) = (session.Summary, new long[method.ClusterCount], 0);
        foreach (var label in labels)
            _ = label < 0 ? noise++ : sizes[label]++;
        var table = DescribeSizes(summary, method, sizes, noise, labels.Length);
        var agreement = Scores.Compare(session, input, labels);
        if (agreement is not null)
            Scores.AddMajorities(table, cluster => cluster, agreement, input.Truth!);
        summary.Table(table);
        if (assignment is not null)
            Scores.DescribeInertia(summary, assignment.Inertia, afterSteps);
        if (method is KMeansModel { Metric: var metric } && metric != Metric.Euclidean)
            summary.Facts.Add("cost", assignment!.Cost);
        if (agreement is not null)
            Scores.Describe(summary, agreement, input.Truth!);
    }

    private static TextTable DescribeSizes(Summary summary, ClusteringModel method, long[] sizes, int noise, long rows)
    {
        summary.Facts.Add("clusters", sizes.Length).Add("sizes", sizes).Add("noise", noise);
        summary.Gap();
        summary.Line($"Labelled them with the model's {ClusterTable.Count(sizes.Length, noise)}.");

        var table = ClusterTable.Start(sizes, rows);
        if (method.CentreNames is { } names
            && names.Where((name, cluster) => name != CentroidSet.DefaultName(cluster)).Any())
        {
            summary.Facts.Add("names", names);
            table.Text("name", cluster => names[cluster]);
        }
        return table;
    }
}
