using System.Buffers;
using System.IO.MemoryMappedFiles;
using Microsoft.Win32.SafeHandles;

namespace L1Native.IO;

/// <summary>
/// A file mapped read-only. A call pins it for as long as it reads. After disposal the next read throws, and the
/// mapping goes with the last pin. If it is never disposed, it goes when its handle is collected.
/// </summary>
internal sealed unsafe class MappedFile : IDisposable
{
    private readonly SafeMemoryMappedViewHandle handle;
    private readonly long length;
    private volatile bool isDisposed;

    public MappedFile(FileStream file)
    {
        // A capacity and a size of 0 stand for the whole file.
        using var map = MemoryMappedFile.CreateFromFile(
            file,
            mapName: null,
            capacity: 0,
            MemoryMappedFileAccess.Read,
            HandleInheritability.None,
            leaveOpen: true
        );
        MemoryMappedViewAccessor view = map.CreateViewAccessor(offset: 0, size: 0, MemoryMappedFileAccess.Read);
        handle = view.SafeMemoryMappedViewHandle;
        length = view.Capacity;
    }

    /// <summary>Cuts the rows or columns that begin at a byte offset into blocks of whole such lines.</summary>
    public List<ReadOnlyMemory<T>> Blocks<T>(long offset, int lines, int lineLength, int mostEntries)
        where T : unmanaged
    {
        long lineBytes = (long)lineLength * sizeof(T);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset + lines * lineBytes, length);

        int linesInBlock = Math.Max(1, mostEntries / lineLength);
        var blocks = new List<ReadOnlyMemory<T>>();
        for (long firstLine = 0; firstLine < lines; firstLine += linesInBlock)
        {
            int count = (int)Math.Min(linesInBlock, lines - firstLine);
            var region = new Region<T>(this, offset + firstLine * lineBytes, count * lineLength);
            blocks.Add(region.Memory);
        }

        return blocks;
    }

    public void Dispose()
    {
        isDisposed = true;
        handle.Dispose();
    }

    private byte* AddressOf(long offset)
    {
        ObjectDisposedException.ThrowIf(isDisposed, typeof(DataSet));
        return (byte*)handle.DangerousGetHandle() + offset;
    }

    /// <summary>A part of the file as memory.</summary>
    private sealed class Region<T>(MappedFile file, long offset, int length) : MemoryManager<T>
        where T : unmanaged
    {
        public override Span<T> GetSpan() => new(file.AddressOf(offset), length);

        public override MemoryHandle Pin(int elementIndex = 0)
        {
            var first = (T*)file.AddressOf(offset);
            bool isHeld = false;
            file.handle.DangerousAddRef(ref isHeld);
            return new(first + elementIndex, pinnable: this);
        }

        public override void Unpin() => file.handle.DangerousRelease();

        protected override void Dispose(bool disposing) { }
    }
}
