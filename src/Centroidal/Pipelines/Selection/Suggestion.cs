namespace Centroidal;

/// <summary>
/// Picks the k to use. The highest silhouette favours k = 2, which scores well even on rows without clusters, and cuts
/// that only set outliers apart. So each trial is compared with uniform rows in as many clusters, its strays aside:
///     merit(k) = silhouette(k) (1 + gap(k) / 5) - uniform silhouette(k) - (gap(k + 1) - gap(k)) / 4,
/// where gap(k) = ln(uniform inertia / inertia) is the gap statistic (Tibshirani, Walther and Hastie 2001). The gap
/// tells tight groups from the families that they form, and the last term counts against a k from which one more
/// cluster still gains more than chance. Merits are noisy, so a clear best silhouette has a head start.
/// </summary>
internal sealed class Suggestion
{
    // These were chosen by the ARI on generated mixtures and public tables; bench/peers/choosing.py measures it.
    private const double GapFactor = 0.2, GainFactor = 0.25, HeadStart = 0.06;

    private readonly List<Candidate> candidates = [];

    /// <param name="trials">The trials, by rising k.</param>
    /// <param name="groups">For each trial, the number of its clusters that are not <see cref="Strays"/>.</param>
    /// <param name="best">The trial with the highest silhouette, if that is clear.</param>
    /// <param name="baseline">Uniform rows with the spread of those that are not stray.</param>
    public Suggestion(IReadOnlyList<Trial> trials, IReadOnlyList<int> groups, Trial? best, UniformBaseline baseline)
    {
        var counts = new List<int>();
        foreach (var count in groups)
            counts.AddRange([count, count + 1]);
        var uniform = baseline.Curve(counts);
        for (var i = 0; i < trials.Count; i++)
        {
            if (groups[i] < 2 || trials[i].Silhouette is not { } silhouette)
                continue;
            var (here, next) = (uniform[groups[i]], uniform[groups[i] + 1]);
            var gap = Gap(here, trials[i]);
            var gain = i + 1 < trials.Count && trials[i + 1].Value == trials[i].Value + 1 && next.Inertia > 0
                ? Gap(next, trials[i + 1]) - gap
                : 0;
            var merit = (silhouette * (1 + (GapFactor * gap))) - here.Silhouette - (GainFactor * gain)
                + (trials[i] == best ? HeadStart : 0);
            candidates.Add(new Candidate(trials[i], groups[i], here.Silhouette, merit));
        }
    }

    /// <summary>The trial of greatest merit, or null if none has two groups and a silhouette.</summary>
    public Candidate? Leader => Best(1, int.MaxValue);

    public Candidate? At(int k) => candidates.Find(candidate => candidate.Trial.Value == k);

    /// <summary>
    /// For rows without clear clusters: the best of the trials with one to two times the fourth root of the number of
    /// rows in groups, which is 3 for 100 rows and 10 for 10,000; or else the nearest trial.
    /// </summary>
    public Candidate? Division(int rowCount)
    {
        var fewest = (int)Math.Sqrt(Math.Sqrt(rowCount));
        return Best(fewest, 2 * fewest) ?? candidates.MinBy(candidate => Math.Abs(candidate.Groups - fewest));
    }

    // Either inertia falls to 0 once each distinct row has a cluster, so the ratio is limited.
    private static double Gap(UniformBaseline.Scores uniform, Trial trial) =>
        uniform.Inertia > 0 ? Math.Log(Math.Min(uniform.Inertia / trial.Inertia, 1e4)) : 0;

    private Candidate? Best(int fewest, int most)
    {
        Candidate? best = null;
        foreach (var candidate in candidates)
        {
            if (candidate.Groups >= fewest && candidate.Groups <= most && !(candidate.Merit <= best?.Merit))
                best = candidate;
        }
        return best;
    }

    /// <summary>A trial, its clusters that are not stray, the silhouette of uniform rows, and its merit.</summary>
    public sealed record Candidate(Trial Trial, int Groups, double Typical, double Merit, bool IsElbow = false);
}
