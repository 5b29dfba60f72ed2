using Centroidal.Data;

namespace Centroidal.Distributed;

/// <summary>A finished fit. The workers keep its rows and labels until it is disposed of.</summary>
/// <remarks>Fetch labels from one thread at a time. The fit's cancellation token stops that too.</remarks>
public sealed class ClusterFit : IDisposable
{
    private readonly DistributedPass pass;
    private readonly StreamedFile data;

    internal ClusterFit(KMeansSummary summary, DistributedPass pass, StreamedFile data) =>
        (Summary, this.pass, this.data) = (summary, pass, data);

    /// <summary>The centres, sizes and inertia, which outlive this object.</summary>
    public KMeansSummary Summary { get; }

    /// <summary>How many workers the rows were shared among at the start.</summary>
    public int WorkerCount => pass.WorkerCount;

    /// <summary>Fetches the labels of the rows that were clustered, in order, as the result is enumerated.</summary>
    public IEnumerable<ReadOnlyMemory<int>> ReadLabels() => pass.FetchLabels();

    /// <summary>Writes a .csv or .npy file with a label for each input row, and -1 for any left out.</summary>
    public void WriteLabels(string path) => data.WriteLabels(path, ReadLabels());

    /// <summary>Frees the workers' memory.</summary>
    public void Dispose() => pass.Dispose();
}
