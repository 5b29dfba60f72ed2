using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>AVX-512.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly unsafe struct Lanes512<T>(Vector512<T> lanes) : ILanes<Lanes512<T>, T>
{
    private readonly Vector512<T> v = lanes;

    public static int Count => Vector512<T>.Count;

    public static bool ManyRegisters => true;

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> All(T value) => new(Vector512.Create(value));

    [MethodImpl(Compile.Inline)]
    public static void Store(Lanes512<T> value, T* target) => value.v.Store(target);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator +(Lanes512<T> x, Lanes512<T> y) => new(x.v + y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator -(Lanes512<T> x, Lanes512<T> y) => new(x.v - y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator *(Lanes512<T> x, Lanes512<T> y) => new(x.v * y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator /(Lanes512<T> x, Lanes512<T> y) => new(x.v / y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> x, Lanes512<T> y, Lanes512<T> sum) => new(
        typeof(T) == typeof(int) ? sum.v + Avx512BW.MultiplyAddAdjacent(x.v.AsInt16(), y.v.AsInt16()).As<int, T>()
        : typeof(T) == typeof(float)
        ? Avx512F.FusedMultiplyAdd(x.v.AsSingle(), y.v.AsSingle(), sum.v.AsSingle()).As<float, T>()
        : Avx512F.FusedMultiplyAdd(x.v.AsDouble(), y.v.AsDouble(), sum.v.AsDouble()).As<double, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Min(Lanes512<T> x, Lanes512<T> y) => new(typeof(T) == typeof(float)
        ? Avx512F.Min(x.v.AsSingle(), y.v.AsSingle()).As<float, T>()
        : Avx512F.Min(x.v.AsDouble(), y.v.AsDouble()).As<double, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Max(Lanes512<T> x, Lanes512<T> y) => new(typeof(T) == typeof(float)
        ? Avx512F.Max(x.v.AsSingle(), y.v.AsSingle()).As<float, T>()
        : Avx512F.Max(x.v.AsDouble(), y.v.AsDouble()).As<double, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Sqrt(Lanes512<T> x) => new(Vector512.Sqrt(x.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> IfLess(Lanes512<T> x, Lanes512<T> y, Lanes512<T> then, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(x.v, y.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static ulong Less(Lanes512<T> x, Lanes512<T> y) => Vector512.LessThan(x.v, y.v).ExtractMostSignificantBits();

    [MethodImpl(Compile.Inline)]
    public static float Least(Lanes512<T> x) => BitConverter.Int32BitsToSingle(
        Branchless.Least(Vector256.Min(x.v.AsInt32().GetLower(), x.v.AsInt32().GetUpper())));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> LoadFours(T** rows, nint column)
    {
        var fours = Vector128.Load((float*)rows[0] + column).ToVector256Unsafe().ToVector512Unsafe();
        fours = Avx512F.InsertVector128(fours, Vector128.Load((float*)rows[4] + column), 1);
        fours = Avx512F.InsertVector128(fours, Vector128.Load((float*)rows[8] + column), 2);
        return new(Avx512F.InsertVector128(fours, Vector128.Load((float*)rows[12] + column), 3).As<float, T>());
    }

    [MethodImpl(Compile.Inline)]
    public static Vector128<float> AddFours(Lanes512<T> x)
    {
        var half = x.v.AsSingle().GetLower() + x.v.AsSingle().GetUpper();
        return half.GetLower() + half.GetUpper();
    }

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> ZipLow(Lanes512<T> x, Lanes512<T> y) =>
        new(Avx512F.UnpackLow(x.v.AsSingle(), y.v.AsSingle()).As<float, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> ZipHigh(Lanes512<T> x, Lanes512<T> y) =>
        new(Avx512F.UnpackHigh(x.v.AsSingle(), y.v.AsSingle()).As<float, T>());
}
