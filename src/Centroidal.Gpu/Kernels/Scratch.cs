using ILGPU;
using ILGPU.Runtime;

namespace Centroidal.Gpu;

/// <summary>Buffers that are kept from pass to pass, since allocating on a card stalls it.</summary>
internal sealed class Scratch(Accelerator accelerator) : IDisposable
{
    private readonly Dictionary<string, MemoryBuffer> buffers = [];

    /// <summary>The buffer for one use, holding whatever was left there. It lasts until it is taken again.</summary>
    public ArrayView<T> Take<T>(string use, long length) where T : unmanaged
    {
        if (!buffers.TryGetValue(use, out var buffer) || buffer.Length < length)
        {
            accelerator.Synchronize();
            buffers.Remove(use);
            buffer?.Dispose();
            buffers[use] = buffer = accelerator.Allocate1D<T>(length);
        }
        return buffer.AsArrayView<T>(0, length);
    }

    public void Dispose()
    {
        foreach (var buffer in buffers.Values)
            buffer.Dispose();
        buffers.Clear();
    }
}
