namespace L1Native.IO;

/// <summary>
/// Lets a reader take a stream that may forbid synchronous reads, as a web request's body does. The reader waits on a
/// thread of its own, so that none of the pool's is blocked and a large file is never held whole.
/// </summary>
internal sealed class AsyncSource(Stream source, CancellationToken cancellation) : ForwardStream
{
    private readonly byte[] piece = new byte[InputFile.CopyBufferBytes];

    public static Task<T> ReadAsync<T>(Stream stream, Func<Stream, T> read, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return RunAsync(() => read(new AsyncSource(stream, cancellation)), cancellation);
    }

    /// <summary>Runs work that may wait on a file.</summary>
    public static Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <inheritdoc cref="RunAsync{T}"/>
    public static Task RunAsync(Action work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public override int Read(Span<byte> buffer)
    {
        cancellation.ThrowIfCancellationRequested();
        Memory<byte> room = piece.AsMemory(0, Math.Min(piece.Length, buffer.Length));
        int count = source.ReadAsync(room, cancellation).AsTask().GetAwaiter().GetResult();
        piece.AsSpan(0, count).CopyTo(buffer);
        return count;
    }
}
