namespace Centroidal;

/// <summary>The pass over rows that an assigner labels by a rule of its own, under any distance.</summary>
internal sealed class ConstrainedPass(MetricView rows, IAssigner assigner, FitContext context)
    : MemoryPass(rows, assigner, context)
{
    private Membership? members;

    public override bool CentresAreMeans => Rows.IsEuclidean;

    public override long Assign(Points centres)
    {
        var changed = base.Assign(centres);
        members = CentresAreMeans ? null : new Membership(Labels, centres.Count);
        return changed;
    }

    public override void Centre(int cluster, Span<double> centre)
    {
        if (members is null)
        {
            base.Centre(cluster, centre);
            return;
        }
        // The best centre for some rows is the one that plain k-means gives them as a single cluster.
        var own = Rows.Beside(Rows.Points.Take(members[cluster]));
        var alone = Nearest(own, Context.Serial());
        alone.Assign(own.TakeCentres([0]));
        alone.Centre(0, centre);
    }
}
