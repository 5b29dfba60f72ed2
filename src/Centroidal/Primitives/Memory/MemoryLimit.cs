using static System.FormattableString;

namespace Centroidal;

/// <summary>Refuses, before it starts, work whose tables could not be held.</summary>
internal static class MemoryLimit
{
    /// <summary>Requests below this are not worth asking the collector about.</summary>
    private const long Small = 16 << 20;

    /// <param name="bytes">What the work needs.</param>
    /// <param name="budget">What the caller allows, if less than the process may have.</param>
    /// <param name="what">The subject of "would need 3.2 GB".</param>
    /// <param name="remedy">A sentence on what would fit.</param>
    public static void Require(double bytes, long? budget, string what, Sentence remedy)
    {
        if (bytes > budget)
            throw Refusal(bytes, $"the budget is {Size(budget.Value)}", what, remedy);
        if (bytes > Small && bytes > Free(collect: false) && Free(collect: true) is var free && bytes > free)
            throw Refusal(bytes, $"there is {Size(free)}", what, remedy);
    }

    private static ClusteringException Refusal(double bytes, string limit, string what, Sentence remedy) =>
        new(DiagnosticCode.TooLarge, $"{what} would need {Size(bytes)} of memory, and {limit}. {remedy}");

    private static long Free(bool collect) =>
        Math.Max(0, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(collect));

    private static string Size(double bytes)
    {
        string[] units = ["bytes", "KB", "MB", "GB", "TB", "PB"];
        var unit = 0;
        for (; bytes >= 1024 && unit < units.Length - 1; unit++)
            bytes /= 1024;
        return Invariant($"{bytes:0.#} {units[unit]}");
    }
}
