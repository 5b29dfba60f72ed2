using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>A vector register of <typeparamref name="T"/>, so that a kernel is written once for every width.</summary>
/// <remarks>
/// The wide ones name their instructions, since "estimate" and "native" operations cannot be precompiled.
/// </remarks>
internal unsafe interface ILanes<TSelf, T> where TSelf : struct, ILanes<TSelf, T>
{
    static abstract int Count { get; }

    /// <summary>Whether there are 32 such registers rather than 16.</summary>
    static abstract bool ManyRegisters { get; }

    static abstract TSelf Load(T* source);

    static abstract TSelf All(T value);

    static abstract void Store(TSelf value, T* target);

    static abstract TSelf operator +(TSelf x, TSelf y);

    static abstract TSelf operator -(TSelf x, TSelf y);

    static abstract TSelf operator *(TSelf x, TSelf y);

    static abstract TSelf operator /(TSelf x, TSelf y);

    /// <summary>
    /// x * y + sum, fused where the processor can. From 256 bits on, a lane may also be an integer, in which x and y
    /// hold two 16-bit values each and both products are added.
    /// </summary>
    static abstract TSelf MultiplyAdd(TSelf x, TSelf y, TSelf sum);

    /// <summary>Unspecified for NaN, like <see cref="Max"/>.</summary>
    static abstract TSelf Min(TSelf x, TSelf y);

    static abstract TSelf Max(TSelf x, TSelf y);

    static abstract TSelf Sqrt(TSelf x);

    /// <summary>In each lane, x &lt; y ? then : otherwise.</summary>
    static abstract TSelf IfLess(TSelf x, TSelf y, TSelf then, TSelf otherwise);

    /// <summary>Bit i is set when x[i] &lt; y[i].</summary>
    static abstract ulong Less(TSelf x, TSelf y);

    /// <summary>For floats: the least lane if none is negative, and otherwise one of the negative lanes.</summary>
    static abstract float Least(TSelf x);

    /// <summary>For floats: four values from a column of rows[0], four from rows[4], and so on.</summary>
    static abstract TSelf LoadFours(T** rows, nint column);

    /// <summary>For floats: the sum of the groups of four.</summary>
    static abstract Vector128<float> AddFours(TSelf x);

    /// <summary>For floats: x0 y0 x1 y1 within each group of four.</summary>
    static abstract TSelf ZipLow(TSelf x, TSelf y);

    /// <summary>For floats: x2 y2 x3 y3 within each group of four.</summary>
    static abstract TSelf ZipHigh(TSelf x, TSelf y);
}

/// <summary>The vector width that the kernels use.</summary>
internal static class Lanes
{
    public static int Bits
    {
        [MethodImpl(Compile.Inline)]
        get => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated && Fma.IsSupported ? 256 : 128;
    }
}
