namespace Centroidal.Gpu;

/// <summary>The settings of k-means, bound to a device, for whatever takes any method's options.</summary>
internal sealed record DeviceOptions : CentroidOptions
{
    private readonly GpuDevice device;
    private readonly KMeansOptions settings;

    public DeviceOptions(GpuDevice device, KMeansOptions settings) : base(settings) =>
        (this.device, this.settings) = (device, settings);

    internal override ClusteringResult Fit(Points points, FitContext context)
    {
        // Pipelines and searches change the inherited settings, and may fit on several threads at once.
        var current = settings with
        {
            ClusterCount = ClusterCount,
            Metric = Metric,
            Initialization = Initialization,
            InitialCentroids = InitialCentroids,
            CentroidNames = CentroidNames,
            Restarts = Restarts,
            MaxIterations = MaxIterations,
            Tolerance = Tolerance,
            Seed = Seed,
            Device = Device,
        };
        lock (device.Kernels)
            return GpuKMeans.Fit(device, points, current, context);
    }
}
