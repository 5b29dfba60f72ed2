using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>Asks Linux for 2 MB pages. Touching fresh memory 4 kB at a time can cost a virtual machine more than a fit.</summary>
internal static class HugePages
{
    private const nint PageSize = 2 << 20;
    private const int UseHugePages = 14;

    private static bool isUnavailable = !OperatingSystem.IsLinux();

    /// <summary>A hint for a pinned array that is not yet touched. It changes no value, and may do nothing.</summary>
    public static void Request(Array pinned, long bytes)
    {
        if (isUnavailable || bytes < PageSize)
            return;
        var start = Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);
        nint first = (start + PageSize - 1) & -PageSize, end = (start + (nint)bytes) & -PageSize;
        try
        {
            isUnavailable = end > first && Advise(first, end - first, UseHugePages) != 0;
        }
        catch (TypeLoadException)
        {
            isUnavailable = true;
        }
    }

    /// <summary>A zeroed array, on huge pages if it is large.</summary>
    public static T[] Array<T>(int length)
    {
        var bytes = (long)length * Unsafe.SizeOf<T>();
        var array = GC.AllocateArray<T>(length, pinned: bytes >= PageSize);
        Request(array, bytes);
        return array;
    }

    [DllImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Advise(nint start, nint length, int advice);
}
