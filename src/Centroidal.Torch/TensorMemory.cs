using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal.Torch;

/// <summary>
/// A run of values in a contiguous CPU tensor. It keeps the tensor from being collected, and refuses to be read once
/// the tensor has been disposed of.
/// </summary>
internal sealed unsafe class TensorMemory<T> : MemoryManager<T> where T : unmanaged
{
    private readonly Tensor owner;
    private readonly T* first;
    private readonly int length;

    public TensorMemory(Tensor owner, long start, int length)
    {
        (this.owner, this.length) = (owner, length);
        // TorchSharp gives the bytes only of a tensor under 2 GB, so the address comes from a view of one value.
        using var flat = owner.view(-1);
        using var one = flat.narrow(0, start, 1);
        first = (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(one.bytes));
    }

    public override Span<T> GetSpan() => owner.IsInvalid
        ? throw new ObjectDisposedException(nameof(Tensor), "The points view a tensor that has been disposed of.")
        : new Span<T>(first, length);

    public override MemoryHandle Pin(int elementIndex = 0) =>
        new(Unsafe.AsPointer(ref MemoryMarshal.GetReference(GetSpan()[elementIndex..])), pinnable: this);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
