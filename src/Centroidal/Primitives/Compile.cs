using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace Centroidal;

/// <summary>How hot code asks to be compiled.</summary>
internal static class Compile
{
    /// <summary>
    /// For loops over rows: optimised from the first call, since a fit can end before the JIT would recompile it.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
