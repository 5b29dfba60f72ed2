namespace Centroidal.Distributed;

/// <summary>The cluster could not be started or reached, or stopped answering. Trying again may help.</summary>
public sealed class ClusterUnavailableException : IOException
{
    internal ClusterUnavailableException(Sentence sentence, Exception? cause = null)
        : this(new Diagnostic(DiagnosticCode.Unavailable, sentence), cause)
    {
    }

    internal ClusterUnavailableException(Diagnostic diagnostic, Exception? cause) : base(diagnostic.Message, cause) =>
        Diagnostic = diagnostic;

    /// <summary>The error's facts. Its code is <see cref="DiagnosticCode.Unavailable"/>.</summary>
    public Diagnostic Diagnostic { get; }
}
