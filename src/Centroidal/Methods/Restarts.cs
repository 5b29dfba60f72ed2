namespace Centroidal;

/// <summary>Runs a randomised fit several times and keeps the best outcome.</summary>
internal static class Restarts
{
    /// <summary>
    /// Returns the earliest outcome that no other beats, or null if every attempt failed. Each attempt draws from its
    /// own fork of <paramref name="random"/>, so a run with more restarts begins with the same attempts.
    /// </summary>
    /// <param name="count">The number of attempts.</param>
    /// <param name="random">The source of each attempt's draws.</param>
    /// <param name="attempt">Takes its draws and the best outcome so far, and returns null if it fails.</param>
    /// <param name="beats">Whether the first outcome is better than the second.</param>
    public static T? Best<T>(int count, SeededRandom random, Func<SeededRandom, T?, T?> attempt, Func<T, T, bool> beats)
    {
        var (best, isFirst) = (default(T), true);
        for (var restart = 0; restart < count; restart++)
        {
            if (attempt(random.Fork(), best) is { } next && (isFirst || beats(next, best!)))
                (best, isFirst) = (next, false);
        }
        return best;
    }
}
