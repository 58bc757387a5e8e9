using System.Globalization;
using System.Runtime.InteropServices;

namespace L1Native.Bench.Peers;

/// <summary>Fits at once, but unpacks its models only when they are enumerated, so that this is not timed.</summary>
public delegate IEnumerable<RegressionModel> TimedFit();

/// <summary>L1Native's and ML.NET's side of the exchange that bench/peers/worker.py describes.</summary>
public sealed class PeerWorker(string folder)
{
    private readonly PeerCase problem = PeerCase.Read(folder);
    private MlNetLogistic? mlNet;

    public void Serve()
    {
        while (Console.ReadLine()?.Split(' ') is [string setting, string tolerance, string budget])
        {
            TimedFit fit = Prepare(setting, Parse<double>(tolerance));
            Console.WriteLine("started");

            IEnumerable<RegressionModel> models = [];
            double seconds = Timing.Fastest(rounds: 1, Parse<double>(budget), () => models = fit());
            WriteAnswer(models);
            Console.WriteLine(seconds);
        }
    }

    /// <summary>The settings "default" and "reference" are ours. Any other is the size of ML.NET's history.</summary>
    private TimedFit Prepare(string setting, double tolerance)
    {
        if (setting == "default")
            return () => Fit(tolerance: null);
        if (setting == "reference")
            return () => Fit(tolerance);

        mlNet ??= new(problem);
        return mlNet.Prepare(history: Parse<int>(setting), (float)tolerance);
    }

    private IEnumerable<RegressionModel> Fit(double? tolerance)
    {
        var options = new FitOptions
        {
            Loss = problem.Loss,
            L1Ratio = problem.L1Ratio,
            Standardize = false,
            Threads = 1,
            Tolerance = tolerance,
        };
        if (problem.Lambdas.Length == 1)
        {
            FitResult[] fits = [Lasso.Fit(problem.X, problem.Y, options with { Lambda = problem.Lambdas[0] })];
            return fits.Select(fit => fit.Model);
        }

        PathResult path = Lasso.Path(problem.X, problem.Y, options with { Lambdas = problem.Lambdas });
        return path.Points.Select(point => point.ToModel());
    }

    private void WriteAnswer(IEnumerable<RegressionModel> models)
    {
        List<double> answer = [];
        foreach (RegressionModel model in models)
            answer.AddRange([model.Intercept, .. model.Coefficients]);
        File.WriteAllBytes(Path.Combine(folder, "answer"), MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(answer)));
    }

    private static T Parse<T>(string text)
        where T : IParsable<T> => T.Parse(text, CultureInfo.InvariantCulture);
}
