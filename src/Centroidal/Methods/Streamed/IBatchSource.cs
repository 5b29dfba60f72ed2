namespace Centroidal;

/// <summary>Rows that can be read in batches again and again, such as a file or a query's result.</summary>
public interface IBatchSource
{
    /// <summary>
    /// Reads from the start. Every reading gives the same rows and weights in the same order, all of one length and
    /// precision. A batch is done with when the next is asked for, so its memory may be reused then.
    /// </summary>
    IEnumerable<Points> ReadBatches(CancellationToken cancellationToken);
}
