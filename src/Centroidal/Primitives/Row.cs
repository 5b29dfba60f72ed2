using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>One row as a metric sees it: its stored values, each times <see cref="Scale"/>.</summary>
internal readonly ref struct Row
{
    public readonly ref byte First;
    public readonly double Scale;
    public readonly int Length;
    public readonly bool IsSingle;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row(Points points, int index, double scale = 1)
    {
        First = ref points.Start(index, points.IsSingle);
        Scale = scale;
        Length = points.Dimensions;
        IsSingle = points.IsSingle;
    }

    /// <summary>A value; the caller keeps <paramref name="column"/> below <see cref="Length"/>.</summary>
    public double this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Scale * (IsSingle
            ? Unsafe.Add(ref Unsafe.As<byte, float>(ref First), column)
            : Unsafe.Add(ref Unsafe.As<byte, double>(ref First), column));
    }

    public void CopyTo(Span<double> values)
    {
        for (var column = 0; column < Length; column++)
            values[column] = this[column];
    }
}
