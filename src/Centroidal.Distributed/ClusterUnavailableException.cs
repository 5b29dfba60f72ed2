namespace Centroidal.Distributed;

/// <summary>The cluster could not be started or reached, or stopped answering. Trying again may help.</summary>
public sealed class ClusterUnavailableException : IOException
{
    internal ClusterUnavailableException(string message, Exception? cause = null) : base(message, cause)
    {
    }
}
