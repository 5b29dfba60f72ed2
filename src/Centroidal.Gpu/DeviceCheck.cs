using System.Collections;
using System.Diagnostics;

namespace Centroidal.Gpu;

/// <summary>Runs each kind of work on a device and on the CPU, compares the answers, and times both.</summary>
public sealed class DeviceCheck
{
    private const int Passes = 5, Neighbors = 10;

    internal DeviceCheck(string name, int rows, Func<Func<int, object>> onCpu, Func<Func<int, object>> onDevice)
    {
        (Name, Rows) = (name, rows);
        (var expected, CpuTime) = Time(onCpu);
        (var actual, DeviceTime) = Time(onDevice);
        // Each row's answer is a number, or an array of them.
        Differences = Enumerable.Range(0, rows).Count(row =>
            !StructuralComparisons.StructuralEqualityComparer.Equals(expected(row), actual(row)));
    }

    /// <summary>The work, in a few words.</summary>
    public string Name { get; }

    /// <summary>How many rows it had.</summary>
    public int Rows { get; }

    /// <summary>How many of them got another answer on the device. Any is a fault.</summary>
    public int Differences { get; }

    /// <summary>The time that the CPU took.</summary>
    public TimeSpan CpuTime { get; }

    /// <summary>The time with the device, which includes sending the rows and fetching the answers.</summary>
    public TimeSpan DeviceTime { get; }

    /// <summary>Checks every kernel on made-up rows. Work that costs more for each row gets a tenth of them.</summary>
    /// <param name="device">The device.</param>
    /// <param name="rows">The number of rows, at least ten for each cluster and 110 in all.</param>
    /// <param name="dimensions">The number of columns.</param>
    /// <param name="clusterCount">The number of centres.</param>
    /// <param name="threads">The most threads that the CPU uses; 0 means one per processor.</param>
    /// <param name="progress">Is told as each check begins.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The shape cannot be used.</exception>
    public static IReadOnlyList<DeviceCheck> Run(
        GpuDevice device, int rows, int dimensions, int clusterCount, int threads = 0,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(device);
        Require.AtLeast(clusterCount, 1, "The number of clusters");
        Require.AtLeast(rows, 10L * Math.Max(clusterCount, Neighbors + 1), "The number of rows");
        var context = new FitContext(threads, progress, cancellationToken);
        var doubles = Generate.Blobs(rows, dimensions, clusterCount, 10).Points;
        var (singles, few) = (doubles.Copy(single: true), rows / 10);
        var start = singles.Slice(0, clusterCount);
        var options = new KMeansOptions(clusterCount)
        {
            InitialCentroids = start,
            MaxIterations = Passes,
            Threads = threads,
        };
        var soft = new SoftOptions(clusterCount)
        {
            InitialCentroids = start,
            MaxIterations = 1,
            Sharpness = 1,
            Threads = threads,
        };
        var search = new NeighborOptions(Neighbors) { Threads = threads };
        (string Name, Points Rows, Func<Points, GpuDevice?, Func<int, object>> Work)[] checks =
        [
            ("labels", singles, Labels(start, Metric.Euclidean)),
            ("labels, cosine in double", doubles, Labels(doubles.Slice(0, clusterCount), Metric.Cosine)),
            ("labels of near ties", Midpoints(start, few), Labels(start, Metric.Euclidean)),
            ($"k-means, {Passes} passes", singles, (points, on) => LabelsOf((on is null
                ? KMeans.Fit(points, options, null, cancellationToken)
                : GpuKMeans.Fit(on, points, options, null, cancellationToken)).LabelArray)),
            ("soft k-means", singles.Slice(0, few), (points, on) =>
                RowsOf(SoftKMeans.Fit(points, soft with { Device = on }, null, cancellationToken).Memberships)),
            ($"{Neighbors} neighbours", singles.Slice(0, few), (points, on) =>
                IndicesOf(NearestNeighbors.Find(points, search with { Device = on }, null, cancellationToken))),
        ];
        return [.. checks.Select((check, index) =>
        {
            context.Report("check", index, checks.Length);
            return new DeviceCheck(
                check.Name, check.Rows.Count, () => check.Work(check.Rows, null), () => check.Work(check.Rows, device));
        })];

        Func<Points, GpuDevice?, Func<int, object>> Labels(Points centres, Metric metric) => (points, on) =>
        {
            var model = KMeansModel.FromCentroids(centres, metric);
            return LabelsOf((on is null
                ? model.Assign(points, threads, cancellationToken)
                : GpuKMeans.Assign(on, model, points, cancellationToken)).LabelArray);
        };
    }

    private static Func<int, object> LabelsOf(int[] labels) => row => labels[row];

    private static Func<int, object> RowsOf(Points values) => values.GetRow;

    private static Func<int, object> IndicesOf(NeighborResult found) => row => found.Indices(row).ToArray();

    /// <summary>Times the second of two runs, since the first compiles code and allocates scratch space.</summary>
    private static (T Result, TimeSpan Time) Time<T>(Func<T> work)
    {
        work();
        var began = Stopwatch.GetTimestamp();
        return (work(), Stopwatch.GetElapsedTime(began));
    }

    /// <summary>Rows that lie halfway between two centres but for rounding, which only double can label.</summary>
    private static Points Midpoints(Points centres, int count)
    {
        var rows = Points.Allocate(count, centres.Dimensions, single: true);
        for (var row = 0; row < count; row++)
        {
            var (one, other) = (centres.GetRow(row % centres.Count), centres.GetRow(row / 3 % centres.Count));
            rows.WriteRow(row, [.. one.Zip(other, (x, y) => (x + y) / 2)]);
        }
        return rows;
    }
}
