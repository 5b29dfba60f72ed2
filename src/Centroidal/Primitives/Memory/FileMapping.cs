using System.IO.MemoryMappedFiles;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>A read-only view of part of a file.</summary>
internal sealed class FileMapping : Storage.IForeignMemory, IDisposable
{
    private readonly MemoryMappedViewAccessor view;
    private nint address;

    public FileMapping(FileStream file, long offset, long length)
    {
        using var map = MemoryMappedFile.CreateFromFile(
            file, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        view = map.CreateViewAccessor(offset, length, MemoryMappedFileAccess.Read);
        // Spans into the view do not keep this object alive, so only Dispose may unmap it, never a finalizer.
        var held = false;
        view.SafeMemoryMappedViewHandle.DangerousAddRef(ref held);
        address = view.SafeMemoryMappedViewHandle.DangerousGetHandle() + (nint)view.PointerOffset;
    }

    public ref byte First
    {
        get
        {
            ObjectDisposedException.ThrowIf(address == 0, typeof(MappedPoints<>));
            return ref Unsafe.AddByteOffset(ref Unsafe.NullRef<byte>(), address);
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref address, 0) == 0)
            return;
        view.SafeMemoryMappedViewHandle.DangerousRelease();
        view.Dispose();
    }
}
