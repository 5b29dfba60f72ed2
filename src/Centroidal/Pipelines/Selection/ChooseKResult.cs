namespace Centroidal;

/// <summary>The outcome of <see cref="ChooseK"/>.</summary>
public sealed class ChooseKResult
{
    internal ChooseKResult()
    {
    }

    /// <summary>
    /// The k with the highest silhouette, or null when rows without clusters would score about as well.
    /// </summary>
    public int? Best { get; internal init; }

    /// <summary>
    /// The k at which the inertia stops falling steeply, or null when it does not or there is no <see cref="Best"/>.
    /// </summary>
    public int? Elbow { get; internal init; }

    /// <summary>
    /// The k to use when one is needed: that with the highest silhouette, clear or not, or the lowest tried if none has
    /// a silhouette. Without a <see cref="Best"/> its clusters are a convenient division rather than a discovery.
    /// </summary>
    public int Suggested { get; internal init; }

    /// <summary>
    /// The fit with <see cref="Suggested"/> clusters, just as <see cref="Pipeline.Fit"/> would give it.
    /// </summary>
    public PipelineResult SuggestedFit { get; internal init; } = null!;

    /// <summary>Why this k, or why none is clear, for a person to read.</summary>
    public string Reason { get; internal init; } = "";

    /// <summary>The scores for each k, in rising order.</summary>
    public IReadOnlyList<Trial> Trials { get; internal init; } = [];

    /// <summary>Whatever was sampled, skipped or left unfinished, as sentences for a person.</summary>
    public IReadOnlyList<string> Warnings => field ??= Diagnostic.Messages(Diagnostics);

    /// <summary>The <see cref="Warnings"/>, each with its code and facts.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; internal init; } = [];

    /// <summary>Those of the warnings that are about the search itself, and not about any of its fits.</summary>
    internal IReadOnlyList<Diagnostic> Notes { get; init; } = [];
}
