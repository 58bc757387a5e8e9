using System.Text.Json;

namespace L1Native.Cli;

/// <summary>A result, in each of the forms that a user can ask for.</summary>
internal interface IReport
{
    SolveStatus Status { get; }

    TimeSpan Elapsed { get; }

    IReadOnlyList<string> Warnings => [];

    /// <summary>What to try if the solve stopped short.</summary>
    string Advice => SolveWords.Advice(Status);

    /// <summary>Writes the fields of one object.</summary>
    void WriteJson(Utf8JsonWriter json);

    void WriteSummary(TextWriter output);

    void Save(OutputFile file);

    /// <summary>Writes any files that its command alone offers.</summary>
    void SaveOthers() { }

    IReadOnlyList<Panel> Draw(History history);
}
