using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The second half of a Lloyd step: from a pass's sums to the next centres.</summary>
internal sealed class CentroidUpdate(LloydPass pass, FitContext context)
{
    private readonly double[]?[] scratch = new double[context.Threads][];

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

    /// <summary>
    /// By how much moving the centres to their means has lowered the inertia: weight x squared shift.
    /// </summary>
    public double Gain(Points centres, Points next)
    {
        var gain = 0.0;
        for (var cluster = 0; cluster < centres.Count; cluster++)
        {
            var shift = Exact.SquaredDistance(new Row(centres, cluster), new Row(next, cluster));
            gain += pass.Sums.Weight(cluster) * shift;
        }
        return gain;
    }

    /// <summary>
    /// Moves empty centres in <paramref name="next"/> to the farthest rows, which leave their donors' means. No donor
    /// is emptied and no row is used twice, so some may have to wait for the next pass.
    /// </summary>
    /// <returns>Whether any centre moved.</returns>
    public bool Relocate(Points centres, Points next, List<int> empty)
    {
        var candidates = pass.Farthest(centres, (4 * empty.Count) + 16);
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
            // A weight stands for repeated rows, of which one leaves.
            var taken = Math.Min(row.Weight, 1);
            var left = donor.Weight - taken;
            if (left <= donor.Weight * 1e-9 || used.Exists(values => values.AsSpan().SequenceEqual(row.Values)))
                continue;
            for (var i = 0; i < donor.Mean.Length; i++)
                donor.Mean[i] += (donor.Mean[i] - row.Values[i]) * (taken / left);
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

    private bool Constrain(Span<double> centre) => pass.Metric.Kind != MetricKind.Cosine || Normalise(centre);
}
