using System.Runtime.ExceptionServices;

namespace L1Native.IO;

/// <summary>Parses a text on several threads, with the result and the first fault that one thread would find.</summary>
/// <remarks>
/// Each thread takes a chunk, parses it, commits it and stores it. A fault waits for its chunk's turn to commit,
/// so that a fault in an earlier chunk comes first.
/// </remarks>
internal sealed class ChunkPipeline(
    TextSource source,
    Func<IChunkParser> newParser,
    TextSource.RecordEnd? recordEnd = null
)
{
    /// <summary>Decoding and committing are serial, so more threads would only wait.</summary>
    private const int MostThreads = 8;

    private readonly Lock reading = new();
    private readonly object committing = new();
    private long chunksTaken;
    private long chunksCommitted;
    private volatile ExceptionDispatchInfo? failure;

    /// <summary>Parses the rest of the text on at most so many threads. With 0, the number is chosen here.</summary>
    public void Run(int threads)
    {
        var helpers = new Thread[ThreadCount(threads) - 1];
        for (int k = 0; k < helpers.Length; k++)
        {
            helpers[k] = new Thread(Work) { IsBackground = true };
            helpers[k].Start();
        }

        Work();
        foreach (Thread helper in helpers)
            helper.Join();
        failure?.Throw();
    }

    private int ThreadCount(int asked)
    {
        if (asked != 0)
            return Math.Min(asked, MostThreads);
        return source.HeadIsAll ? 1 : Math.Min(Environment.ProcessorCount, MostThreads);
    }

    private void Work()
    {
        var chunk = new TextChunk();
        var parser = new Lazy<IChunkParser>(newParser, LazyThreadSafetyMode.None);
        while (failure is null)
        {
            Ticket? ticket = Take(chunk);
            if (ticket is null)
                return;

            ExceptionDispatchInfo? fault = ticket.ReadFault ?? Attempt(() => parser.Value.Parse(chunk));
            CommitInTurn(ticket, parser, fault);
            if (failure is null)
                Record(Attempt(parser.Value.Store));
        }
    }

    /// <summary>Fills the chunk with the next records. Returns null at the end of the text.</summary>
    private Ticket? Take(TextChunk chunk)
    {
        lock (reading)
        {
            if (source.IsAtEnd)
                return null;

            var ticket = new Ticket(chunksTaken, Attempt(() => source.ReadChunk(chunk, recordEnd)));
            chunksTaken++;
            return ticket;
        }
    }

    /// <summary>Waits for all earlier chunks, and then commits this one or records its fault.</summary>
    private void CommitInTurn(Ticket ticket, Lazy<IChunkParser> parser, ExceptionDispatchInfo? fault)
    {
        lock (committing)
        {
            while (chunksCommitted != ticket.Turn)
                Monitor.Wait(committing);

            if (failure is null)
                Record(fault ?? Attempt(parser.Value.Commit));

            chunksCommitted++;
            Monitor.PulseAll(committing);
        }
    }

    private void Record(ExceptionDispatchInfo? fault)
    {
        if (fault is not null)
            failure = fault;
    }

    private static ExceptionDispatchInfo? Attempt(Action step)
    {
        try
        {
            step();
            return null;
        }
        catch (Exception error)
        {
            return ExceptionDispatchInfo.Capture(error);
        }
    }

    /// <summary>A chunk's place in the order of the file, and the fault if it could not be read.</summary>
    private sealed record Ticket(long Turn, ExceptionDispatchInfo? ReadFault);
}
