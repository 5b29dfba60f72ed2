using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal.Data;

/// <summary>Allocates the rows that a file is read into.</summary>
/// <remarks>
/// Touching fresh memory 4 KB at a time costs more than copying a cached file into it. Linux hands out 2 MB pages
/// instead, but commonly only to a program that asks.
/// </remarks>
internal static class LargePoints
{
    private const int HugePage = 2 << 20;
    private const int UseHugePages = 14;

    public static Points Allocate(int count, int dimensions, bool single)
    {
        var points = Points.Allocate(count, dimensions, single);
        if (OperatingSystem.IsLinux() && points.ByteCount >= 2 * HugePage)
            AskForHugePages(points);
        return points;
    }

    private static void AskForHugePages(Points points)
    {
        // Storage of this size is pinned, so its address holds.
        var start = Unsafe.ByteOffset(ref Unsafe.NullRef<byte>(), ref points.Start(0, points.IsSingle));
        var first = (start + HugePage - 1) & -HugePage;
        var end = (start + (nint)points.ByteCount) & -HugePage;
        try
        {
            _ = Advise(first, end - first, UseHugePages);
        }
        catch (Exception error) when (error is DllNotFoundException or EntryPointNotFoundException)
        {
            // It was only advice.
        }
    }

    [DllImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Advise(nint address, nint length, int advice);
}
