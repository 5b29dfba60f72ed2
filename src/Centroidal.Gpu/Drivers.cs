using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Centroidal.Gpu;

/// <summary>Finds a device through its driver, or says why there is none.</summary>
/// <remarks>
/// Devices are listed without <c>Context.Builder.Cuda</c>. On WSL that sets ILGPU's import resolver each time, which
/// throws the second time, whether the first was this library's or the application's.
/// </remarks>
internal static class Drivers
{
    // ILGPU asks for the unversioned libraries, which only development packages install. This event comes last, so
    // it takes nothing from a resolver that ILGPU or the application sets.
    static Drivers() => AssemblyLoadContext.GetLoadContext(typeof(Device).Assembly)!.ResolvingUnmanagedDll += Resolve;

    /// <exception cref="ClusteringException">There is no usable device at that index.</exception>
    public static Device Find(DeviceKind kind, int index) => Choose(kind, index, kind switch
    {
        DeviceKind.Cuda => [.. CudaDevice.GetDevices(_ => true).Select(device => (device, Lack((CudaDevice)device)))],
        DeviceKind.OpenCL => [.. CLDevice.GetDevices(_ => true).Select(device => (device, Lack((CLDevice)device)))],
        _ => [(new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 2, numMultiprocessors: 1), null)],
    });

    /// <summary>Counts only the devices that lack nothing.</summary>
    internal static Device Choose(DeviceKind kind, int index, (Device Device, string? Lack)[] found)
    {
        var usable = Array.FindAll(found, one => one.Lack is null);
        if (index < usable.Length)
            return usable[index].Device;
        var name = kind == DeviceKind.Cuda ? "CUDA" : kind.ToString();
        if (usable.Length > 0)
        {
            throw new ClusteringException(DiagnosticCode.Unavailable,
                $"There is no {name} device at index {index}. The last is at {usable.Length - 1}.");
        }
        var cause = found.Length > 0
            ? string.Join(" ", found.Select(one => $"{one.Device.Name} lacks {one.Lack}.")) + " Update its driver"
            : Load(kind) != 0 ? "The driver's library lists none. Check that the card and its own driver are installed"
            : $"The driver's library, {Libraries(kind)[0]}, cannot be loaded. Install the card's driver";
        throw new ClusteringException(DiagnosticCode.Unavailable,
            $"No usable {name} device was found. {cause}, or use the CPU.");
    }

    private static string? Lack(CudaDevice device) =>
        device is { Architecture: not null, InstructionSet: { } set }
            && PTXCodeGenerator.SupportedInstructionSets.Contains(set)
            ? null
            : "an architecture and a version of PTX that ILGPU knows";

    private static string? Lack(CLDevice device) =>
        device.CLStdVersion < CLBackend.MinimumVersion ? $"OpenCL 2.0 or later (it has {device.DeviceVersion})"
        : !device.Capabilities.GenericAddressSpace ? "OpenCL's generic address space"
        : !device.Capabilities.Float64 ? "double precision"
        : null;

    private static string[] Libraries(DeviceKind kind) => kind == DeviceKind.Cuda
        ? OperatingSystem.IsWindows() ? ["nvcuda.dll"] : ["libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1"]
        : OperatingSystem.IsWindows() ? ["OpenCL.dll"] : ["libOpenCL.so.1"];

    private static nint Load(DeviceKind kind) => Libraries(kind)
        .Select(library => NativeLibrary.TryLoad(library, out var handle) ? handle : 0)
        .FirstOrDefault(handle => handle != 0);

    private static nint Resolve(Assembly assembly, string name) => assembly != typeof(Device).Assembly ? 0
        : name == CudaAPI.LibNameLinux ? Load(DeviceKind.Cuda)
        : name == CLAPI.LibNameLinux ? Load(DeviceKind.OpenCL)
        : 0;
}
