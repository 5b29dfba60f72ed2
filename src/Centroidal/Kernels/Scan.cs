using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>Vector searches through arrays with one entry per row.</summary>
internal static class Scan
{
    /// <summary>How many entries from <paramref name="first"/> on, and before <paramref name="end"/>, are equal in both.</summary>
    [MethodImpl(Compile.Inline)]
    public static int CommonLength(int[] x, int[] y, int first, int end)
    {
        var i = first;
        for (; i + 8 <= end; i += 8)
        {
            var differs = ~Vector256.Equals(Vector256.LoadUnsafe(ref x[i]), Vector256.LoadUnsafe(ref y[i]));
            if (differs.ExtractMostSignificantBits() is var bits and not 0)
                return i + BitOperations.TrailingZeroCount(bits) - first;
        }
        while (i < end && x[i] == y[i])
            i++;
        return i - first;
    }
}
