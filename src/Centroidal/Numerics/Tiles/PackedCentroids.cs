using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// A scaled float copy of the targets that a <see cref="Tile"/> is scored against, which are usually centres.
/// Thread-safe once set.
/// </summary>
internal sealed unsafe class PackedCentroids
{
    /// <summary>A target whose scaled squared length passes this is left to exact arithmetic.</summary>
    private const float Remote = 1e30f;

    private readonly AlignedBuffer<float> values, biases;
    private readonly int[] all;

    public PackedCentroids(FloatScaling scaling, int count)
    {
        FloatScaling = scaling;
        Stride = StrideFor(scaling.Dimensions);
        values = new AlignedBuffer<float>((long)count * Stride);
        biases = new AlignedBuffer<float>(count);
        all = Numbering.Identity(count);
    }

    public PackedCentroids(FloatScaling scaling, MetricView targets) : this(scaling, targets.Count)
    {
        for (var target = 0; target < targets.Count; target++)
            Set(target, targets[target]);
    }

    public FloatScaling FloatScaling { get; }

    public int Count => all.Length;

    /// <summary>0, 1, 2, ...: every target, or a range of them when sliced.</summary>
    public ReadOnlySpan<int> All => all;

    public int Stride { get; }

    /// <summary>Count x Stride: each target itself at low dimensions, otherwise times -2.</summary>
    public float* Values => values.First;

    /// <summary>What a target's scores start from: 0 at low dimensions, otherwise its squared length.</summary>
    public float* Biases => biases.First;

    /// <summary>The floats for each target: its dimensions padded with zeros to 8, or to a multiple of 16.</summary>
    public static int StrideFor(int dimensions) => dimensions <= 8 ? 8 : (dimensions + 15) & -16;

    /// <summary>Replaces the first targets.</summary>
    public void Set(MetricView targets, FitContext context) =>
        context.ForRanges(targets.Count, FitContext.RangeSize(4L * Stride), (first, end, _) =>
        {
            for (var target = first; target < end; target++)
                Set(target, targets[target]);
        });

    [MethodImpl(Compile.Hot)]
    public void Set(int target, Row row)
    {
        if ((uint)target >= (uint)Count || row.Length != FloatScaling.Dimensions)
            throw new ArgumentOutOfRangeException(nameof(target));
        var start = Values + ((nint)target * Stride);
        var isNarrow = Tile.IsNarrow(row.Length);
        FloatScaling.Place(row, start);
        Vector256<double> squares = default;
        for (var i = 0; i < Stride; i += 8)
        {
            var placed = Vector256.Load(start + i);
            Vector256<double> low = Vector256.WidenLower(placed), high = Vector256.WidenUpper(placed);
            squares += (low * low) + (high * high);
            (placed * (isNarrow ? 1 : -2)).Store(start + i);
        }
        var squared = Exact.Total(squares);
        Biases[target] = isNarrow ? 0 : (float)squared;
        if (!(squared < Remote))
        {
            new Span<float>(start, Stride).Clear();
            Biases[target] = Remote / 4;
        }
    }
}
