using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>SSE, ARM's NEON, or plain arithmetic where there is neither.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly unsafe struct Lanes128<T>(Vector128<T> lanes) : ILanes<Lanes128<T>, T>
{
    private readonly Vector128<T> v = lanes;

    public static int Count => Vector128<T>.Count;

    public static bool ManyRegisters => AdvSimd.Arm64.IsSupported;

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> Load(T* source) => new(Vector128.Load(source));

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> All(T value) => new(Vector128.Create(value));

    [MethodImpl(Compile.Inline)]
    public static void Store(Lanes128<T> value, T* target) => value.v.Store(target);

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> operator +(Lanes128<T> x, Lanes128<T> y) => new(x.v + y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> operator -(Lanes128<T> x, Lanes128<T> y) => new(x.v - y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> operator *(Lanes128<T> x, Lanes128<T> y) => new(x.v * y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> operator /(Lanes128<T> x, Lanes128<T> y) => new(x.v / y.v);

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> MultiplyAdd(Lanes128<T> x, Lanes128<T> y, Lanes128<T> sum) => new(
        typeof(T) == typeof(float)
        ? Vector128.MultiplyAddEstimate(x.v.AsSingle(), y.v.AsSingle(), sum.v.AsSingle()).As<float, T>()
        : Vector128.MultiplyAddEstimate(x.v.AsDouble(), y.v.AsDouble(), sum.v.AsDouble()).As<double, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> Min(Lanes128<T> x, Lanes128<T> y) => new(Vector128.MinNative(x.v, y.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> Max(Lanes128<T> x, Lanes128<T> y) => new(Vector128.MaxNative(x.v, y.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> Sqrt(Lanes128<T> x) => new(Vector128.Sqrt(x.v));

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> IfLess(Lanes128<T> x, Lanes128<T> y, Lanes128<T> then, Lanes128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(x.v, y.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static ulong Less(Lanes128<T> x, Lanes128<T> y) => Vector128.LessThan(x.v, y.v).ExtractMostSignificantBits();

    [MethodImpl(Compile.Inline)]
    public static float Least(Lanes128<T> x) => BitConverter.Int32BitsToSingle(Branchless.Least(x.v.AsInt32()));

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> LoadFours(T** rows, nint column) => Load(rows[0] + column);

    [MethodImpl(Compile.Inline)]
    public static Vector128<float> AddFours(Lanes128<T> x) => x.v.AsSingle();

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> ZipLow(Lanes128<T> x, Lanes128<T> y)
    {
        Vector128<float> a = x.v.AsSingle(), b = y.v.AsSingle();
        return new((Sse.IsSupported ? Sse.UnpackLow(a, b)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b)
            : Vector128.Create(a[0], b[0], a[1], b[1])).As<float, T>());
    }

    [MethodImpl(Compile.Inline)]
    public static Lanes128<T> ZipHigh(Lanes128<T> x, Lanes128<T> y)
    {
        Vector128<float> a = x.v.AsSingle(), b = y.v.AsSingle();
        return new((Sse.IsSupported ? Sse.UnpackHigh(a, b)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b)
            : Vector128.Create(a[2], b[2], a[3], b[3])).As<float, T>());
    }
}
