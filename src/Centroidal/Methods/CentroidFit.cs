using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// What k-means and its variants share: checked rows, starts, the driver, restarts and the final labels.
/// </summary>
internal class CentroidFit
{
    private readonly Points points;
    private readonly CentroidOptions options;

    /// <summary>Checks the rows and the options.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="options">The options.</param>
    /// <param name="context">The threads.</param>
    /// <param name="checkValues">If false, the values are not read until <see cref="Statistics"/> is.</param>
    /// <param name="mayStayEmpty">Whether there may be fewer distinct rows than clusters.</param>
    public CentroidFit(
        Points points, CentroidOptions options, FitContext context, bool checkValues = true, bool mayStayEmpty = false)
    {
        Require.Rows(points);
        JitWarmup.Begin(points, options.Metric, context);
        options.RequireValid(points.Dimensions);
        (this.points, this.options, Context) = (points, options, context);
        Random = new SeededRandom(options.Seed);
        Rows = MetricView.ForCentres(points, options.Metric, context);
        if (checkValues)
            _ = Statistics;
        if (!mayStayEmpty)
            DistinctRows.RequireEnough(Rows, options.ClusterCount);
    }

    /// <summary>The rows as <see cref="MetricView.ForCentres"/> gives them.</summary>
    public MetricView Rows { get; }

    public ColumnStatistics Statistics => field ??= ColumnStatistics.ForDistances(Rows, Context);

    public FitContext Context { get; }

    public double ShiftLimit => options.Tolerance * Statistics.MeanVariance;

    /// <summary>The draws, from which each start forks its own.</summary>
    protected SeededRandom Random { get; }

    public Points Start(
        SeededRandom random, double oversampling = Seeding.DefaultOversampling, bool mayShare = false) =>
        options.SuppliedCentres(points.IsSingle, mayShare)
        ?? Seeding.Choose(Rows, options.ClusterCount, options.Initialization, random, Context, oversampling);

    public LloydDriver Driver(
        LloydPass pass, int maxIterations, EmptyClusters empty = EmptyClusters.Relocate,
        Action<LloydState, Points>? observer = null) =>
        new(pass, Context)
        {
            MaxIterations = maxIterations,
            ShiftLimit = ShiftLimit,
            EmptyClusters = empty,
            Observer = observer,
        };

    /// <summary>Makes one attempt per restart, and keeps the earliest that no other beats.</summary>
    public T Best<T>(Func<SeededRandom, T> attempt, Func<T, T, bool> beats) =>
        Restarts.Best<T>(options.Restarts, Random, (random, _) => attempt(random), beats)!;

    /// <summary>
    /// Whether a cost is lower by more than rounding, which must not choose between equal clusterings.
    /// </summary>
    public static bool IsLower(double cost, double other) => cost < other - (Math.Abs(other) * 1e-9);

    /// <summary>The names of supplied centres, or null.</summary>
    public string[]? Names() =>
        options.InitialCentroids is null ? null : options.NamesOf(Numbering.Identity(options.ClusterCount));

    /// <summary>Labels each row with its nearest centre, in the final numbering.</summary>
    /// <returns>The labels and their cost and, for each new number, the old one.</returns>
    public (Assignment Assignment, int[] Order) Label(Points centres)
    {
        var (labels, search) =
            (HugePages.Array<int>(points.Count), Rows.IsEuclidean ? new DenseAssigner(Rows, Context) : null);
        if (search is null)
            new NearestCentroids(Rows.Beside(centres)).Label(Rows, labels, Context);
        search?.AssignWithCosts(Rows.Beside(centres), labels);
        return Number(centres, labels, search);
    }

    /// <summary>
    /// The same, from the labels that a search of all rows has just left. Only tied rows are read again.
    /// </summary>
    public (Assignment Assignment, int[] Order) Number(Points centres, int[] labels, DenseAssigner? search)
    {
        var (costs, tied) = (search?.Costs, search?.Tied);
        var order = options.InitialCentroids is null
            ? Numbering.Settle(() => Numbering.LargestFirst(labels, centres.Count, points.RowWeights), BreakTies)
            : Numbering.Identity(centres.Count);
        var inertia = costs is null || options.Metric.Kind == MetricKind.Dot ? double.NaN : Total(costs);
        return (double.IsFinite(inertia)
            ? new Assignment(labels, inertia, inertia) : Measure(centres.Take(order), labels), order);

        void BreakTies(int[] order)
        {
            if (tied is null)
            {
                new NearestCentroids(Rows.Beside(centres.Take(order))).Label(Rows, labels, Context);
            }
            else if (tied.Length > 0)
            {
                var (again, fresh) = (new DenseAssigner(Rows, Context), new int[tied.Length]);
                again.AssignWithCosts(Rows.Beside(centres.Take(order)), fresh, tied);
                for (var i = 0; i < tied.Length; i++)
                    (labels[tied[i]], costs![tied[i]]) = (fresh[i], again.Costs[i]);
            }
        }
    }

    /// <summary>The weighted sum of a cost for each row.</summary>
    public double Total(double[] costs) =>
        Context.Sum(costs.Length, FitContext.RangeSize(points.Dimensions), [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            var total = 0.0;
            for (var row = first; row < end; row++)
                total += Rows.Points.Weight(row) * costs[row];
            return total;
        });

    /// <summary>
    /// Gives the final numbering to labels that do not come from the nearest centre, and to their centres.
    /// </summary>
    public Points Renumber(Points centres, int[] labels) => options.InitialCentroids is null
        ? centres.Take(Numbering.LargestFirst(labels, centres.Count, points.RowWeights))
        : centres;

    public Assignment Measure(Points centres, int[] labels) => Assignment.Measure(
        options.Metric.Kind == MetricKind.Dot ? MetricView.Of(points, Metric.Dot, Context) : Rows, centres, labels, Context);

    // Temporary, until every method uses Notes.
    public List<string> Warnings(KMeansModel model, int[] labels, StopReason reason) =>
        [.. Diagnostic.Messages(Notes(model, labels, reason))];

    /// <summary>Notes on empty clusters and on a fit that did not converge.</summary>
    public List<Diagnostic> Notes(KMeansModel model, int[] labels, StopReason reason)
    {
        var sizes = Numbering.Sizes(labels, model.ClusterCount);
        return Notes(options, model.Names, cluster => sizes[cluster] == 0, reason);
    }

    /// <summary>The same, for a caller that knows which clusters are empty but holds no labels.</summary>
    public static List<Diagnostic> Notes(
        CentroidOptions options, IReadOnlyList<string> names, Predicate<int> isEmpty, StopReason reason)
    {
        var (notes, empty) = (new List<Diagnostic>(), new List<string>());
        for (var cluster = 0; cluster < names.Count; cluster++)
        {
            if (isEmpty(cluster))
                empty.Add(names[cluster]);
        }
        if (empty.Count > 0)
            notes.Add(new Diagnostic(DiagnosticCode.EmptyCluster, $"No rows belong to {string.Join(", ", empty)}."));
        if (reason == StopReason.MaxIterations)
        {
            notes.Add(new Diagnostic(DiagnosticCode.NotConverged,
                $"The fit had not converged when it reached the limit on passes, {options.MaxIterations}."));
        }
        return notes;
    }
}
