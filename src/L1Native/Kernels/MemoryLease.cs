using System.Buffers;

namespace L1Native.Kernels;

/// <summary>
/// Pins memory that a <see cref="MemoryManager{T}"/> owns, such as a mapped file, for the length of a call. Kernels
/// read it through raw addresses, so its owner must not free it under them.
/// </summary>
internal readonly struct MemoryLease : IDisposable
{
    private readonly IPinnable[]? owners;
    private readonly MemoryHandle[]? handles;

    public MemoryLease(IPinnable[] owners)
    {
        if (owners.Length == 0)
            return;

        this.owners = owners;
        handles = new MemoryHandle[owners.Length];
        try
        {
            for (int k = 0; k < owners.Length; k++)
                handles[k] = PinIfPossible(owners[k]);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        for (int k = 0; k < handles?.Length; k++)
            handles[k].Dispose();
        GC.KeepAlive(owners);
    }

    /// <summary>A caller's own manager need not support pinning, and then answers for its memory itself.</summary>
    private static MemoryHandle PinIfPossible(IPinnable owner)
    {
        try
        {
            return owner.Pin(0);
        }
        catch (Exception error) when (error is NotSupportedException or NotImplementedException)
        {
            return default;
        }
    }
}
