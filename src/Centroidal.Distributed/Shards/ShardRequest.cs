namespace Centroidal.Distributed;

/// <summary>What a fit asks of every shard.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-question")]
internal abstract record ShardRequest
{
    /// <summary>
    /// The number of the <see cref="AskSums"/> whose centres, labels and sums this builds on, or 0 if it needs only the
    /// rows. A shard whose latest pass is another, as after a move, replies <see cref="ReplyKind.Behind"/>.
    /// </summary>
    [Id(0)]
    public long Basis { get; init; }

    public abstract object Answer(Shard shard);
}

[GenerateSerializer, Immutable, Alias("centroidal-summarise")]
internal sealed record AskSummary : ShardRequest
{
    public override object Answer(Shard shard) =>
        ShardSummary.From(RowErrors.From(shard.FirstRow, () => ColumnStatistics.Of(shard.Rows, shard.Context)));
}

[GenerateSerializer, Immutable, Alias("centroidal-assign")]
internal sealed record AskSums(Centres Centres) : ShardRequest
{
    public override object Answer(Shard shard) => shard.Assign(Centres, isUpdate: Basis != 0);
}

[GenerateSerializer, Immutable, Alias("centroidal-cost")]
internal sealed record AskCost(Centres Centres) : ShardRequest
{
    public override object Answer(Shard shard) => shard.Pass.Cost(Centres.ToPoints());
}

[GenerateSerializer, Immutable, Alias("centroidal-sizes")]
internal sealed record AskSizes : ShardRequest
{
    public override object Answer(Shard shard) => Numbering.Sizes(shard.Pass.Labels, shard.Pass.Sums.Count);
}

[GenerateSerializer, Immutable, Alias("centroidal-labels")]
internal sealed record AskLabels(int First, int Count) : ShardRequest
{
    public override object Answer(Shard shard) => shard.Pass.Labels.Slice(First, Count).ToArray();
}

[GenerateSerializer, Immutable, Alias("centroidal-farthest")]
internal sealed record AskFarthest(Centres Centres, int Count) : ShardRequest
{
    public override object Answer(Shard shard)
    {
        var (labels, ranking) = (shard.Pass.LabelArray, new TopK(Count));
        var costs = NearestCentroids.Costs(shard.Rows, shard.Rows.Beside(Centres.ToPoints()), labels, shard.Context);
        ranking.OfferByCost(shard.Rows, shard.FirstRow, labels, costs);
        return ShardRow.From(ranking);
    }
}

[GenerateSerializer, Immutable, Alias("centroidal-first-rows")]
internal sealed record AskFirstRows : ShardRequest
{
    public override object Answer(Shard shard) => Numbering.FirstRows(
        shard.Pass.Labels, shard.Pass.Sums.Count, shard.Rows.Points.RowWeights, shard.FirstRow);
}

/// <summary>An <see cref="ImportanceSampler"/>'s draw from some consecutive rows of the shard.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-sample")]
internal sealed record AskSample(
    double Rate, double[] Mean, double Variance, double MeanWeight, ulong Key, int First, int Count) : ShardRequest
{
    public static AskSample Of(ImportanceSampler sampler, int first, int count) =>
        new(sampler.Rate, sampler.Mean, sampler.Variance, sampler.MeanWeight, sampler.Key, first, count);

    public override object Answer(Shard shard)
    {
        var rows = MetricView.Of(shard.Rows.Points.Slice(First, Count), shard.Rows.Metric, shard.Context);
        var sampler = new ImportanceSampler(Rate, Mean, Variance, MeanWeight, Key);
        var weighed = sampler.Weigh(rows, shard.FirstRow + First, shard.Context);
        var drawn = weighed.Take(RowBuffer.RowsWithWeight(weighed));
        return new ShardSample(Centres.From(drawn), drawn.Weights.ToArray());
    }
}
