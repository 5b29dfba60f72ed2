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
    /// <param name="takesSparse">Whether the method can read sparse rows. If not, it is given a dense copy.</param>
    public CentroidFit(
        Points points, CentroidOptions options, FitContext context, bool checkValues = true, bool mayStayEmpty = false,
        bool takesSparse = false)
    {
        Require.Rows(points);
        options.RequireValid(points.Dimensions);
        points = takesSparse ? BestStored(points, options.Metric) : points.Densified();
        if (!points.IsSparse)
            JitWarmup.Begin(points, options.Metric, context);
        (this.points, this.options, Context) = (points, options, context);
        Random = new SeededRandom(options.Seed);
        Rows = ViewOf(points, options.Metric, context);
        if (checkValues)
            _ = Statistics;
        if (!mayStayEmpty)
            DistinctRows.RequireEnough(Rows, options.ClusterCount);
    }

    /// <summary>The rows as the caller gave them, or a dense copy of sparse ones.</summary>
    public Points Points => points;

    /// <summary>The rows as <see cref="MetricView.ForCentres"/> gives them.</summary>
    public MetricView Rows { get; }

    public ColumnStatistics Statistics => field ??= ColumnStatistics.ForDistances(Rows, Context);

    public FitContext Context { get; }

    public double ShiftLimit => options.Tolerance * Statistics.MeanVariance;

    /// <summary>The draws, from which each start forks its own.</summary>
    protected SeededRandom Random { get; }

    /// <summary>The rows, or a dense copy of sparse ones if the metric needs that or it would be quicker.</summary>
    public static Points BestStored(Points points, Metric metric) =>
        points.IsSparse && points.IsNearlyDense ? points.ToDense()
        : MetricView.TakesSparse(metric) ? points
        : points.Densified();

    /// <summary><see cref="MetricView.ForCentres"/>, but sparse rows stay sparse.</summary>
    public static MetricView ViewOf(Points points, Metric metric, FitContext context) => points.IsSparse
        ? MetricView.AsStored(points, metric, context)
        : MetricView.ForCentres(points, metric, context);

    /// <summary>The supplied centres, checked and stored as the rows are, or null when there are none.</summary>
    public static Points? Supplied(CentroidOptions options, Points rows, bool mayShare = false) =>
        rows.IsSparse && options.InitialCentroids is { } centres
            ? CentroidSet.PrepareSparse(centres, options.Metric, rows.IsSingle)
            : options.SuppliedCentres(rows.IsSingle, mayShare);

    public Points Start(SeededRandom random) => Supplied(options, points)
        ?? Seeding.Choose(Rows, options.ClusterCount, options.Initialization, random, Context);

    public LloydDriver Driver(LloydPass pass, int maxIterations, EmptyClusters empty = EmptyClusters.Relocate) =>
        new(pass, Context)
        {
            MaxIterations = maxIterations,
            ShiftLimit = ShiftLimit,
            EmptyClusters = empty,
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

    /// <summary>
    /// Gives the final numbering to rows that are labelled with their nearest centres, and returns for each new number
    /// the old one. Rows are searched again only if there may be ties, which go to the lowest number.
    /// </summary>
    public int[] Number(Points centres, int[] labels) => options.InitialCentroids is not null
        ? Numbering.Identity(centres.Count)
        : Numbering.Settle(() => Numbering.LargestFirst(labels, centres.Count, points.RowWeights), order =>
        {
            if (!Rows.IsEuclidean || Rows.HasTies)
                MemoryPass.Label(Rows, Rows.Beside(centres.Take(order)), Context).CopyTo(labels, 0);
        });

    /// <summary>Labels each row with its nearest centre, in the final numbering.</summary>
    /// <returns>The labels and their cost and, for each new number, the old one.</returns>
    public (Assignment Assignment, int[] Order) Label(Points centres)
    {
        var (assignment, order, _) = Finish(ref centres, farGroups: null);
        return (assignment, order);
    }

    /// <summary>
    /// Ends a fit that used samples: labels every row, mends what <see cref="FarGroups"/> finds, and numbers the
    /// clusters.
    /// </summary>
    /// <param name="centres">The centres, which are replaced by those in the final numbering.</param>
    /// <param name="farGroups">Null if no centre may be moved. Otherwise the metric is Euclidean or cosine.</param>
    /// <param name="labels">Each row's nearest centre, if that is known.</param>
    /// <param name="costs">With the labels, each row's cost.</param>
    /// <returns>The labels and their cost; for each new number, the old one; and whether any centre moved.</returns>
    public (Assignment Assignment, int[] Order, bool HasMoved) Finish(
        ref Points centres, FarGroups? farGroups, int[]? labels = null, double[]? costs = null)
    {
        if (labels is null || costs is null)
            (labels, costs) = MemoryPass.LabelWithCosts(Rows, Rows.Beside(centres), Context);
        // Far groups are measured as dense rows. Sparse ones come in batches so large that they seldom miss any.
        var moved = Rows.IsSparse ? null : farGroups?.Mend(Rows, centres, labels, costs, Context);
        if (moved is not null)
        {
            var pass = MemoryPass.Nearest(Rows, Context);
            centres = new LloydDriver(pass, Context.Quiet()) { MaxIterations = FarGroups.Passes }.Run(moved).Centres;
            labels = pass.LabelArray;
        }
        var order = Number(centres, labels);
        centres = centres.Take(order);
        var areCostsInertia = moved is null && options.Metric.Kind is MetricKind.Euclidean or MetricKind.Cosine;
        var inertia = areCostsInertia ? Total(costs) : double.NaN;
        var assignment = double.IsFinite(inertia) ? new Assignment(labels, inertia, inertia) : Measure(centres, labels);
        return (assignment, order, moved is not null);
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
        options.Metric.Kind == MetricKind.Dot ? MetricView.Of(points, Metric.Dot, Context) : Rows,
        centres, labels, Context);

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
