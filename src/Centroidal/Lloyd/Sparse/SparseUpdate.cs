namespace Centroidal;

/// <summary>
/// <see cref="CentroidUpdate"/> for sparse centres, by the same arithmetic. They cannot be overwritten, so each step
/// makes new ones.
/// </summary>
internal sealed class SparseUpdate(LloydPass pass, FitContext context) : CentroidUpdate(pass, context)
{
    private ISparsePass Sparse => (ISparsePass)Pass;

    public override double Move(Points centres, ref Points next)
    {
        var (means, moved) = (Sparse.Means(), new SparseVector[centres.Count]);
        for (var cluster = 0; cluster < moved.Length; cluster++)
        {
            moved[cluster] = (Pass.Sums.Rows(cluster) > 0 ? Constrained(means[cluster]) : null)
                ?? SparseVector.Of(centres.Sparse(cluster));
        }
        var after = next = Points.OfVectors(moved, centres.Dimensions, centres.IsSingle);
        return Context.Sum(centres.Count, 1, (cluster, _, _) => Shift(centres, after, cluster));
    }

    public override bool Relocate(Points centres, ref Points next, List<int> empty)
    {
        var (moved, means) = (next.ToVectors(), Sparse.Means());
        var donors = new Dictionary<int, (SparseVector Mean, double Weight)>();
        var used = new List<SparseVector>();
        foreach (var (values, weight, cluster) in Sparse.FarRows(centres, Candidates(empty)))
        {
            if (used.Count == empty.Count)
                break;
            var donor = donors.GetValueOrDefault(cluster, (Mean: means[cluster], Weight: Pass.Sums.Weight(cluster)));
            if (!CanSpare(donor.Weight, weight, out var left, out var ratio)
                || used.Exists(other => SparseExact.PlainSquaredDistance(other.Row, values.Row) == 0))
            {
                continue;
            }
            donors[cluster] =
                (SparseVector.Combine(donor.Mean.Row, values.Row, (mean, x) => mean + ((mean - x) * ratio)), left);
            moved[empty[used.Count]] = values;
            used.Add(values);
        }
        foreach (var (cluster, donor) in donors)
            moved[cluster] = Constrained(donor.Mean) ?? moved[cluster];
        next = Points.OfVectors(moved, centres.Dimensions, centres.IsSingle);
        return used.Count > 0;
    }

    public override double[] SquaredOffsets(double[]? origin)
    {
        var whole = origin is null ? 0 : VectorMath.Dot(origin, origin);
        return Array.ConvertAll(Sparse.Means(), mean =>
        {
            var squared = whole;
            for (var i = 0; i < mean.Values.Length; i++)
                squared += mean.Values[i] * (mean.Values[i] - (2 * (origin?[mean.Columns[i]] ?? 0)));
            return squared;
        });
    }

    protected override double Shift(Points centres, Points next, int cluster) =>
        SparseExact.PlainSquaredDistance(centres.Sparse(cluster), next.Sparse(cluster));

    /// <summary>Null if the mean has no direction under cosine.</summary>
    private SparseVector? Constrained(SparseVector mean)
    {
        if (Pass.Metric.Kind != MetricKind.Cosine)
            return mean;
        var values = (double[])mean.Values.Clone();
        return Normalise(values) ? mean with { Values = values } : null;
    }
}
