using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace Centroidal.Gpu;

/// <summary>A device with the kernels compiled for it. Keep it for many calls.</summary>
/// <remarks>
/// Calls that have it as their options' <c>Device</c> may run at once, and take turns. Those of
/// <see cref="GpuKMeans"/> need it to themselves.
/// </remarks>
public sealed class GpuDevice : ComputeDevice, IDisposable
{
    private readonly Context? owned;

    private GpuDevice(Accelerator accelerator, Context? owned)
    {
        (Accelerator, this.owned, Residents) = (accelerator, owned, new ResidentRows(this));
        MemoryBudget = (accelerator is CudaAccelerator cuda ? cuda.GetFreeMemory() : accelerator.MemorySize) / 2;
        try
        {
            Kernels = new KernelSet(accelerator);
        }
        catch (Exception error)
            when (error is InternalCompilerException or NotSupportedException or AcceleratorException)
        {
            throw new ClusteringException(DiagnosticCode.Unavailable,
                $"The kernels, which need double precision, do not compile for {Name}: " +
                $"{error.GetBaseException().Message} Update its driver, or use the CPU.", error);
        }
    }

    /// <summary>What its driver calls it.</summary>
    public string Name => Accelerator.Name;

    /// <summary>ILGPU's handle, with which to allocate the buffers of <see cref="DevicePoints"/>.</summary>
    public Accelerator Accelerator { get; }

    /// <summary>
    /// The bytes that rows from the host may take on the device; by default half its memory. More rows than that are
    /// sent in batches on every pass. Centres and sums come on top, and so does scratch space: a quarter of this at
    /// most for the search, and a few bytes a row for the sums.
    /// </summary>
    public long MemoryBudget
    {
        get;
        set
        {
            Require.AtLeast(value, 1, "The limit on the device's memory");
            field = value;
        }
    }

    /// <summary>How many distances between two rows, or a row and a centre, it has worked out so far.</summary>
    public long DistanceCount => Kernels.Pairs.Scored + Kernels.Pairs.Tabulated;

    internal KernelSet Kernels { get; }

    internal ResidentRows Residents { get; }

    /// <summary>The bytes that the rows of one launch of the search may take as floats, with their scores.</summary>
    internal long ScratchBudget => Math.Min(MemoryBudget / 4, 256 << 20);

    /// <summary>Opens a device.</summary>
    /// <param name="kind">Its kind. No other is ever used in its place.</param>
    /// <param name="index">Which of that kind, from 0.</param>
    /// <exception cref="ClusteringException">There is no such device, or it cannot run the kernels.</exception>
    public static GpuDevice Open(DeviceKind kind, int index = 0)
    {
        Require.Defined(kind, "The kind of device");
        Require.AtLeast(index, 0, "The device's index");
        var found = Drivers.Find(kind, index);
        var context = Context.Create(builder => builder.DebugSymbols(DebugSymbolsMode.Disabled));
        Accelerator? accelerator = null;
        try
        {
            accelerator = found.CreateAccelerator(context);
            return new GpuDevice(accelerator, context);
        }
        catch (Exception error)
        {
            accelerator?.Dispose();
            context.Dispose();
            if (error is not AcceleratorException)
                throw;
            throw new ClusteringException(DiagnosticCode.Unavailable,
                $"{found.Name} cannot be opened: {error.Message}. Check that it is free, or use the CPU.", error);
        }
    }

    /// <summary>
    /// Uses an application's accelerator, and its default stream. It stays the application's to dispose of.
    /// </summary>
    /// <exception cref="ClusteringException">It cannot run the kernels, or uses fast mathematics.</exception>
    public static GpuDevice From(Accelerator accelerator)
    {
        ArgumentNullException.ThrowIfNull(accelerator);
        return accelerator.Context.Properties.MathMode == MathMode.Default
            ? new GpuDevice(accelerator, null)
            : throw new ClusteringException(DiagnosticCode.Unsupported,
                "The accelerator's context rounds too freely for exact labels. Create it with MathMode.Default.");
    }

    /// <summary>Frees the scratch space, and closes the device if <see cref="Open"/> opened it.</summary>
    public void Dispose()
    {
        Kernels.Scratch.Dispose();
        if (owned is null)
            return;
        Accelerator.Dispose();
        owned.Dispose();
    }

    internal override IDeviceDistances Begin(Points rows, Metric metric)
    {
        ObjectDisposedException.ThrowIf(Accelerator.IsDisposed, this);
        OutOfCoreFit.RequireSupported(metric);
        DeviceBatch.RequireDense(rows);
        return new DeviceDistances(this, metric);
    }
}
