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
