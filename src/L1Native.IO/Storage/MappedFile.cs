using System.Buffers;
using System.IO.MemoryMappedFiles;

namespace L1Native.IO;

/// <summary>A file mapped read-only. It stays mapped until it is disposed: a finalizer could unmap it under a running kernel.</summary>
internal sealed unsafe class MappedFile : IDisposable
{
    private readonly MemoryMappedViewAccessor view;
    private byte* start;

    public MappedFile(FileStream file)
    {
        using var map = MemoryMappedFile.CreateFromFile(
            file,
            null,
            0,
            MemoryMappedFileAccess.Read,
            HandleInheritability.None,
            leaveOpen: true
        );
        view = map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref start);
    }

    /// <summary>Cuts the lines that begin at a byte offset into blocks of whole lines.</summary>
    public List<ReadOnlyMemory<T>> Blocks<T>(long offset, int lines, int length, int mostEntries)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset + (long)lines * length * sizeof(T), view.Capacity);
        var blocks = new List<ReadOnlyMemory<T>>();
        for (long line = 0, step = Math.Max(1, mostEntries / length); line < lines; line += step)
        {
            blocks.Add(
                new Region<T>(
                    this,
                    offset + line * length * sizeof(T),
                    (int)Math.Min(step, lines - line) * length
                ).Memory
            );
        }

        return blocks;
    }

    public void Dispose()
    {
        if (start is null)
            return;
        start = null;
        view.SafeMemoryMappedViewHandle.ReleasePointer();
        view.Dispose();
    }

    private sealed class Region<T>(MappedFile file, long offset, int length) : MemoryManager<T>
        where T : unmanaged
    {
        private T* First =>
            file.start is null ? throw new ObjectDisposedException(nameof(DataSet)) : (T*)(file.start + offset);

        public override Span<T> GetSpan() => new(First, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new(First + elementIndex);

        public override void Unpin() { }

        protected override void Dispose(bool disposing) { }
    }
}
