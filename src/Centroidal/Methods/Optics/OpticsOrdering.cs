namespace Centroidal;

/// <summary>The walk of OPTICS over weighted rows, and the labels that can be read from it.</summary>
/// <remarks>
/// The walk is over <i>entries</i>. A row of weight above 1 has two, itself and its repeats, because repeats are
/// reached from the row and so lie lower in the plot. A row of weight 0 has none, and follows its nearest row.
/// </remarks>
internal sealed class OpticsOrdering
{
    private readonly ZeroWeightRows weightless;
    private readonly double[]? rowWeights;
    private readonly ReachabilityPlot plot;

    // By position in the plot: the row, or -1 for a row's repeats.
    private readonly int[] plotted;

    public OpticsOrdering(MetricView rows, OpticsOptions options, FitContext context)
    {
        (weightless, rowWeights) = (new ZeroWeightRows(rows, context), rows.Points.RowWeights);
        var (entries, origins) = Entries(rows);
        var search = new NeighborSearch(entries, context);
        var maxCost = double.IsFinite(options.MaxEps) ? Boxes.ToCost(options.MaxEps, rows.Metric) : options.MaxEps;
        var coreCosts = Density.CoreCosts(search, options.MinSamples, context);
        foreach (ref var cost in coreCosts.AsSpan())
            cost = cost <= maxCost ? cost : double.PositiveInfinity;
        var walk = new ReachabilityWalk(search.Tree, coreCosts, maxCost, "ordering", context);
        plot = new ReachabilityPlot(walk, entries.Points);

        (Order, Predecessors, plotted) = (new int[rows.Count], new int[rows.Count], new int[entries.Count]);
        (Reachabilities, CoreDistances) = (new double[rows.Count], new double[rows.Count]);
        for (int position = 0, listed = 0; position < plotted.Length; position++)
        {
            var entry = walk.Order[position];
            var row = plotted[position] = entry > 0 && origins[entry - 1] == origins[entry] ? -1 : origins[entry];
            if (row < 0)
                continue;
            (Order[listed++], Reachabilities[row]) = (row, walk.Reachabilities[entry]);
            CoreDistances[row] = rows.ToDistance(coreCosts[entry]);
            Predecessors[row] = walk.Predecessors[entry] < 0 ? -1 : origins[walk.Predecessors[entry]];
        }
        AppendWeightless(options.MaxEps);
    }

    public int[] Order { get; }

    public int[] Predecessors { get; }

    public double[] Reachabilities { get; }

    public double[] CoreDistances { get; }

    /// <summary>Labels the rows by the extraction that the options ask for, with the largest cluster first.</summary>
    public (int[] Labels, int ClusterCount) Extract(OpticsOptions options)
    {
        var labels = new int[Order.Length];
        Array.Fill(labels, -1);
        var count = options.Eps is { } eps ? Cut(eps, labels) : Valleys(options, labels);
        foreach (var row in weightless.Rows)
            labels[row] = Reachabilities[row] <= (options.Eps ?? double.MaxValue) ? labels[Predecessors[row]] : -1;
        Numbering.LargestFirst(labels, count, rowWeights);
        return (labels, count);
    }

    private int Cut(double eps, int[] labels)
    {
        var count = 0;
        foreach (var row in Order.AsSpan(0, weightless.KeptRows.Length))
        {
            if (Reachabilities[row] <= eps)
                labels[row] = count - 1;
            else if (CoreDistances[row] <= eps)
                labels[row] = count++;
        }
        return count;
    }

    private int Valleys(OpticsOptions options, int[] labels)
    {
        var (count, minSize) = (0, options.MinSize ?? options.MinSamples);
        Density.RequireSize(
            weightless.Kept.Points, plot.Before[^1], options.MinSize ?? 0, OpticsOptions.MinSizeSetting);
        var valleys = new XiValleys(plot, options.Xi ?? OpticsOptions.DefaultXi, options.MinSamples, minSize);
        foreach (var (start, end) in valleys.Innermost)
        {
            var members = 0;
            foreach (var row in plotted.AsSpan(start..(end + 1)))
            {
                if (row >= 0)
                    (labels[row], members) = (count, members + 1);
            }
            count += members > 0 ? 1 : 0;
        }
        return count;
    }

    private (MetricView Entries, int[] Origins) Entries(MetricView rows)
    {
        if (rowWeights is null)
            return (rows, weightless.KeptRows);
        var (origins, weights) = (new List<int>(), new List<double>());
        foreach (var row in weightless.KeptRows)
        {
            origins.Add(row);
            weights.Add(Math.Min(rowWeights[row], 1));
            if (rowWeights[row] > 1)
            {
                origins.Add(row);
                weights.Add(rowWeights[row] - 1);
            }
        }
        return (rows.Beside(rows.Points.Take([.. origins]).Reweighted([.. weights])), [.. origins]);
    }

    private void AppendWeightless(double maxEps)
    {
        for (var i = 0; i < weightless.Rows.Length; i++)
        {
            var (row, (host, distance)) = (weightless.Rows[i], weightless.Host(i));
            var reach = distance <= maxEps ? Math.Max(distance, CoreDistances[host]) : double.PositiveInfinity;
            Order[weightless.KeptRows.Length + i] = row;
            (Reachabilities[row], CoreDistances[row]) = (reach, double.PositiveInfinity);
            Predecessors[row] = double.IsFinite(reach) ? host : -1;
        }
    }
}
