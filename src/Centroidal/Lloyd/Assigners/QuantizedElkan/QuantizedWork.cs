namespace Centroidal;

/// <summary>What a <see cref="QuantizedSearch"/> has done, for <see cref="AssignerCostModel"/> to price.</summary>
internal struct QuantizedWork
{
    /// <summary>The rows that their bounds did not let it skip.</summary>
    public long Rows;

    /// <summary>The quantized distances from rows that were measured against every centre.</summary>
    public long Dense;

    /// <summary>The quantized distances from rows that were measured against only their open groups.</summary>
    public long Picked;

    /// <summary>The distances that were refined with the centre's second byte.</summary>
    public long Refined;

    /// <summary>The distances in double, plus four for each row that had to be fetched for them.</summary>
    public long Exact;

    public void Add(QuantizedWork other) => (Rows, Dense, Picked, Refined, Exact) =
        (Rows + other.Rows, Dense + other.Dense, Picked + other.Picked, Refined + other.Refined, Exact + other.Exact);
}
