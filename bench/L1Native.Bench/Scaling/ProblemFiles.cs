using System.Globalization;

namespace L1Native.Bench.Scaling;

/// <summary>
/// A generated problem on disk. NumPy writes it and checks its answers, in bench/peers/scaling.py, so that neither
/// depends on our own code.
/// </summary>
internal sealed record ProblemFiles(string Features, string Target, string Loss)
{
    // NumPy's names for the two storage orders.
    public const string ByColumns = "F";
    public const string ByRows = "C";

    private string Folder => Path.GetDirectoryName(Features)!;

    /// <summary>The tool's arguments that name this problem.</summary>
    public string[] Arguments => [Features, "--target-file", Target, "--loss", Loss];

    public static ProblemFiles WriteDense(string folder, int rows, int columns, int nonzeros, string order, string loss)
    {
        RunNumPy("dense", folder, rows, columns, nonzeros, order, loss);
        return new(Path.Combine(folder, "x.npy"), Path.Combine(folder, "y.npy"), loss);
    }

    public static ProblemFiles WriteSparse(string folder, int side, int perColumn, int nonzeros, string loss)
    {
        RunNumPy("sparse", folder, side, perColumn, nonzeros, loss);
        return new(Path.Combine(folder, "x.npz"), Path.Combine(folder, "y.npy"), loss);
    }

    /// <summary>Cuts a share of a dense problem's rows into equal shards, whose names hold {rank}.</summary>
    public ProblemFiles WriteShards(string name, int shards, double share)
    {
        string features = Path.Combine(Folder, name + "-x{rank}.npy");
        string target = Path.Combine(Folder, name + "-y{rank}.npy");
        RunNumPy("shards", Features, features, shards, share);
        RunNumPy("shards", Target, target, shards, share);
        return new(features, target, Loss);
    }

    public ProblemFiles FirstShard() => new(Features.Replace("{rank}", "0"), Target.Replace("{rank}", "0"), Loss);

    /// <summary>The worst violation of the optimality conditions by a fit, as a share of the penalty.</summary>
    public double KktError(string fitJson)
    {
        string fitPath = Path.Combine(Folder, "fit.json");
        File.WriteAllText(fitPath, fitJson);
        return double.Parse(RunNumPy("check", Features, fitPath), CultureInfo.InvariantCulture);
    }

    private static string RunNumPy(params object[] arguments)
    {
        string python = Environment.GetEnvironmentVariable("PYTHON") ?? "python3";
        string script = Checkout.PathTo("bench/peers/scaling.py");
        return ProcessRun.Of([python, script, .. arguments.Select(argument => $"{argument}")]).Output;
    }
}
