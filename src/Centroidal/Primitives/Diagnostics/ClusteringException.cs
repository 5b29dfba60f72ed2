using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The data, or the options for that data, cannot be used. The message gives the cause, the place and the remedy,
/// and counts rows and columns from 1.
/// </summary>
public sealed class ClusteringException : ArgumentException
{
    /// <summary>Creates an exception with a sentence for the user.</summary>
    [OverloadResolutionPriority(1)]
    public ClusteringException(string message, Exception? innerException = null)
        : this(new Diagnostic(DiagnosticCode.Other, message), innerException)
    {
    }

    internal ClusteringException(DiagnosticCode code, Sentence sentence, Exception? innerException = null)
        : this(new Diagnostic(code, sentence), innerException)
    {
    }

    /// <summary>Creates an exception with a code for programs and a sentence for the user.</summary>
    public ClusteringException(DiagnosticCode code, string message, Exception? innerException = null)
        : this(new Diagnostic(code, message), innerException)
    {
    }

    internal ClusteringException(Diagnostic diagnostic, Exception? innerException = null)
        : base(diagnostic.Message, innerException) => Diagnostic = diagnostic;

    /// <summary>The error's code and facts.</summary>
    public Diagnostic Diagnostic { get; }

    /// <inheritdoc cref="Diagnostic.Code"/>
    public DiagnosticCode Code => Diagnostic.Code;

    /// <summary>The index, from 0, of the row at fault, if one is.</summary>
    public int? Row => Diagnostic.Row is <= int.MaxValue and var row ? (int?)row : null;

    /// <summary>
    /// The index, from 0, of the set at fault in a call on many sets. The inner exception is then that set's own.
    /// </summary>
    public int? Set { get; internal init; }
}
