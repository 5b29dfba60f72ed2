using ILGPU;
using ILGPU.Runtime;

namespace Centroidal.Gpu;

/// <summary>Buffers on a device that are freed together.</summary>
internal sealed class DeviceMemory(Accelerator accelerator) : IDisposable
{
    private readonly List<MemoryBuffer> buffers = [];

    /// <summary>A copy on the host, once the kernels launched so far have finished.</summary>
    public static T[] Download<T>(ArrayView<T> view) where T : unmanaged => view.Length == 0 ? [] : view.GetAsArray();

    public ArrayView<T> Allocate<T>(long length) where T : unmanaged
    {
        if (length == 0)
            return default;
        var buffer = accelerator.Allocate1D<T>(length);
        buffers.Add(buffer);
        return buffer.View;
    }

    public ArrayView<T> Upload<T>(ReadOnlySpan<T> values) where T : unmanaged
    {
        var view = Allocate<T>(values.Length);
        if (!values.IsEmpty)
            view.CopyFromCPU(values);
        return view;
    }

    public void Dispose()
    {
        accelerator.Synchronize();
        buffers.ForEach(buffer => buffer.Dispose());
        buffers.Clear();
    }
}
