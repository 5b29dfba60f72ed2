using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>AVX2.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly unsafe struct Lanes256<T>(Vector256<T> lanes) : ILanes<Lanes256<T>, T>
{
    private readonly Vector256<T> v = lanes;

    public static int Count => Vector256<T>.Count;

    public static bool ManyRegisters => false;

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> Load(T* source) => new(Vector256.Load(source));

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> All(T value) => new(Vector256.Create(value));

    [MethodImpl(Compile.Inline)]
    public static void Store(Lanes256<T> value, T* target) => value.v.Store(target);

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> operator +(Lanes256<T> x, Lanes256<T> y) => new(x.v + y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> operator -(Lanes256<T> x, Lanes256<T> y) => new(x.v - y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> operator *(Lanes256<T> x, Lanes256<T> y) => new(x.v * y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> operator /(Lanes256<T> x, Lanes256<T> y) => new(x.v / y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> x, Lanes256<T> y, Lanes256<T> sum) => new(
        typeof(T) == typeof(int) ? sum.v + Avx2.MultiplyAddAdjacent(x.v.AsInt16(), y.v.AsInt16()).As<int, T>()
        : typeof(T) == typeof(float)
        ? Fma.MultiplyAdd(x.v.AsSingle(), y.v.AsSingle(), sum.v.AsSingle()).As<float, T>()
        : Fma.MultiplyAdd(x.v.AsDouble(), y.v.AsDouble(), sum.v.AsDouble()).As<double, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> Min(Lanes256<T> x, Lanes256<T> y) => new(typeof(T) == typeof(float)
        ? Avx.Min(x.v.AsSingle(), y.v.AsSingle()).As<float, T>()
        : Avx.Min(x.v.AsDouble(), y.v.AsDouble()).As<double, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> Max(Lanes256<T> x, Lanes256<T> y) => new(typeof(T) == typeof(float)
        ? Avx.Max(x.v.AsSingle(), y.v.AsSingle()).As<float, T>()
        : Avx.Max(x.v.AsDouble(), y.v.AsDouble()).As<double, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> Sqrt(Lanes256<T> x) => new(Vector256.Sqrt(x.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> IfLess(Lanes256<T> x, Lanes256<T> y, Lanes256<T> then, Lanes256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(x.v, y.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static ulong Less(Lanes256<T> x, Lanes256<T> y) => Vector256.LessThan(x.v, y.v).ExtractMostSignificantBits();

    [MethodImpl(Compile.Inline)]
    public static float Least(Lanes256<T> x) => BitConverter.Int32BitsToSingle(Branchless.Least(x.v.AsInt32()));

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> LoadFours(T** rows, nint column) =>
        new(Vector256.Create(Vector128.Load(rows[0] + column), Vector128.Load(rows[4] + column)));

    [MethodImpl(Compile.Inline)]
    public static Vector128<float> AddFours(Lanes256<T> x) => x.v.AsSingle().GetLower() + x.v.AsSingle().GetUpper();

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> ZipLow(Lanes256<T> x, Lanes256<T> y) =>
        new(Avx.UnpackLow(x.v.AsSingle(), y.v.AsSingle()).As<float, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes256<T> ZipHigh(Lanes256<T> x, Lanes256<T> y) =>
        new(Avx.UnpackHigh(x.v.AsSingle(), y.v.AsSingle()).As<float, T>());
}
