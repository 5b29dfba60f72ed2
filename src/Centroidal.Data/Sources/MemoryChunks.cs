namespace Centroidal.Data;

/// <summary>Bytes in memory that grow without being copied, and may pass 2 GB.</summary>
internal sealed class MemoryChunks
{
    private const int ChunkBytes = 1 << 18;

    private readonly List<byte[]> chunks = [];

    public long Length { get; private set; }

    public static MemoryChunks Read(Stream stream, string name, CancellationToken cancellation)
    {
        var memory = new MemoryChunks();
        var buffer = new byte[1 << 16];
        long nextCheck = 0;
        for (int read; (read = stream.Read(buffer)) > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            memory.Write(buffer.AsSpan(0, read));
            if (memory.Length < nextCheck)
                continue;
            // The numbers will need about as much again.
            Limits.CheckMemory(2.0 * memory.Length, name);
            nextCheck += 1 << 26;
        }
        return memory;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var used = (int)(Length % ChunkBytes);
            if (used == 0)
                chunks.Add(GC.AllocateUninitializedArray<byte>(ChunkBytes));
            var count = Math.Min(bytes.Length, ChunkBytes - used);
            bytes[..count].CopyTo(chunks[^1].AsSpan(used));
            bytes = bytes[count..];
            Length += count;
        }
    }

    public Stream Open() => new Reader(this);

    private sealed class Reader(MemoryChunks memory) : ReadOnlyStream
    {
        public override bool CanSeek => true;

        public override long Length => memory.Length;

        public override int Read(Span<byte> buffer)
        {
            var total = 0;
            while (total < buffer.Length && Position < Length)
            {
                var start = (int)(Position % ChunkBytes);
                var count = (int)Math.Min(Math.Min(buffer.Length - total, ChunkBytes - start), Length - Position);
                memory.chunks[(int)(Position / ChunkBytes)].AsSpan(start, count).CopyTo(buffer[total..]);
                Position += count;
                total += count;
            }
            return total;
        }
    }
}
