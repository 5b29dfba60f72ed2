using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The second half of a Lloyd step: from a pass's sums to the next centres.</summary>
internal class CentroidUpdate(LloydPass pass, FitContext context)
{
    private readonly double[]?[] scratch = new double[context.Threads][];

    protected LloydPass Pass => pass;

    protected FitContext Context => context;

    /// <summary>The update for centres that are stored as these are.</summary>
    public static CentroidUpdate For(LloydPass pass, Points centres, FitContext context) =>
        centres.IsSparse ? new SparseUpdate(pass, context) : new CentroidUpdate(pass, context);

    /// <summary>Scales values to unit length, unless they have no direction.</summary>
    [MethodImpl(Compile.Hot)]
    public static bool Normalise(Span<double> values)
    {
        var squared = 0.0;
        foreach (var value in values)
            squared += value * value;
        if (squared < 1e-280)
            return false;
        var length = Math.Sqrt(squared);
        foreach (ref var value in values)
            value /= length;
        return true;
    }

    /// <summary>
    /// Fills <paramref name="next"/>, where empty clusters stay put, and returns the summed squared shift.
    /// </summary>
    public double Move(Points centres, Points next)
    {
        var size = pass.CentresAreMeans ? Math.Max(1, 8192 / centres.Dimensions) : 1;
        return context.Sum(centres.Count, size, (first, end, worker) =>
        {
            var values = scratch[worker] ??= new double[centres.Dimensions];
            var shift = 0.0;
            for (var cluster = first; cluster < end; cluster++)
            {
                var hasRows = pass.Sums.Rows(cluster) > 0;
                if (hasRows)
                    pass.Centre(cluster, values);
                if (!hasRows || !Constrain(values))
                    centres.ReadRow(cluster, values);
                next.WriteRow(cluster, values);
                shift += Exact.SquaredDistance(new Row(centres, cluster), new Row(next, cluster));
            }
            return shift;
        });
    }

    /// <summary>The same for any centres. Sparse ones are replaced instead of filled.</summary>
    public virtual double Move(Points centres, ref Points next) => Move(centres, next);

    /// <summary>The squared distance of each cluster's mean from a point, or from zero. It is 0 without rows.</summary>
    public virtual double[] SquaredOffsets(double[]? origin)
    {
        var (mean, offsets) = (new double[pass.Sums.Dimensions], new double[pass.Sums.Count]);
        for (var cluster = 0; cluster < offsets.Length; cluster++)
        {
            if (pass.Sums.Rows(cluster) == 0)
                continue;
            pass.Sums.Mean(cluster, mean);
            if (origin is not null)
                VectorMath.AddScaled(mean, origin, -1);
            offsets[cluster] = VectorMath.Dot(mean, mean);
        }
        return offsets;
    }

    /// <summary>
    /// By how much moving the centres to their means has lowered the inertia: weight x squared shift.
    /// </summary>
    public double Gain(Points centres, Points next)
    {
        var gain = 0.0;
        for (var cluster = 0; cluster < centres.Count; cluster++)
            gain += pass.Sums.Weight(cluster) * Shift(centres, next, cluster);
        return gain;
    }

    /// <summary>
    /// Moves empty centres in <paramref name="next"/> to the farthest rows, which leave their donors' means. No donor
    /// is emptied and no row is used twice, so some may have to wait for the next pass.
    /// </summary>
    /// <returns>Whether any centre moved.</returns>
    public virtual bool Relocate(Points centres, ref Points next, List<int> empty)
    {
        var candidates = pass.Farthest(centres, Candidates(empty));
        var donors = new Dictionary<int, (double[] Mean, double Weight)>();
        var used = new List<double[]>();
        foreach (var row in candidates)
        {
            if (used.Count == empty.Count)
                break;
            if (!donors.TryGetValue(row.Cluster, out var donor))
            {
                donor = (new double[centres.Dimensions], pass.Sums.Weight(row.Cluster));
                pass.Sums.Mean(row.Cluster, donor.Mean);
            }
            if (!CanSpare(donor.Weight, row.Weight, out var left, out var ratio)
                || used.Exists(values => values.AsSpan().SequenceEqual(row.Values)))
            {
                continue;
            }
            for (var i = 0; i < donor.Mean.Length; i++)
                donor.Mean[i] += (donor.Mean[i] - row.Values[i]) * ratio;
            donors[row.Cluster] = (donor.Mean, left);
            next.WriteRow(empty[used.Count], row.Values);
            used.Add(row.Values);
        }
        foreach (var (cluster, donor) in donors)
        {
            if (pass.CentresAreMeans && Constrain(donor.Mean))
                next.WriteRow(cluster, donor.Mean);
        }
        return used.Count > 0;
    }

    /// <summary>How many far rows are looked at for these empty clusters.</summary>
    protected static int Candidates(List<int> empty) => (4 * empty.Count) + 16;

    /// <summary>Whether a donor keeps some weight without a row; and that weight, and the row's over it.</summary>
    protected static bool CanSpare(double donor, double row, out double left, out double ratio)
    {
        // A weight stands for repeated rows, of which one leaves.
        var taken = Math.Min(row, 1);
        left = donor - taken;
        ratio = taken / left;
        return left > donor * 1e-9;
    }

    /// <summary>The squared distance that one centre has moved.</summary>
    protected virtual double Shift(Points centres, Points next, int cluster) =>
        Exact.SquaredDistance(new Row(centres, cluster), new Row(next, cluster));

    private bool Constrain(Span<double> centre) => pass.Metric.Kind != MetricKind.Cosine || Normalise(centre);
}
