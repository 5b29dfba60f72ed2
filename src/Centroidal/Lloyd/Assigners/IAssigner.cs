namespace Centroidal;

/// <summary>Labels one set of rows again and again, as the centres move.</summary>
internal interface IAssigner
{
    /// <param name="centres">The centres, whose memory the caller may reuse afterwards.</param>
    /// <param name="labels">The same array each time, holding what the previous call left. -1 means no cluster.</param>
    void Assign(MetricView centres, int[] labels);
}
