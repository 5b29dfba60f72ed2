using System.Diagnostics;

namespace Centroidal.Distributed.Tests;

/// <summary>Waits for what other processes do in their own time.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(3);

    /// <param name="condition">What must come to hold.</param>
    /// <param name="evidence">What to show if it never does.</param>
    public static async Task True(Func<bool> condition, Func<string> evidence)
    {
        for (var began = Stopwatch.GetTimestamp(); !condition(); await Task.Delay(20))
        {
            if (Stopwatch.GetElapsedTime(began) > Limit)
                Assert.Fail($"Waited in vain for {Limit}:\n{evidence()}");
        }
    }

    /// <summary>Waits until a log has had the words so many times.</summary>
    public static Task Logs(Func<string> log, string words, int times = 1) =>
        True(() => log().AsSpan().Count(words) >= times, () => $"{times} x '{words}' in:\n{log()}");
}
