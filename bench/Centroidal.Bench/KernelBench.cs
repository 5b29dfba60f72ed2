using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Centroidal.Bench;

/// <summary>Times the library's inner parts.</summary>
internal static class KernelBench
{
    private const int Chains = 12, Steps = 20_000_000;

    public static void ShareOfPeak(Points points, Points start)
    {
        var context = new FitContext();
        MetricView rows = MetricView.Of(points, Metric.Euclidean, context), centres = rows.Beside(start);
        var (assigner, labels) = (new DenseAssigner(rows, context), new int[points.Count]);
        var sink = new float[context.Threads];
        var saturated = MedianSeconds(7, () => context.For(context.Threads, (i, _) =>
            sink[i] = Lanes.Bits == 512 ? Saturate<Lanes512<float>>()
                : Lanes.Bits == 256 ? Saturate<Lanes256<float>>()
                : Saturate<Lanes128<float>>()));
        var peak = 2.0 * Chains * Steps * (Lanes.Bits / 32) * context.Threads / saturated;
        var seconds = MedianSeconds(7, () => assigner.Assign(centres, labels));
        var reached = 2.0 * points.Count * start.Count * points.Dimensions / seconds;
        Console.WriteLine(
            $"{reached / 1e9:F0} of {peak / 1e9:F0} GFLOP/s: {reached / peak:P0} of peak at {Lanes.Bits} bits");
    }

    public static void Shortcuts(Points points, Points start)
    {
        var options = new KMeansOptions(start.Count) { InitialCentroids = start, MaxIterations = 25, Tolerance = 0 };
        var skipping = MedianSeconds(3, () => KMeans.Fit(points, options));
        var dense = MedianSeconds(3, () => KMeans.Fit(points, options with { MemoryBudget = 0 }));
        Console.WriteLine($"{skipping:F3} s against {dense:F3} s dense: {dense / skipping:F2}x");
    }

    public static void Seed(Points points, int k, int seed)
    {
        var clock = Stopwatch.StartNew();
        var context = new FitContext();
        var centres = Seeding.Choose(
            MetricView.Of(points, Metric.Euclidean, context), k, Initialization.KMeansPlusPlus, new SeededRandom(seed),
            context);
        Console.WriteLine($"{clock.Elapsed.TotalSeconds} {KMeansModel.FromCentroids(centres).Assign(points).Inertia}");
    }

    public static double MedianSeconds(int runs, Action action) => Enumerable.Range(0, runs).Select(_ =>
    {
        var clock = Stopwatch.StartNew();
        action();
        return clock.Elapsed.TotalSeconds;
    }).Order().ElementAt(runs / 2);

    /// <summary>Twelve independent chains of multiply-adds that never leave their registers.</summary>
    [MethodImpl(Compile.Hot)]
    private static float Saturate<V>() where V : struct, ILanes<V, float>
    {
        V x = V.All(0.5f), a = V.All(1), b = V.All(2), c = V.All(3), d = V.All(4), e = V.All(5), f = V.All(6);
        V g = V.All(7), h = V.All(8), i = V.All(9), j = V.All(10), k = V.All(11), l = V.All(12);
        for (var step = 0; step < Steps; step++)
        {
            (a, b, c) = (V.MultiplyAdd(a, x, x), V.MultiplyAdd(b, x, x), V.MultiplyAdd(c, x, x));
            (d, e, f) = (V.MultiplyAdd(d, x, x), V.MultiplyAdd(e, x, x), V.MultiplyAdd(f, x, x));
            (g, h, i) = (V.MultiplyAdd(g, x, x), V.MultiplyAdd(h, x, x), V.MultiplyAdd(i, x, x));
            (j, k, l) = (V.MultiplyAdd(j, x, x), V.MultiplyAdd(k, x, x), V.MultiplyAdd(l, x, x));
        }
        return V.Least(a + b + c + d + e + f + g + h + i + j + k + l);
    }
}
