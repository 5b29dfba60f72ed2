using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

// Turns a row's index into a reference to its memory. The index and the precision are checked here, and nowhere later.
public abstract partial class Points
{
    /// <summary>One row, when <see cref="IsSingle"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<float> Singles(int row) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, float>(ref Start(row, single: true)), Dimensions);

    /// <summary>One row, unless <see cref="IsSingle"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<double> Doubles(int row) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, double>(ref Start(row, single: false)), Dimensions);

    /// <summary>The first byte of a row; the later rows follow it without gaps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref byte Start(int row, bool single)
    {
        if ((uint)row >= (uint)denseCount || single != IsSingle)
            ThrowNoSuchRow(row);
        var rowBytes = (nint)Dimensions * (single ? sizeof(float) : sizeof(double));
        return ref Unsafe.Add(ref Storage.First, row * rowBytes);
    }

    /// <summary>Lends a caller's span to an action as rows, so that other threads can write to it.</summary>
    internal static unsafe void Lend(Span<double> values, int dimensions, Action<Points> use)
    {
        fixed (double* first = values)
            use(new Points<double>(Storage.At((nint)first), values.Length / dimensions, dimensions));
    }

    /// <summary>One row, where <typeparamref name="T"/> is the type of the stored values.</summary>
    private protected Span<T> RowAs<T>(int row) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref Start(row, typeof(T) == typeof(float))), Dimensions);

    private void ThrowNoSuchRow(int row) => throw ((uint)row >= (uint)Count
        ? new ArgumentOutOfRangeException(nameof(row), $"There is no row at index {row}; there are {Count} rows.")
        : IsSparse
            ? new ClusteringException(
                DiagnosticCode.Unsupported, "This needs dense rows, and these are sparse. Make a dense copy first.")
            : (Exception)new InvalidOperationException("The rows have the other precision."));
}
