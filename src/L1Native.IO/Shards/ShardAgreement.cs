namespace L1Native.IO;

/// <summary>
/// Reads one shard in step with the other ranks. Every rank gathers as often, or stops after the same gather,
/// so that a bad file on one rank ends all of them with the same message and none waits for ever.
/// </summary>
internal sealed class ShardAgreement(Func<byte[], IReadOnlyList<byte[]>> allGather)
{
    private Round awaited = Round.Schemas;

    /// <summary>The gather in which the other ranks next expect this one.</summary>
    private enum Round
    {
        /// <summary>Each rank has parsed its file, and sends its schema.</summary>
        Schemas,

        /// <summary>Each rank has built its matrix, and says so, or sends numbers to learn from.</summary>
        Outcomes,

        /// <summary>The ranks have finished, or have stopped together.</summary>
        None,
    }

    public DataSet Read(string path, ReadOptions options)
    {
        var context = new ReadContext(InputFile.NameOf(path), options, Purpose.Shard);
        DataSet? data = null;
        try
        {
            data = Loader.Parse(context, path, stream: null, loader => Build(context, loader));
            if (awaited == Round.Outcomes)
                Gather(ShardMessage.Empty(), next: Round.None);
            return data;
        }
        catch (DataFileException error)
        {
            data?.Dispose();

            // This gather throws the fault of the lowest rank that has one, which may not be this rank's.
            if (awaited != Round.None)
                Gather(ShardMessage.OfFault(error), next: Round.None);
            throw;
        }
        catch (OperationCanceledException) when (awaited != Round.None)
        {
            // The other ranks learn of it as a fault of this one's file, or they would wait for ever.
            allGather(ShardMessage.OfFault(context.Fault("its reading was cancelled.")));
            throw;
        }
    }

    private DataSet Build(ReadContext context, Loader loader)
    {
        byte[] own = loader.HasRows ? ShardMessage.OfSchema(context.Name, loader.Describe()) : ShardMessage.Empty();
        IReadOnlyList<byte[]> messages = Gather(own, next: Round.Outcomes);

        List<ShardSchema> shards =
        [
            .. messages.Where(ShardMessage.HasSchema).Select(message => ShardMessage.ReadSchema(context.Name, message)),
        ];
        if (shards.Count == 0)
            throw context.Fault("no shard has any rows of data.");

        // Imputing takes one gather, which is then the last. A formula takes as many as it needs.
        Round next = context.HasFormula ? Round.Outcomes : Round.None;
        var peers = new Peers(numbers =>
            Gather(ShardMessage.OfNumbers(numbers), next).Select(ShardMessage.ReadNumbers)
        );
        return loader.Build(SchemaMerger.Merge(shards), peers);
    }

    /// <summary>Returns every rank's message, or throws the first fault among them.</summary>
    private IReadOnlyList<byte[]> Gather(byte[] own, Round next)
    {
        // No round follows a gather that fails, or one that brings a fault.
        awaited = Round.None;
        IReadOnlyList<byte[]> messages = allGather(own);
        byte[]? firstFault = messages.FirstOrDefault(ShardMessage.IsFault);
        if (firstFault is not null)
            throw ShardMessage.ReadFault(firstFault);

        awaited = next;
        return messages;
    }
}
