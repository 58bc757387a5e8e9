using System.Text.Json;
using static L1Native.Mpi.Tests.Launch;

namespace L1Native.Mpi.Tests;

public sealed class CommandTests : IDisposable
{
    private readonly Launch launch = new();

    public void Dispose() => launch.Dispose();

    [MpiTheory]
    [InlineData(1, "npy", "squared", "--target-file NAME.txt")]
    [InlineData(3, "npy", "poisson", "--target-file NAME.txt --lambda-ratio 0.05")]
    [InlineData(2, "libsvm", "logistic", "--folds 4")]
    [InlineData(3, "csv", "huber", "--lambda-ratio 0.01")]
    [InlineData(2, "csv", "squared", "--formula=~.^2+spline(x3,3) --l1-ratio 0.5 --folds 3")]
    public async Task ShardsGiveTheModelOfTheWholeFile(int ranks, string format, string loss, string options)
    {
        Data.Write(launch, "all", format, loss, 1);
        Data.Write(launch, "part", format, loss, ranks);
        string line = $"fit NAME.{format} {options} --loss {loss} --count 10 --tolerance 1e-10 --json";
        JsonElement alone = (await launch.Run(Tool(line.Replace("NAME", "all-0")))).Json;
        JsonElement spread = (
            await launch.Run(Mpirun(ranks, Tool(line.Replace("NAME", "part-{rank}") + " --mpi --out model.json")))
        ).Json;
        Assert.Equal(
            (Data.Rows, ranks),
            (spread.GetProperty("rows").GetInt32(), spread.GetProperty("mpi").GetProperty("ranks").GetInt32())
        );
        Assert.Equal(alone.GetProperty("features").ToString(), spread.GetProperty("features").ToString());
        Assert.Equal(1, spread.GetProperty("objective").GetDouble() / alone.GetProperty("objective").GetDouble(), 1e-9);
        double[] expected = [.. Items(alone, "coefficients").Select(value => value.GetDouble())];
        Assert.Equal(expected, IO.SavedModel.Load(launch.PathOf("model.json")).Model.Coefficients.ToArray(), (a, b) =>
            Math.Abs(a - b) < 1e-6
        );
        Assert.Equal(
            Items(alone, "outliers").Select(outlier => outlier.GetProperty("row").GetInt32()),
            Items(spread, "outliers")
                .Select(outlier =>
                    Data.Shard(outlier.GetProperty("rank").GetInt32(), ranks).Start.Value
                    + outlier.GetProperty("row").GetInt32()
                )
        );
    }

    [MpiTheory]
    [InlineData("sed -i.old 1s/x3/other/ part-1.csv", "part-{rank}.csv", "other")]
    [InlineData("sed -i.old '4s/$/,1/' part-1.csv", "part-{rank}.csv", "part-1.csv, line 4")]
    [InlineData("rm part-1.csv", "part-{rank}.csv", "part-1.csv")]
    [InlineData(
        "set -- \"$@\" --l1-ratio 0.5",
        "part-{rank}.csv",
        "Rank 1: Its options differ from rank 0's in the l1 ratio"
    )]
    [InlineData("set -- \"$@\" --lambdas absent.txt", "part-{rank}.csv", "absent.txt")]
    [InlineData(":", "part-0.csv", "Put {rank} in the name")]
    [InlineData(":", "part-{rank}.csv --trace part-1.csv", "also an input")]
    public async Task AFaultOnOneRankEndsTheJobWithItsCauseAndNoModel(string onRankOne, string arguments, string cause)
    {
        Data.Write(launch, "part", "csv", "squared", 2);
        Ending ending = await launch.Run(
            Mpirun(2, Tool($"fit {arguments} --mpi --out model.json"), $"if [ $RANK = 1 ]; then {onRankOne}; fi")
        );
        Assert.Equal((2, ""), (ending.Code, ending.Output));
        Assert.Contains(cause, ending.Error);
        Assert.False(File.Exists(launch.PathOf("model.json")));
    }

    [MpiTheory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    public async Task AKilledRankEndsTheJobWhichThenResumesToTheSameResult(string signal)
    {
        Data.Write(launch, "part", "libsvm", "logistic", 2);
        const string Line =
            "path part-{rank}.libsvm --loss logistic --count 3000 --tolerance 1e-8 "
            + "--mpi --checkpoint saved --out path.csv --json";

        // The trace goes to a pipe that holds only part of it, so the job cannot finish before the signal.
        await launch.Run(["mkfifo", "trace"]);
        Task<Ending> job = launch.Run(Mpirun(2, Tool(Line + " --trace trace"), "echo $$ > pid-$RANK"));
        Task<Ending> killer = launch.Run([
            "sh",
            "-c",
            $"exec < trace; head -c 10000; kill -{signal} $(cat pid-1); sleep 0.5; cat",
        ]);
        Ending ending = await job;
        Assert.Equal(0, (await killer).Code);
        Assert.NotEqual(0, ending.Code);
        Assert.Contains(signal == "KILL" ? "rank 1" : "cancelled", ending.Error);
        Assert.False(File.Exists(launch.PathOf("path.csv")));

        // The number of ranks may change, and one is the quickest.
        Data.Write(launch, "part", "libsvm", "logistic", 1);
        Ending again = await launch.Run(Mpirun(1, Tool(Line)));
        JsonElement[] resumed = Items(again.Json, "points");
        Assert.Contains("saved exists", again.Error);
        PathResult expected = Lasso.Path(
            DenseOperator.FromRows(Data.X),
            Data.Y("logistic"),
            new()
            {
                Loss = Loss.Logistic,
                PathCount = 3000,
                Tolerance = 1e-8,
            }
        );
        Assert.Equal(
            expected.Points.Select(point => point.Objective),
            resumed.Select(point => point.GetProperty("objective").GetDouble()),
            (a, b) => Math.Abs(a / b - 1) < 1e-9
        );
    }

    [MpiFact]
    public async Task WithoutALauncherOneProcessWarnsOfTheShardsLeftOut()
    {
        Data.Write(launch, "part", "csv", "squared", 2);
        string[] command = Tool("fit part-{rank}.csv --lambda 0.1 --mpi --json");
        Ending alone = await launch.Run(command);
        Ending foreign = await launch.Run(command, ("PMI_SIZE", "2"));
        Assert.Equal(37, alone.Json.GetProperty("rows").GetInt32());
        Assert.Contains("part-1.csv is left out", alone.Error);
        Assert.Equal(2, foreign.Code);
        Assert.Contains("Open MPI's mpirun", foreign.Error);
    }

    /// <summary>The first is all that MPICH's launcher tells its first rank, if it is run with -pmi-port.</summary>
    [MpiTheory, InlineData("PMI_ID"), InlineData("MV2_COMM_WORLD_RANK"), InlineData("PALS_RANKID")]
    public async Task AnotherLauncherThatGivesNoSizeIsRefused(string rankVariable)
    {
        Data.Write(launch, "part", "csv", "squared", 2);
        Ending ending = await launch.Run(Tool("fit part-{rank}.csv --lambda 0.1 --mpi"), (rankVariable, "0"));
        Assert.Equal(2, ending.Code);
        Assert.Contains("Open MPI's mpirun", ending.Error);
    }

    [MpiTheory]
    [InlineData("export OMPI_COMM_WORLD_SIZE=3")]
    [InlineData("unset OMPI_COMM_WORLD_SIZE; export PMI_SIZE=3")]
    [InlineData("unset OMPI_COMM_WORLD_SIZE; export SLURM_STEP_NUM_TASKS=3")]
    public async Task AWorldOfAnotherSizeThanTheLaunchersIsRefused(string claim)
    {
        Data.Write(launch, "part", "csv", "squared", 2);
        Ending ending = await launch.Run(Mpirun(2, Tool("fit part-{rank}.csv --mpi --out model.json"), claim));
        Assert.Equal(2, ending.Code);
        Assert.Matches("started 3 processes .* sees 2", ending.Error);
        Assert.False(File.Exists(launch.PathOf("model.json")));
    }

    [Fact]
    public async Task WithoutMpiOnlyTheSwitchFailsAndItSaysWhatToInstall()
    {
        Data.Write(launch, "all", "csv", "squared", 1);
        (string, string) missing = ("L1NATIVE_MPI_LIBRARY", "libabsent.so");
        Assert.Equal(0, (await launch.Run(Tool("fit all-0.csv --lambda 0.1"), missing)).Code);
        Ending ending = await launch.Run(Tool("fit all-0.csv --lambda 0.1 --mpi"), missing);
        Assert.Equal(2, ending.Code);
        Assert.Contains(OperatingSystem.IsWindows() ? "WSL" : "apt install openmpi-bin", ending.Error);
    }

    private static JsonElement[] Items(JsonElement json, string name) => [.. json.GetProperty(name).EnumerateArray()];
}
