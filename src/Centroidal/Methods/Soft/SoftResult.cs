namespace Centroidal;

/// <summary>
/// The outcome of <see cref="SoftKMeans"/>. A row's label is its nearest centre, where its membership is greatest.
/// </summary>
public sealed class SoftResult : KMeansResult
{
    internal SoftResult(
        SoftModel model, Assignment assignment, LloydRun run, Points<double> memberships, SoftStep step,
        IEnumerable<Diagnostic> notes)
        : base(model, assignment, run.Iterations, run.Reason, notes) => (Memberships, Step) = (memberships, step);

    /// <inheritdoc/>
    public override SoftModel Model => (SoftModel)base.Model;

    /// <summary>Rows x clusters; each row adds up to 1.</summary>
    public Points<double> Memberships { get; }

    /// <summary>The fit's last step, which gave these centres and memberships and can be differentiated.</summary>
    public SoftStep Step { get; }
}
