using System.Runtime.InteropServices;
using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The result of info: what this machine offers a solve.</summary>
internal sealed class MachineReport(Backend used, IReadOnlyList<Backend> found)
{
    private static long MemoryBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public void WriteSummary(TextWriter output)
    {
        var facts = TextTable.OfFacts();
        facts.Add("Version", App.Version);
        facts.Add("Runtime", $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.RuntimeIdentifier}");
        facts.Add("Vectors", $"{Backend.VectorBits} bits");
        facts.Add("Threads", $"{Environment.ProcessorCount}");
        facts.Add("Memory", Words.Size(MemoryBytes));
        facts.Add("BLAS in use", Describe(used));
        foreach (Backend backend in found)
            facts.Add(backend == found[0] ? "BLAS found" : "", Describe(backend));
        facts.Write(output);

        output.WriteLine();
        foreach (string search in Backend.DescribeSearch())
            output.WriteLine(SafeText.ForTerminal(search));
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("version", App.Version);
        json.WriteString("runtime", RuntimeInformation.FrameworkDescription);
        json.WriteString("platform", RuntimeInformation.RuntimeIdentifier);
        json.WriteNumber("vectorBits", Backend.VectorBits);
        json.WriteNumber("threads", Environment.ProcessorCount);
        json.WriteNumber("memoryBytes", MemoryBytes);
        json.Object("blas", used, WriteBackend);
        json.Objects("blasFound", found, WriteBackend);
        json.Texts("blasSearch", Backend.DescribeSearch());
    }

    private static string Describe(Backend backend) => $"{backend.Name}: {backend.Description}";

    private static void WriteBackend(Utf8JsonWriter json, Backend backend)
    {
        json.WriteString("name", backend.Name);
        json.WriteString("description", backend.Description);
    }
}
