namespace Centroidal;

/// <summary>The rows of each cluster, in order. Rows with a negative label are left out.</summary>
internal sealed class Membership
{
    private readonly int[] starts, rows;

    public Membership(ReadOnlySpan<int> labels, int clusterCount)
    {
        var next = Numbering.Sizes(labels, clusterCount);
        starts = new int[clusterCount + 1];
        for (var cluster = 0; cluster < clusterCount; cluster++)
        {
            starts[cluster + 1] = starts[cluster] + next[cluster];
            next[cluster] = starts[cluster];
        }
        rows = new int[starts[clusterCount]];
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= 0)
                rows[next[labels[row]]++] = row;
        }
    }

    public ReadOnlySpan<int> this[int cluster] => rows.AsSpan(starts[cluster], starts[cluster + 1] - starts[cluster]);
}
