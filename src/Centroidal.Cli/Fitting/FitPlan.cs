using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>The method and steps that the flags ask for, checked before any data is read.</summary>
internal sealed class FitPlan
{
    public static readonly Flag Range = new("--range", "A..B",
        "The numbers of clusters to choose among. Default: 2..10, and further for many rows or while the score rises.");

    private const int StandInK = 2;

    private readonly Session session;
    private readonly Arguments arguments;

    /// <param name="session">The run.</param>
    /// <param name="arguments">Its arguments, or a variation of them.</param>
    /// <param name="samples">Whether a silhouette may be sampled, which gives --seed a use under any method.</param>
    public FitPlan(Session session, Arguments arguments, bool samples)
    {
        (this.session, this.arguments) = (session, arguments);
        Method = Method.Of(arguments);
        foreach (var flag in arguments.Given)
        {
            if (!Method.Takes(flag) && !(flag == MethodFlags.Seed && (samples || Method.LeavesKOpen(arguments))))
                RefuseIfForOtherMethods(flag);
        }
        ChoosesK = Method.LeavesKOpen(arguments);
        Options = Method.Options(arguments, MethodFlags.ClusterCount(arguments) ?? StandInK) with
        {
            Metric = MethodFlags.MetricOf(arguments),
            Threads = session.Threads,
        };
        Method.RequireCoordinates(arguments, Options);
        Steps = Cli.Steps.Options(arguments);
        if (arguments.Has(Categorical.Flag))
        {
            arguments.Refuse(
                $"holds only numbers, so it does not work with {Categorical.Flag}. Leave out one of the two.",
                MethodFlags.CentreFile(arguments) is null
                    ? [Pictures.Images, HierarchicalMethod.LevelCentroids]
                    : [MethodFlags.Init]);
        }
        if (!ChoosesK)
            arguments.Refuse("applies only when k is left to be chosen.", Range);
        Search = SearchOptions(arguments);
    }

    public Method Method { get; }

    /// <summary>Whether k is to be found by a search.</summary>
    public bool ChoosesK { get; }

    /// <summary>The method's options, without what comes from files and columns.</summary>
    public ClusteringOptions Options { get; }

    /// <summary>The steps that do not depend on the data's columns.</summary>
    public List<StepOptions> Steps { get; }

    /// <summary>How to search for k and score the fits, without the truth.</summary>
    public ChooseKOptions Search { get; }

    /// <summary>The whole pipeline for this data, with any starting centres, demands, edges and means.</summary>
    public PipelineOptions For(Input input) => session.Timed("read", () =>
        new PipelineOptions(
            WithCentres(WithRowFacts(input), input.Data.Name, input.Data.ColumnNames, input.Data.HasColumnNames))
        {
            Steps = Cli.Steps.Options(arguments, input),
            ColumnNames = ModelColumns(
                input.ColumnNames, input.Data.HasColumnNames || input.Categories is not null, input.Data.SetAside),
            FillValues = arguments.Choice(InputFlags.Missing) == "mean" ? input.Means : null,
        });

    /// <summary>
    /// The pipeline for streamed data. Computing the columns' means costs a pass over the file, so it is done only if a
    /// model is to be saved.
    /// </summary>
    public PipelineOptions For(StreamedFile file) => session.Timed("read", () =>
        new PipelineOptions(WithCentres(Options, file.Name, file.ColumnNames, file.HasColumnNames))
        {
            Steps = Steps,
            ColumnNames = ModelColumns(file.ColumnNames, file.HasColumnNames, file.SetAside),
            FillValues = arguments.Choice(InputFlags.Missing) == "mean" && arguments.Has(FitCommand.Model)
                ? file.ComputeMeans(session.Cancellation)
                : null,
        });

    public void DescribeMethod(Summary summary) =>
        summary.Facts.Add("method", Method.Name).Add("seed", MethodFlags.SeedOf(arguments));

    private static ChooseKOptions SearchOptions(Arguments arguments)
    {
        var search = new ChooseKOptions
        {
            SampleSize = Scores.SampleSize(arguments, Scores.UsualSample),
            Noise = Scores.NoiseRule(arguments),
            Seed = MethodFlags.SeedOf(arguments),
        };
        return arguments.Text(Range) is not { } range ? search
            : range.Split("..") is [var from, var to] && Arguments.TryInteger(from, out var first)
                && Arguments.TryInteger(to, out var last) && first >= 1 && last >= first
                ? search with { MinClusters = first, MaxClusters = last }
                : throw arguments.Wrong(Range, "the fewest and the most clusters, such as 2..10");
    }

    private void RefuseIfForOtherMethods(Flag flag)
    {
        var owners = Array.FindAll(Method.All, method => method.Takes(flag));
        if (owners.Length == 0)
            return;
        var chosen = arguments.Has(MethodFlags.Name) ? "--method " + Method.Name : "the default method, kmeans";
        var others = Wording.List(Array.ConvertAll(owners, owner => owner.Name), "or");
        var rest = flag != MethodFlags.K ? $". Leave it out, or use --method {others}."
            : Method is HierarchicalMethod ? $", which takes --levels instead. {HierarchicalMethod.AgglomerativeHint}"
            : ", which finds the number of clusters itself. Leave it out.";
        throw new UsageException($"{flag} does not apply to {chosen}{rest}");
    }

    private ClusteringOptions WithRowFacts(Input input) => Options switch
    {
        CapacitatedOptions options => options with { Demands = input.Numbers(ConstrainedMethod.Demand) },
        AgglomerativeOptions options when arguments.Text(AgglomerativeMethod.Edges) is { } path =>
            options with { Edges = input.Data.ReadEdges(path) },
        _ => Options,
    };

    private ClusteringOptions WithCentres(
        ClusteringOptions options, string name, IReadOnlyList<string> columns, bool areNamed)
    {
        if (MethodFlags.CentreFile(arguments) is not { } path)
            return options;
        var file = DataFile.ReadCentroids(path, areNamed ? columns : null);
        var (count, dimensions) = (file.Centroids.Count, columns.Count);
        if (file.Centroids.Dimensions != dimensions)
        {
            throw new FailureException(
                $"The centres in {path} have {Wording.Count(file.Centroids.Dimensions, "dimension")}, but " +
                $"the rows of {name} have {dimensions}. Choose the same columns with --columns, " +
                "--ignore or --truth.");
        }
        var isGiven = MethodFlags.ClusterCount(arguments) is not null || !Method.Takes(MethodFlags.K);
        if (isGiven && options is CentroidOptions { ClusterCount: var asked } && asked != count)
        {
            throw new UsageException(
                $"{path} holds {Wording.Count(count, "centre")}, but the flags ask for {asked}. Make them agree.");
        }
        return (CentroidOptions)options with
        {
            ClusterCount = count,
            InitialCentroids = file.Centroids,
            CentroidNames = file.Names,
        };
    }

    /// <summary>
    /// The column names to save in a model, or null if the file has no names and all its columns are features in their
    /// own order.
    /// </summary>
    private IReadOnlyList<string>? ModelColumns(
        IReadOnlyList<string> names, bool areInFile, IReadOnlyList<SetAsideColumn> setAside) =>
        areInFile || setAside.Count > 0 || arguments.Has(InputFlags.Columns) ? names : null;
}
