using System.Diagnostics;

namespace Centroidal.Bench;

/// <summary>Measures the constants of <see cref="AssignerCostModel"/>, on one thread and generated blobs.</summary>
internal static class CostBench
{
    private const int Rows = 20_000, Passes = 12;
    private const long Budget = 1L << 30;

    private static readonly FitContext Context = new(1);

    /// <summary>Fits the time of many passes to their counted work, and prints the model's two formulas.</summary>
    public static void Costs()
    {
        List<(double[] Terms, double Seconds)> dense = [], quantized = [];
        foreach (var (d, k) in from d in (int[])[96, 256, 768] from k in (int[])[64, 160, 384] select (d, k))
        {
            var rows = Blobs(d, k / 4);
            var (assigner, labels) = (new DenseAssigner(rows, Context), new int[Rows]);
            var centres = rows.Beside(rows.Points.Slice(0, k));
            dense.Add(([k * d, d, k], KernelBench.MedianSeconds(3, () => assigner.Assign(centres, labels)) / Rows));
            if (Unlimited(rows, k) is not { } elkan)
                continue;
            // The first pass also quantizes the rows, which the model leaves out.
            foreach (var seconds in Run(rows, k, new Always(elkan)).Skip(1))
            {
                var w = elkan.Work;
                double[] pairs = [w.Dense, w.Picked, w.Refined, w.Exact];
                quantized.Add(([Rows, w.Rows, .. pairs.SelectMany(count => new[] { count * d, count })], seconds));
            }
        }
        var fit = Fit(dense);
        var unit = fit[0];
        Console.WriteLine($"One unit is {unit * 1e12:F1} ps.");
        Console.WriteLine($"DenseCost: (k + {fit[1] / unit:F0}) (d + {fit[2] / unit:F0})");
        if (quantized.Count == 0)
            return;
        var c = Array.ConvertAll(Fit(quantized), seconds => seconds / unit);
        Console.WriteLine($"QuantizedCost: Rows {c[1]:F0}, besides {c[0]:F0} for any row's bounds");
        foreach (var (i, name) in ((string[])["Dense", "Picked", "Refined", "Exact"]).Index())
            Console.WriteLine($"  + {name} ({c[2 + (2 * i)]:F2} d + {c[3 + (2 * i)]:F0})");
    }

    /// <summary>Times every assigner on shapes around the model's least sizes.</summary>
    public static void Crossovers()
    {
        Console.WriteLine($"Milliseconds for {Passes} passes over {Rows} rows");
        Console.WriteLine("   d    k   Dense Hamerly   Tiles   Elkan  Model");
        foreach (var (d, k) in from d in (int[])[2, 4, 16, 96, 384] from k in (int[])[24, 48, 96, 192] select (d, k))
        {
            var rows = Blobs(d, k / 4);
            IAssigner?[] assigners =
            [
                new DenseAssigner(rows, Context), new HamerlyAssigner(rows, Context),
                new TileBoundsAssigner(rows, Budget, Context), Unlimited(rows, k) is { } e ? new Always(e) : null,
            ];
            var times = assigners.Select(one => $"{(one is null ? null : 1000 * Run(rows, k, one).Sum()),8:F1}");
            Console.WriteLine($"{d,4} {k,4}{string.Concat(times)}  {AssignerCostModel.ForFit(Rows, d, k, Budget)}");
        }
    }

    private static MetricView Blobs(int dimensions, int blobs)
    {
        var random = new SeededRandom(1);
        var means = Enumerable.Range(0, blobs * dimensions).Select(_ => random.NextGaussian()).ToArray();
        var values = Enumerable.Range(0, Rows).Select(_ => random.Next(blobs)).SelectMany(blob =>
            means.Skip(blob * dimensions).Take(dimensions).Select(mean => (float)(mean + random.NextGaussian())));
        return MetricView.Of(Points.Wrap(values.ToArray(), dimensions), Metric.Euclidean, Context);
    }

    private static QuantizedElkanAssigner? Unlimited(MetricView rows, int k) => ByteLanes.IsAccelerated
        ? QuantizedElkanAssigner.TryCreate(
            rows, rows.Beside(rows.Points.Slice(0, k)), Budget, Context, double.PositiveInfinity)
        : null;

    /// <summary>Runs Lloyd's iteration from the first k rows, and yields the seconds of each assignment.</summary>
    private static IEnumerable<double> Run(MetricView rows, int k, IAssigner assigner)
    {
        var timed = new Timed(assigner);
        var (pass, centres) = (new MemoryPass(rows, timed, Context), rows.Points.Slice(0, k));
        for (var step = 0; step < Passes; step++)
        {
            pass.Assign(centres);
            yield return timed.Seconds;
            var next = centres.Copy(centres.IsSingle);
            new CentroidUpdate(pass, Context).Move(centres, next);
            centres = next;
        }
    }

    /// <summary>Non-negative least squares on the relative errors, by coordinate descent.</summary>
    private static double[] Fit(List<(double[] Terms, double Seconds)> samples)
    {
        var costs = new double[samples[0].Terms.Length];
        var columns = costs.Select((_, j) => samples.Select(one => one.Terms[j] / one.Seconds).ToArray()).ToArray();
        var residuals = Enumerable.Repeat(1.0, samples.Count).ToArray();
        for (var step = 0; step < 100_000; step++)
        {
            var j = step % costs.Length;
            var squares = VectorMath.Dot(columns[j], columns[j]);
            var change = squares == 0 ? 0 : Math.Max(-costs[j], VectorMath.Dot(columns[j], residuals) / squares);
            costs[j] += change;
            VectorMath.AddScaled(residuals, columns[j], -change);
        }
        return costs;
    }

    private sealed class Always(QuantizedElkanAssigner elkan) : IAssigner
    {
        public void Assign(MetricView centres, int[] labels) => elkan.TryAssign(centres, labels);
    }

    private sealed class Timed(IAssigner inner) : IAssigner
    {
        public double Seconds { get; private set; }

        public void Assign(MetricView centres, int[] labels)
        {
            var clock = Stopwatch.StartNew();
            inner.Assign(centres, labels);
            Seconds = clock.Elapsed.TotalSeconds;
        }
    }
}
