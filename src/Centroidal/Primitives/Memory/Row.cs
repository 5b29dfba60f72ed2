using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
        : this(ref points.Start(index, points.IsSingle), points.Dimensions, points.IsSingle, scale)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row(ref byte first, int length, bool isSingle, double scale)
    {
        First = ref first;
        Scale = scale;
        Length = length;
        IsSingle = isSingle;
    }

    /// <summary>A value; the caller keeps <paramref name="column"/> below <see cref="Length"/>.</summary>
    public double this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Scale * (IsSingle
            ? Unsafe.Add(ref Unsafe.As<byte, float>(ref First), column)
            : Unsafe.Add(ref Unsafe.As<byte, double>(ref First), column));
    }

    public static Row Of(ReadOnlySpan<float> values) =>
        new(ref Unsafe.As<float, byte>(ref MemoryMarshal.GetReference(values)), values.Length, isSingle: true, 1);

    public static Row Of(ReadOnlySpan<double> values) =>
        new(ref Unsafe.As<double, byte>(ref MemoryMarshal.GetReference(values)), values.Length, isSingle: false, 1);

    /// <summary>The same stored values with another scale.</summary>
    public Row Scaled(double scale) => new(ref First, Length, IsSingle, scale);

    /// <summary>A copy, as the only row of some points.</summary>
    public Points ToPoints()
    {
        var (points, values) = (Points.Allocate(1, Length, IsSingle), new double[Length]);
        CopyTo(values);
        points.WriteRow(0, values);
        return points;
    }

    public void CopyTo(Span<double> values)
    {
        for (var column = 0; column < Length; column++)
            values[column] = this[column];
    }
}
