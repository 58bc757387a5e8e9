using System.Reflection;
using System.Runtime.Loader;

namespace L1Native.Bench.Gating;

/// <summary>A further copy of this program, bound to the build of the library in a folder.</summary>
public sealed class LibraryBuild(string folder) : AssemblyLoadContext
{
    /// <summary>The gate's workloads by name, as they run on the library in the folder.</summary>
    public static OrderedDictionary<string, Action> LoadJobs(string folder)
    {
        Assembly copy = new LibraryBuild(folder).LoadFromAssemblyPath(typeof(LibraryBuild).Assembly.Location);
        MethodInfo jobs = copy.GetType(typeof(LibraryBuild).FullName!)!.GetMethod(nameof(Jobs))!;
        return (OrderedDictionary<string, Action>)jobs.Invoke(null, null)!;
    }

    /// <summary>Runs inside the copy. It returns only the framework's types, which all copies share.</summary>
    public static OrderedDictionary<string, Action> Jobs()
    {
        OrderedDictionary<string, Action> jobs = [];
        foreach (Workload workload in Workloads.All())
            jobs.Add(workload.Name, workload.Finish);
        return jobs;
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Combine(folder, $"{assemblyName.Name}.dll");
        bool isOurs = assemblyName.Name!.StartsWith("L1Native", StringComparison.Ordinal);
        return isOurs && File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }
}
