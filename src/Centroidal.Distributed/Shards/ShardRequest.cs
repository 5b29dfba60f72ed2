namespace Centroidal.Distributed;

/// <summary>What a fit asks of every shard. Each brings all it needs, so a new shard can answer any.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-question")]
internal abstract record ShardRequest
{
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
    public override object Answer(Shard shard) => shard.Assign(Centres);
}

[GenerateSerializer, Immutable, Alias("centroidal-cost")]
internal sealed record AskCost(Centres Centres) : ShardRequest
{
    public override object Answer(Shard shard) => shard.Under(Centres).Cost(Centres.ToPoints());
}

[GenerateSerializer, Immutable, Alias("centroidal-sizes")]
internal sealed record AskSizes(Centres Centres) : ShardRequest
{
    public override object Answer(Shard shard) => Numbering.Sizes(shard.Under(Centres).Labels, Centres.Count);
}

[GenerateSerializer, Immutable, Alias("centroidal-labels")]
internal sealed record AskLabels(Centres Centres, int First, int Count) : ShardRequest
{
    public override object Answer(Shard shard) => shard.Under(Centres).Labels.Slice(First, Count).ToArray();
}

[GenerateSerializer, Immutable, Alias("centroidal-farthest")]
internal sealed record AskFarthest(Centres Centres, int Count) : ShardRequest
{
    public override object Answer(Shard shard)
    {
        var (labels, ranking) = (shard.Under(Centres).LabelArray, new TopK(Count));
        var costs = NearestCentroids.Costs(shard.Rows, shard.Rows.Beside(Centres.ToPoints()), labels, shard.Context);
        ranking.OfferByCost(shard.Rows, shard.FirstRow, labels, costs);
        return ShardRow.From(ranking);
    }
}

[GenerateSerializer, Immutable, Alias("centroidal-draw")]
internal sealed record AskDraw(Centres? Centres, int Count, ulong Key) : ShardRequest
{
    public override object Answer(Shard shard)
    {
        var ranking = new TopK(Count);
        new WeightedReservoir(Centres?.ToPoints(), Count, Key).Offer(shard.Rows, shard.FirstRow, ranking,
            shard.Context);
        return ShardRow.From(ranking);
    }
}
