namespace Centroidal.Data;

/// <summary>Bounds that real files stay far below, so that a damaged one cannot exhaust the machine.</summary>
internal static class Limits
{
    public const int Columns = 1_000_000;
    public const int LineBytes = 64 << 20;

    private const long FreeExpansion = 1L << 30;
    private const int ExpansionRatio = 200;

    public static void CheckColumns(long count, string name)
    {
        if (count > Columns)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{name} has {count} columns, and the limit is {Columns}. Check that each row is one point, and that " +
                $"the file is not damaged.");
        }
    }

    public static void CheckExpansion(long expanded, long compressed, string name)
    {
        if (expanded > FreeExpansion && expanded / ExpansionRatio > compressed)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{name} decompresses to more than the limit of 1 GB or {ExpansionRatio} times its size, whichever " +
                $"is larger. If you trust it, save it uncompressed and read that.");
        }
    }

    public static void CheckMemory(double bytes, string name)
    {
        // Asking the runtime takes time, which small files need not spend.
        if (bytes > 1 << 26 && bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{name} needs {(long)(bytes / (1 << 20))} MB, which is more memory than there is. Stream it from a " +
                $"file with {ReadSettings.Streaming}, or use fewer columns.");
        }
    }

    public static int CheckRows(long count, string name) => count <= Array.MaxLength
        ? (int)count
        : throw new ClusteringException(DiagnosticCode.TooLarge,
            $"{name} has more than {Array.MaxLength} rows, the limit in memory. Stream it with " +
            $"{ReadSettings.Streaming}.");
}
