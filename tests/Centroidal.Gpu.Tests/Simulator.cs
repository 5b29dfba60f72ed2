namespace Centroidal.Gpu.Tests;

/// <summary>The device under test: the simulator, unless CENTROIDAL_TEST_DEVICE is cuda or opencl.</summary>
public sealed class Simulator : IDisposable
{
    public GpuDevice Device { get; } = GpuDevice.Open(Enum.Parse<DeviceKind>(
        Environment.GetEnvironmentVariable("CENTROIDAL_TEST_DEVICE") ?? "simulator", ignoreCase: true));

    public void Dispose() => Device.Dispose();
}
