namespace Centroidal;

/// <summary>The outcome of <see cref="ChooseK"/>.</summary>
public sealed class ChooseKResult
{
    internal ChooseKResult()
    {
    }

    /// <summary>
    /// The k with the highest silhouette, or null when rows without clusters would score about as well. For a
    /// Gaussian mixture it is the k with the lowest BIC, which is also the one suggested, and there is no elbow.
    /// </summary>
    public int? Best { get; internal init; }

    /// <summary>
    /// The k at which the inertia stops falling steeply, or null when it does not or there is no <see cref="Best"/>.
    /// </summary>
    public int? Elbow { get; internal init; }

    /// <summary>
    /// The k to use when one is needed: that which stands out most from rows without clusters, and not merely by
    /// setting outliers apart. It need not be <see cref="Best"/>. If none stands out, it is a convenient division for
    /// so many rows rather than a discovery, and <see cref="Reason"/> says so.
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

    /// <summary>Whether <see cref="Suggested"/> is only a convenient division.</summary>
    internal bool IsDivision { get; init; }

    /// <summary>Those of the warnings that are about the search itself, and not about any of its fits.</summary>
    internal IReadOnlyList<Diagnostic> Notes { get; init; } = [];
}
