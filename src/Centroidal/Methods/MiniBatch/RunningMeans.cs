namespace Centroidal;

/// <summary>All that mini-batch k-means carries from one batch to the next.</summary>
/// <param name="Means">In double, so that a late batch still moves a mean that a float would hold still.</param>
/// <param name="Weights">The weight behind each mean.</param>
/// <param name="ReassignmentRatio">See <see cref="MiniBatchOptions.ReassignmentRatio"/>.</param>
internal sealed record RunningMeans(Points Means, double[] Weights, double ReassignmentRatio)
{
    /// <summary>Dense means are overwritten, and sparse ones replaced.</summary>
    public Points Means { get; set; } = Means;

    /// <summary>Seeds the next reassignment.</summary>
    public int Seed { get; set; }

    /// <summary>The rows seen since the last reassignment.</summary>
    public int RecentRows { get; set; }

    public static RunningMeans Of(Points start, MiniBatchOptions options)
    {
        var means = start.IsSparse
            ? Points.OfVectors(start.ToVectors(), start.Dimensions, single: false)
            : start.Copy(single: false);
        return new RunningMeans(means, new double[start.Count], options.ReassignmentRatio) { Seed = options.Seed };
    }

    /// <summary>The state for centres that are the means of rows with these labels.</summary>
    public static RunningMeans Of(Points centres, Points rows, int[] labels, MiniBatchOptions options)
    {
        var state = Of(centres, options);
        for (var row = 0; row < labels.Length; row++)
            state.Weights[labels[row]] += rows.Weight(row);
        return state;
    }

    public static RunningMeans Read(ModelReader reader, Points centres)
    {
        var state =
            new RunningMeans(reader.Points("means"), reader.Numbers("weights"), reader.Number("reassignmentRatio"))
            {
                Seed = reader.Integer("seed"),
                RecentRows = reader.Integer("recentRows"),
            };
        if (state.Means.IsSingle || (state.Means.Count, state.Means.Dimensions) != (centres.Count, centres.Dimensions))
            throw reader.Damaged("does not have a float64 mean for each centre");
        if (state.Weights.Length != centres.Count || state.Weights.Min() < 0)
            throw reader.Damaged("does not have a weight of 0 or more for each centre");
        CentroidSet.RequireUsable(state.Means, Metric.Euclidean);
        MiniBatchKMeans.RequireRatio(state.ReassignmentRatio);
        Require.AtLeast(state.RecentRows, 0, "The number of recent rows");
        return state;
    }

    public void Write(ModelWriter writer)
    {
        writer.Number("reassignmentRatio", ReassignmentRatio);
        writer.Number("seed", Seed);
        writer.Number("recentRows", RecentRows);
        writer.Numbers("weights", Weights);
        writer.Points("means", Means);
    }

    /// <summary>A copy, with the clusters in the given order.</summary>
    public RunningMeans Take(int[] order)
    {
        var weights = new double[order.Length];
        for (var cluster = 0; cluster < order.Length; cluster++)
            weights[cluster] = Weights[order[cluster]];
        return this with { Means = Means.Take(order), Weights = weights };
    }
}
