using System.Globalization;

namespace L1Native.Mpi;

/// <summary>Tells from the environment what started this process.</summary>
internal static class Launcher
{
    /// <summary>Shells and wrappers may stand between the launcher and this process, but never this many.</summary>
    private const int MostAncestors = 16;

    /// <summary>The programs that start ranks, in Open MPI 4 and 5.</summary>
    private static readonly string[] Programs = ["mpirun", "mpiexec", "orterun", "orted", "prterun", "prted", "prte"];

    /// <summary>Where Open MPI, the PMI launchers and Slurm's srun give their number of processes.</summary>
    private static readonly string[] SizeVariables = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

    /// <summary>
    /// Where the launchers of MPICH, MVAPICH and Cray give a process its number. MPICH's does not give the size if it
    /// is run with -pmi-port.
    /// </summary>
    private static readonly string[] OtherRankVariables = ["PMI_ID", "PMI_RANK", "MV2_COMM_WORLD_RANK", "PALS_RANKID"];

    /// <summary>Where Homebrew on Apple silicon, Homebrew on Intel and MacPorts put Open MPI.</summary>
    private static readonly string[] MacFolders = ["/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib/openmpi-mp"];

    /// <summary>Whether a launcher that Open MPI can join started this process.</summary>
    /// <exception cref="InvalidOperationException">Another launcher may have started several processes.</exception>
    public static bool StartedThisProcess()
    {
        if (Variable("OMPI_COMM_WORLD_SIZE") is not null || Variable("PMIX_RANK") is not null)
            return true;

        // Slurm counts the launchers that it starts, and so says nothing of the ranks that one of them has numbered.
        bool hasOtherRank = Array.Exists(OtherRankVariables, name => Variable(name) is not null);
        string? sizeWithoutRank = hasOtherRank ? null : Variable("SLURM_STEP_NUM_TASKS") ?? "1";
        if ((Variable("PMI_SIZE") ?? sizeWithoutRank) == "1")
            return false;

        // Every process would take itself for the only one, and fit the first shard.
        throw new InvalidOperationException(
            "Open MPI cannot join the processes of this launcher. "
                + "Start them with Open MPI's mpirun, or with srun --mpi=pmix."
        );
    }

    /// <summary>
    /// A library that cannot talk to the launcher starts each process as a world of its own, with no error.
    /// </summary>
    /// <exception cref="InvalidOperationException">The launcher started another number of processes.</exception>
    public static void RequireWorldSize(int size, string library)
    {
        string? variable = Array.Find(SizeVariables, name => Variable(name) is not null);
        if (
            variable is null
            || !int.TryParse(Variable(variable), CultureInfo.InvariantCulture, out int launched)
            || launched == size
        )
            return;

        throw new InvalidOperationException(
            $"The launcher started {launched} processes ({variable}), but the MPI library '{library}' sees {size}. "
                + $"They are probably of different versions: set {OpenMpi.PathVariable} to the launcher's own libmpi."
        );
    }

    /// <summary>
    /// The named library in the lib folder beside the launcher's bin, or else in a usual place, or null.
    /// </summary>
    public static string? FindLibrary(string name)
    {
        string? prefix = Path.GetDirectoryName(Path.GetDirectoryName(FindProgram()));
        string[] own = prefix is null ? [] : [Path.Join(prefix, "lib"), Path.Join(prefix, "lib64")];
        string[] folders = OperatingSystem.IsMacOS() ? [.. own, .. MacFolders] : own;
        return folders.Select(folder => Path.Join(folder, name)).FirstOrDefault(File.Exists);
    }

    /// <summary>
    /// Only Linux shows a process's ancestors. Elsewhere the launcher is taken to be the one on the PATH.
    /// </summary>
    private static string? FindProgram() =>
        OperatingSystem.IsLinux()
            ? FindAncestor()
            : Variable("PATH")
                ?.Split(Path.PathSeparator)
                .Select(folder => Path.Join(folder, "mpirun"))
                .FirstOrDefault(File.Exists);

    /// <summary>
    /// The nearest ancestor of this process that is a launcher. Null if there is none, or it cannot be seen.
    /// </summary>
    private static string? FindAncestor()
    {
        try
        {
            string process = "self";
            for (int generation = 0; generation < MostAncestors; generation++)
            {
                process = ParentOf(process);
                string? program = File.ResolveLinkTarget($"/proc/{process}/exe", returnFinalTarget: false)?.FullName;
                if (Programs.Contains(Path.GetFileName(program)))
                    return program;
            }

            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string ParentOf(string process)
    {
        const string Field = "PPid:";
        string? line = File.ReadLines($"/proc/{process}/status")
            .FirstOrDefault(line => line.StartsWith(Field, StringComparison.Ordinal));
        return line?[Field.Length..].Trim() ?? throw new IOException("The process has no parent.");
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name);
}
