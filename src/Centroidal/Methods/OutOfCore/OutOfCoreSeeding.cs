namespace Centroidal;

/// <summary>Starting centres from all the rows of a <see cref="OutOfCorePass"/>.</summary>
internal sealed class OutOfCoreSeeding(OutOfCorePass pass, ColumnStatistics shape, KMeansOptions options, FitContext context)
{
    /// <summary>Random rows if they are asked for, and otherwise k-means||, since k-means++ takes k reads.</summary>
    public Points Choose(SeededRandom random)
    {
        var k = options.ClusterCount;
        if (options.Initialization == Initialization.Random)
            return Gather(k, 0, random).Slice(0, k);
        var candidates = Gather(1, k == 1 ? 0 : KMeansParallel.Rounds, random);
        pass.Assign(candidates);
        var weighted = MetricView.Of(candidates.Reweighted(pass.Weights()), pass.Metric, context);
        DistinctRows.RequireEnough(weighted, k);
        return KMeansParallel.Reduce(weighted, k, random, context);
    }

    /// <exception cref="ClusteringException">The rows cannot fill the clusters.</exception>
    public void RequireEnoughRows() => Gather(options.ClusterCount, 0, new SeededRandom(0));

    /// <summary>At least k distinct rows: some drawn by weight, and then rounds drawn by cost.</summary>
    private Points Gather(int first, int rounds, SeededRandom random)
    {
        var k = options.ClusterCount;
        var perRound = (int)Math.Min(Math.Ceiling(options.Oversampling * k), Math.Min(shape.Rows, 1 << 28));
        var chosen = Extend(null, first, random);
        for (var round = 1; round <= rounds || chosen.Count < k; round++)
        {
            var before = chosen.Count;
            chosen = Extend(chosen, round <= rounds ? perRound : k, random);
            if (chosen.Count == before)
                break;
            if (round <= rounds)
                context.Report("seeding", round, rounds);
        }
        if (chosen.Count >= k)
            return chosen;
        var kind = pass.Metric.Kind == MetricKind.Cosine ? "direction" : "row";
        throw new ClusteringException(DiagnosticCode.TooFewRows,
            $"Cannot form {k} clusters from {chosen.Count} distinct {kind}{(chosen.Count == 1 ? "" : "s")} with " +
            $"weight. Ask for at most {chosen.Count}, or supply more rows.");
    }

    private Points Extend(Points? chosen, int count, SeededRandom random)
    {
        var drawn = pass.Draw(new WeightedReservoir(chosen, count, random.NextBits())).Rows();
        var before = chosen?.Count ?? 0;
        var all = Points.Allocate(before + drawn.Length, shape.Dimensions, shape.IsSingle);
        chosen?.CopyTo(all);
        for (var i = 0; i < drawn.Length; i++)
            all.WriteRow(before + i, drawn[i].Values);
        var distinct = new DistinctRows(MetricView.Of(all, pass.Metric, context));
        return all.Take(Array.FindAll(Numbering.Identity(all.Count), distinct.Add));
    }
}
