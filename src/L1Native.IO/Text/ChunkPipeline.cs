using System.Runtime.ExceptionServices;

namespace L1Native.IO;

/// <summary>Parses chunks into buffers of its own, on one thread.</summary>
internal interface IChunkParser
{
    /// <summary>Runs beside the other parsers.</summary>
    void Parse(TextChunk chunk);

    /// <summary>Hands over what was parsed. It runs alone, and in the order of the file.</summary>
    void Commit();

    /// <summary>Does what is left once the chunk's place is known, beside the other parsers.</summary>
    void Store() { }
}

/// <summary>Parses a text on several threads, with the result and the first fault that one thread would find.</summary>
internal sealed class ChunkPipeline(
    TextSource source,
    Func<IChunkParser> newParser,
    TextSource.RecordEnd? recordEnd = null
)
{
    /// <summary>Decoding and committing are serial, so more threads would only wait.</summary>
    private const int MostThreads = 8;

    private readonly Lock reading = new();
    private readonly object turn = new();
    private long taken,
        committed;
    private volatile ExceptionDispatchInfo? failure;

    public void Run(int threads)
    {
        threads =
            source.HeadIsAll && threads == 0
                ? 1
                : Math.Min(threads == 0 ? Environment.ProcessorCount : threads, MostThreads);
        var helpers = new Thread[threads - 1];
        for (int k = 0; k < helpers.Length; k++)
            (helpers[k] = new Thread(Work) { IsBackground = true }).Start();
        Work();
        foreach (Thread helper in helpers)
            helper.Join();
        failure?.Throw();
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

    private void Work()
    {
        var chunk = new TextChunk();
        IChunkParser? parser = null;
        for (bool more = true; more && failure is null; )
        {
            long ticket;
            ExceptionDispatchInfo? fault;
            lock (reading)
            {
                ticket = taken++;
                fault = Attempt(() => more = source.Next(chunk, recordEnd));
            }

            if (more)
                fault ??= Attempt(() => (parser ??= newParser()).Parse(chunk));
            lock (turn)
            {
                while (committed != ticket)
                    Monitor.Wait(turn);
                if (more)
                    failure ??= fault ?? Attempt(parser!.Commit);
                committed++;
                Monitor.PulseAll(turn);
            }

            if (more && failure is null && Attempt(parser!.Store) is { } late)
                failure = late;
        }
    }
}
