using System.Runtime.InteropServices;
using System.Text.Json;

namespace L1Native.Cli;

internal sealed class InfoCommand : Verb
{
    private readonly Option blas,
        json;

    public InfoCommand()
        : base(
            "info",
            "Show the BLAS libraries found, the vector width and the threads.",
            "info",
            "info --blas mkl --json"
        )
    {
        blas = Group("Options").Value("--blas", "NAME", "Check that this back end or library loads.");
        json = Group("Options").Switch("--json", "Print JSON.");
    }

    public override int Run(ParseResult line, Session session)
    {
        Backend used = line.Text(blas) is string name ? Backend.Load(name) : Backend.Auto;
        IReadOnlyList<Backend> found = Backend.Available();
        if (line.Has(json))
            JsonOutput.Write(session.Out, writer => WriteJson(writer, used, found));
        else
            WriteSummary(session.Out, used, found);
        return ExitCode.Success;
    }

    private static void WriteSummary(TextWriter output, Backend used, IReadOnlyList<Backend> found)
    {
        var facts = new TextTable("<<");
        facts.Add("Version", App.Version);
        facts.Add("Runtime", $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.RuntimeIdentifier}");
        facts.Add("Vectors", $"{Backend.VectorBits} bits");
        facts.Add("Threads", $"{Environment.ProcessorCount}");
        facts.Add("Memory", Words.Size(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes));
        facts.Add("BLAS in use", $"{used.Name}: {used.Description}");
        foreach (Backend backend in found)
            facts.Add(backend == found[0] ? "BLAS found" : "", $"{backend.Name}: {backend.Description}");
        facts.Write(output);
    }

    private static void WriteJson(Utf8JsonWriter json, Backend used, IReadOnlyList<Backend> found)
    {
        json.WriteString("version", App.Version);
        json.WriteString("runtime", RuntimeInformation.FrameworkDescription);
        json.WriteString("platform", RuntimeInformation.RuntimeIdentifier);
        json.WriteNumber("vectorBits", Backend.VectorBits);
        json.WriteNumber("threads", Environment.ProcessorCount);
        json.WriteNumber("memoryBytes", GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        json.Object("blas", () => Describe(used));
        json.Objects("blasFound", found, Describe);

        void Describe(Backend backend)
        {
            json.WriteString("name", backend.Name);
            json.WriteString("description", backend.Description);
        }
    }
}
