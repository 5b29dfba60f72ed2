using ILGPU;
using ILGPU.Runtime;

namespace Centroidal.Gpu;

/// <summary>Euclidean or cosine k-means on a device.</summary>
/// <remarks>
/// It seeds as <see cref="StreamedKMeans"/> does, and does not refine. The kernels are tested on ILGPU's simulator and
/// compiled to PTX, but have not run on real hardware.
/// </remarks>
public static class GpuKMeans
{
    /// <summary>Clusters rows from memory.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static KMeansResult Fit(
        GpuDevice device, Points points, KMeansOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Fit(device, points, options, ContextFor(device, options, progress, cancellationToken));

    /// <summary>Clusters rows from a source, which is read only once if they fit on the device.</summary>
    /// <remarks>The checkpoint is as for <see cref="StreamedKMeans.Fit"/>.</remarks>
    /// <exception cref="ClusteringException">The rows, the options or the checkpoint cannot be used.</exception>
    public static KMeansSummary Fit(
        GpuDevice device, IBatchSource source, KMeansOptions options, string? checkpoint = null,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        var context = ContextFor(device, options, progress, cancellationToken);
        using var feed = new DeviceFeed(device, source, options.Metric, context, keeps: true);
        return OutOfCoreFit.Run(new DevicePass(device, feed, options.Metric, context), options, context, checkpoint);
    }

    /// <summary>Clusters rows that are on the device already.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static KMeansSummary Fit(
        GpuDevice device, DevicePoints points, KMeansOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(points);
        var context = ContextFor(device, options, progress, cancellationToken);
        using var feed = new DeviceFeed(device, points, options.Metric);
        return OutOfCoreFit.Run(new DevicePass(device, feed, options.Metric, context), options, context);
    }

    /// <summary>Labels and measures rows from memory, as <see cref="KMeansModel.Assign"/> does.</summary>
    public static Assignment Assign(
        GpuDevice device, KMeansModel model, Points points, CancellationToken cancellationToken = default)
    {
        var source = Whole(points);
        var (labels, filled, inertia) = (new int[points.Count], 0, 0.0);
        foreach (var part in Assign(device, model, source, cancellationToken))
        {
            part.Labels.CopyTo(labels, filled);
            (filled, inertia) = (filled + part.Labels.Length, inertia + part.Inertia);
        }
        return new Assignment(labels, inertia, inertia);
    }

    /// <summary>Labels and measures a source's rows, some at a time, as the result is enumerated.</summary>
    public static IEnumerable<Assignment> Assign(
        GpuDevice device, KMeansModel model, IBatchSource source, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        var context = ContextFor(device, model, cancellationToken);
        return Parts();

        IEnumerable<Assignment> Parts()
        {
            using var feed = new DeviceFeed(device, source, model.Metric, context, keeps: false);
            var pass = new DevicePass(device, feed, model.Metric, context);
            foreach (var batch in pass.Labelled(model.Centroids))
            {
                var inertia = pass.Inertia(batch, model.ClusterCount);
                yield return new Assignment(DeviceMemory.Download(batch.Rows.Labels), inertia, inertia);
            }
        }
    }

    /// <summary>Labels rows that are on the device, into a buffer there, and returns their inertia.</summary>
    public static double Assign(
        GpuDevice device, KMeansModel model, DevicePoints points, ArrayView<int> labels,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(points);
        var context = ContextFor(device, model, cancellationToken);
        Require.OnePerRow((int)Math.Min(labels.Length, int.MaxValue), points.Count, "places for labels");
        DevicePoints.RequireOn(device, labels);
        using var feed = new DeviceFeed(device, points, model.Metric);
        var pass = new DevicePass(device, feed, model.Metric, context);
        var batch = pass.Labelled(model.Centroids).Single();
        batch.Rows.Labels.CopyTo(labels);
        return pass.Inertia(batch, model.ClusterCount);
    }

    /// <summary>Options with which a <see cref="Pipeline"/>, or a search for k, fits on the device.</summary>
    public static CentroidOptions Bind(GpuDevice device, KMeansOptions options)
    {
        RequireSupported(device, options);
        return new DeviceOptions(device, options);
    }

    internal static KMeansResult Fit(GpuDevice device, Points points, KMeansOptions options, FitContext context)
    {
        using var feed = new DeviceFeed(device, Whole(points), options.Metric, context, keeps: true);
        var pass = new DevicePass(device, feed, options.Metric, context);
        var summary = OutOfCoreFit.Run(pass, options, context);
        var labels = new int[points.Count];
        foreach (var batch in pass.Labelled(summary.Centroids))
            DeviceMemory.Download(batch.Rows.Labels).CopyTo(labels, batch.First);
        return summary.With(labels);
    }

    private static void RequireSupported(GpuDevice device, KMeansOptions options)
    {
        ArgumentNullException.ThrowIfNull(device);
        OutOfCoreFit.RequireSupported(options);
        Require.Unset(options.MemoryBudget > 0, nameof(options.MemoryBudget), "on a device, which has its own");
    }

    private static IBatchSource Whole(Points points) => BatchSource.Of(points, int.MaxValue);

    private static FitContext ContextFor(
        GpuDevice device, KMeansOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        RequireSupported(device, options);
        return new FitContext(options.Threads, progress, cancellation);
    }

    private static FitContext ContextFor(GpuDevice device, KMeansModel model, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(device);
        ArgumentNullException.ThrowIfNull(model);
        OutOfCoreFit.RequireSupported(model.Metric);
        return new FitContext(1, null, cancellation);
    }
}
