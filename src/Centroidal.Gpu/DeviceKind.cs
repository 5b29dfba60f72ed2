namespace Centroidal.Gpu;

/// <summary>The kinds of device that <see cref="GpuDevice.Open"/> finds.</summary>
public enum DeviceKind
{
    /// <summary>An NVIDIA card, through its driver.</summary>
    Cuda,

    /// <summary>A device with OpenCL 2.0, or its features, and double precision.</summary>
    OpenCL,

    /// <summary>The same kernels on the CPU's threads. It is very slow, and is for testing.</summary>
    Simulator,
}
