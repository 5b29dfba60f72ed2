using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace Centroidal;

/// <summary>How hot code asks to be compiled.</summary>
internal static class Compile
{
    /// <summary>
    /// For loops over rows: optimised from the first call, since a whole fit can end before tiering starts.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
