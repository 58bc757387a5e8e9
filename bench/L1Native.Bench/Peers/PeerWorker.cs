using System.Globalization;
using System.Runtime.InteropServices;

namespace L1Native.Bench.Peers;

/// <summary>L1Native's and ML.NET's side of the exchange that bench/peers/worker.py describes.</summary>
public static class PeerWorker
{
    public static int Serve(string folder)
    {
        PeerCase problem = PeerCase.Read(folder);
        var mlNet = new Lazy<MlNetLogistic>(() => new(problem));
        while (Console.ReadLine()?.Split(' ') is [string setting, string tolerance, string budget])
        {
            // A fit returns a reader of its models, so that unpacking them is not timed.
            Func<Func<IEnumerable<RegressionModel>>> fit = setting is "default" or "reference"
                ? () =>
                    Fit(problem, setting == "default" ? null : double.Parse(tolerance, CultureInfo.InvariantCulture))
                : mlNet.Value.Prepare(
                    int.Parse(setting, CultureInfo.InvariantCulture),
                    float.Parse(tolerance, CultureInfo.InvariantCulture)
                );
            Console.WriteLine("started");
            Func<IEnumerable<RegressionModel>> models = () => [];
            double seconds = Timing.Fastest(1, double.Parse(budget, CultureInfo.InvariantCulture), () =>
                models = fit()
            )[0];
            double[] answer = [.. models().SelectMany(model => (double[])[model.Intercept, .. model.Coefficients])];
            File.WriteAllBytes(Path.Combine(folder, "answer"), MemoryMarshal.AsBytes(answer.AsSpan()));
            Console.WriteLine(seconds);
        }

        return 0;
    }

    private static Func<IEnumerable<RegressionModel>> Fit(PeerCase problem, double? tolerance)
    {
        var options = new FitOptions
        {
            Loss = problem.Loss,
            Standardize = false,
            Threads = 1,
            Tolerance = tolerance,
        };
        if (problem.Lambdas is [double lambda])
        {
            FitResult fit = Lasso.Fit(problem.X, problem.Y, options with { Lambda = lambda });
            return () => [fit.Model];
        }

        PathResult path = Lasso.Path(problem.X, problem.Y, options with { Lambdas = problem.Lambdas });
        return () => path.Points.Select(point => point.ToModel());
    }
}
