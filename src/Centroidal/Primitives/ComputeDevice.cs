namespace Centroidal;

/// <summary>
/// Hardware that takes over a call's distances between rows and centres: a <c>GpuDevice</c> of Centroidal.Gpu. The
/// method itself stays on the CPU. The metric must be Euclidean or cosine.
/// </summary>
public abstract class ComputeDevice
{
    private protected ComputeDevice()
    {
    }

    /// <summary>Begins one call's use of the device. Calls on several threads take turns.</summary>
    /// <exception cref="ClusteringException">The device cannot measure such rows.</exception>
    internal abstract IDeviceDistances Begin(Points rows, Metric metric);
}

/// <summary>
/// The seam between the methods and a device, which they find in their <see cref="FitContext"/>. Every answer is the
/// CPU's, by <c>Exact.PlainSquaredDistance</c> in the call's metric. Thread-safe.
/// </summary>
internal interface IDeviceDistances : IDisposable
{
    /// <summary>
    /// Gives each row its nearest centre. The rows may stay on the device until the call ends, so they must not change
    /// while the same instance is passed. The centres may.
    /// </summary>
    void Label(Points rows, Points centres, int[] labels, FitContext context);

    /// <summary>For each picked row in turn, or each row if none are picked, its costs to all the centres.</summary>
    IEnumerable<ReadOnlyMemory<double>> Costs(Points rows, int[]? picks, Points centres);

    /// <summary>Fills two tables of queries x k with the nearest targets and their costs, nearest first.</summary>
    /// <remarks>With <paramref name="skipSelf"/>, a query passes over the target that has its own index.</remarks>
    void Nearest(Points queries, Points targets, bool skipSelf, int[] indices, double[] costs, FitContext context);
}
