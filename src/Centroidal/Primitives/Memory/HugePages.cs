using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>
/// Asks Linux for 2 MB pages. Touching fresh memory 4 kB at a time can cost a virtual machine more than a fit.
/// </summary>
/// <remarks>
/// Measured on two virtual cores, as medians of nine fresh processes: without the request, 25 passes took 112 ms
/// instead of 77 on 1,000,000 x 2 rows, 83 instead of 68 on 500,000 x 16, and 49 instead of 48 on 60,000 x 50.
/// </remarks>
internal static class HugePages
{
    /// <summary>The size from which the runtime puts an array on the large object heap.</summary>
    public const int LargeArray = 85_000;

    private const nint PageSize = 2 << 20, CacheLine = 64;
    private const int UseHugePages = 14;

    private static bool isUnavailable = !OperatingSystem.IsLinux();

    /// <summary>The bytes to allocate so that <see cref="Align"/> finds room. The excess is never touched.</summary>
    public static long WithRoom(long bytes) => bytes + (IsWorthwhile(bytes) ? 2 * PageSize : 2 * CacheLine);

    /// <summary>
    /// Where in an untouched array the bytes should start: on a huge page, or at least a cache line.
    /// </summary>
    public static nint Align(Array array, long bytes)
    {
        var start = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
        if (!IsWorthwhile(bytes))
            return -start & (CacheLine - 1);
        var offset = -start & (PageSize - 1);
        // The last page is made huge only if the bytes fill three quarters of it.
        Request(start + offset, ((nint)bytes + (PageSize / 4)) & -PageSize);
        return offset;
    }

    /// <summary>A zeroed array, pinned if large, and as much of it on huge pages as its address allows.</summary>
    public static T[] Array<T>(int length)
    {
        var bytes = (nint)length * Unsafe.SizeOf<T>();
        var array = GC.AllocateArray<T>(length, pinned: bytes > LargeArray);
        if (bytes > PageSize)
        {
            var start = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
            var first = (start + PageSize - 1) & -PageSize;
            Request(first, (start + bytes - first) & -PageSize);
        }
        return array;
    }

    private static bool IsWorthwhile(long bytes) => bytes >= PageSize * 3 / 4;

    // Only a hint: it changes no value, and may do nothing.
    private static void Request(nint start, nint length)
    {
        try
        {
            isUnavailable = isUnavailable || Advise(start, length, UseHugePages) != 0;
        }
        catch (TypeLoadException)
        {
            isUnavailable = true;
        }
    }

    [DllImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Advise(nint start, nint length, int advice);
}
