using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>Sums of rows taken about a nearby centre, in which an offset costs no digits.</summary>
internal static class Gaps
{
    /// <summary>Adds weight x (row - centre) to a sum.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Add(Span<double> sum, in Row row, ReadOnlySpan<double> centre, double weight)
    {
        var i = 0;
        for (; i + 8 <= row.Length; i += 8)
        {
            Exact.Load(row, i, out var low, out var high);
            var target = sum.Slice(i, 8);
            var origin = centre.Slice(i, 8);
            (Vector256.Create<double>(target) + ((low - Vector256.Create(origin)) * weight)).CopyTo(target);
            (Vector256.Create<double>(target[4..]) + ((high - Vector256.Create(origin[4..])) * weight)).CopyTo(target[4..]);
        }
        for (; i < row.Length; i++)
            sum[i] += (row[i] - centre[i]) * weight;
    }
}
