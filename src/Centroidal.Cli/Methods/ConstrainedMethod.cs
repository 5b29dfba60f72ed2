namespace Centroidal.Cli;

/// <summary>Limits on each cluster's rows, or on its total demand: two methods of the library under one name.</summary>
internal sealed class ConstrainedMethod : Method
{
    public static readonly Flag MaxSize = new("--max-size", "N", "The most rows in a cluster.");

    public static readonly Flag Capacity = new("--capacity", "X", "The most demand that a cluster can take.");

    public static readonly Flag Demand = new("--demand", "COLUMN|FILE",
        "How much of a cluster's capacity each row takes.")
    { Reads = Reads.Numbers };

    public static readonly Flag AllowUnassigned = new("--allow-unassigned", null,
        "Label rows that find no capacity -1, instead of failing.");

    private static readonly Flag Start = new("--demand-init", "heaviest|kmeans++",
        "Instead of --init, start from the rows of most demand, or from k-means++ weighted by demand.");

    private static readonly Flag NoLocalSearch = new("--no-local-search", null,
        "Fill capacities by priority alone, without the moves and swaps that follow.");

    public override string Name => "constrained";

    public override string Title => "Constrained k-means";

    public override string Purpose => "Clusters within --min-size and --max-size, or with --demand within --capacity.";

    public override Flag[] Flags { get; } =
    [
        .. MethodFlags.OfCentres, MethodFlags.MinSize, MaxSize, Demand, Capacity, AllowUnassigned, Start, NoLocalSearch,
    ];

    public override ClusteringOptions Options(Arguments arguments, int k)
    {
        RequireDistance(arguments);
        return MethodFlags.Apply(arguments, arguments.Positive(Capacity) is { } capacity
            ? ByCapacity(arguments, k, capacity)
            : BySize(arguments, k));
    }

    public override void Describe(Fit fit, Summary summary, TextTable clusters)
    {
        if (fit.Clustering is not CapacitatedResult result)
        {
            summary.Line("The size limits bind these rows only: a saved model gives new rows their nearest centre.");
            return;
        }
        summary.Facts.Add("loads", result.Loads).Add("feasible", result.IsFeasible);
        clusters.Figures("demand", cluster => NumberText.Number(result.Loads[cluster]));
    }

    private static CapacitatedOptions ByCapacity(Arguments arguments, int k, double capacity)
    {
        arguments.Refuse(
            "cannot be combined with --capacity. Limit either the rows or the demand.", MethodFlags.MinSize, MaxSize);
        var start = arguments.Choice(Start) switch
        {
            null => DemandInitialization.None,
            "heaviest" => DemandInitialization.HeaviestRows,
            _ => DemandInitialization.KMeansPlusPlus,
        };
        if (start != DemandInitialization.None)
            arguments.Refuse("and --demand-init both choose the start. Give one of the two.", MethodFlags.Init);
        if (start == DemandInitialization.HeaviestRows && arguments.Integer(MethodFlags.Restarts, 1) > 1)
        {
            arguments.Refuse("would repeat one fit, since the heaviest rows are always the same.",
                MethodFlags.Restarts);
        }
        return new CapacitatedOptions(k, capacity)
        {
            DemandInitialization = start,
            LocalSearch = !arguments.Has(NoLocalSearch),
            AllowUnassigned = arguments.Has(AllowUnassigned),
        };
    }

    private static SizeConstrainedOptions BySize(Arguments arguments, int k)
    {
        arguments.Refuse("needs --capacity, the most demand that a cluster can take.", Demand, AllowUnassigned,
            Start, NoLocalSearch);
        var (least, most) = (arguments.Integer(MethodFlags.MinSize, 0), arguments.Integer(MaxSize, 1));
        if (least is null && most is null)
        {
            throw new UsageException(
                "--method constrained needs a limit: --min-size, --max-size, or --capacity with --demand.");
        }
        if (least > most)
        {
            arguments.Refuse(
                $"{least} is above --max-size {most}. Lower it, or raise the maximum.", MethodFlags.MinSize);
        }
        return new SizeConstrainedOptions(k) { MinSize = least, MaxSize = most };
    }
}
