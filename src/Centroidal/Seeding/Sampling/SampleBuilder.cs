namespace Centroidal;

/// <summary>Copies the rows that have weight out of one batch after another, into one block of memory.</summary>
/// <param name="expected">About how many there will be. Room that stays unused is never touched.</param>
internal sealed class SampleBuilder(int expected)
{
    private readonly List<double> weights = [];
    private Points? memory;

    /// <summary>The rows so far, with their weights unless all are 1. Null if there are none.</summary>
    public Points? Rows => weights.Count == 0
        ? null
        : memory!.Slice(0, weights.Count).Reweighted(weights.TrueForAll(weight => weight == 1) ? null : [.. weights]);

    public void Add(Points batch)
    {
        memory ??= Points.Allocate(expected + (expected / 4), batch.Dimensions, batch.IsSingle);
        foreach (var row in RowBuffer.RowsWithWeight(batch))
        {
            if (weights.Count == memory.Count)
            {
                var larger = Points.Allocate(memory.Count + (memory.Count / 2) + 1, batch.Dimensions, batch.IsSingle);
                memory.CopyTo(larger);
                memory = larger;
            }
            batch.CopyRow(row, memory, weights.Count);
            weights.Add(batch.Weight(row));
        }
    }
}
