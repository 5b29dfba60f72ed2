using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal.Bench;

/// <summary>Sets PredictOne against the loop that a service would otherwise write.</summary>
internal static class OneRowBench
{
    private const int Rows = 1000, Rounds = 9;

    /// <summary>Centres and rows are Gaussian noise, whose distances differ least.</summary>
    public static void Run(int k, int dimensions)
    {
        var random = new SeededRandom(0);
        float[] centres = Noise(k), values = Noise(Rows);
        var model = KMeansModel.FromCentroids(Points.Wrap(centres, dimensions));
        var rows = Points.Wrap(values, dimensions);
        var (ours, plain) = (new int[Rows], new int[Rows]);

        // The two take turns, so that a change in the machine's speed meets both.
        var rounds = Enumerable.Range(0, Rounds)
            .Select(_ => (Ours: KernelBench.MedianSeconds(3, Ours), Plain: KernelBench.MedianSeconds(1, Plain)))
            .OrderBy(round => round.Plain / round.Ours).ToArray();
        var before = GC.GetAllocatedBytesForCurrentThread();
        Ours();
        var (bytes, median) = (GC.GetAllocatedBytesForCurrentThread() - before, rounds[Rounds / 2]);
        Console.WriteLine($"{median.Ours / Rows * 1e6:F2} µs a row against {median.Plain / Rows * 1e6:F2} µs: " +
            $"{median.Plain / median.Ours:F1}x. {bytes} bytes allocated; " +
            $"{model.Predict(rows).Zip(ours).Count(pair => pair.First != pair.Second)} labels differ from the batch's");

        float[] Noise(int count) =>
            [.. Enumerable.Range(0, count * dimensions).Select(_ => (float)random.NextGaussian())];

        void Ours()
        {
            for (var row = 0; row < Rows; row++)
                ours[row] = model.PredictOne(rows[row]);
        }

        void Plain()
        {
            for (var row = 0; row < Rows; row++)
                plain[row] = Nearest(rows[row], centres);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static int Nearest(ReadOnlySpan<float> row, ReadOnlySpan<float> centres)
    {
        var (best, least) = (0, float.PositiveInfinity);
        var x = MemoryMarshal.Cast<float, Vector<float>>(row);
        for (var cluster = 0; cluster < centres.Length / row.Length; cluster++)
        {
            var centre = centres.Slice(cluster * row.Length, row.Length);
            var y = MemoryMarshal.Cast<float, Vector<float>>(centre);
            var sums = Vector<float>.Zero;
            for (var i = 0; i < x.Length; i++)
                sums += (x[i] - y[i]) * (x[i] - y[i]);
            var sum = Vector.Sum(sums);
            for (var i = x.Length * Vector<float>.Count; i < row.Length; i++)
                sum += (row[i] - centre[i]) * (row[i] - centre[i]);
            if (sum < least)
                (best, least) = (cluster, sum);
        }
        return best;
    }
}
