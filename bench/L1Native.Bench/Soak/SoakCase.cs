using L1Native.IO;

namespace L1Native.Bench.Soak;

/// <summary>One kind of call that a service might make, on a mapped file, and the answer that it gives alone.</summary>
internal sealed class SoakCase
{
    private readonly string file;
    private readonly double[] target;
    private readonly FitOptions options;
    private readonly bool isPath;
    private readonly double[] expected;

    public SoakCase(string file, double[] target, FitOptions options, bool isPath)
    {
        this.file = file;
        this.target = target;
        this.options = options;
        this.isPath = isPath;

        using DataSet data = Open();
        expected = Solve(data, CancellationToken.None)
            ?? throw new InvalidOperationException("A soak case does not converge.");
    }

    public DataSet Open() => DataReader.Read(file, new() { TargetFile = Path.ChangeExtension(file, ".txt") });

    /// <summary>Whether a call was stopped, or else gave the very bits that it gave alone.</summary>
    public Ending Run(DataSet data, CancellationToken token)
    {
        try
        {
            double[]? answer = Solve(data, token);
            if (answer is null)
                return token.IsCancellationRequested ? Ending.Cancelled : Ending.Wrong;
            return answer.SequenceEqual(expected) ? Ending.Same : Ending.Wrong;
        }
        catch (ObjectDisposedException)
        {
            return Ending.Disposed;
        }
    }

    /// <summary>The coefficients, or null if the call did not converge.</summary>
    private double[]? Solve(DataSet data, CancellationToken token)
    {
        FitOptions cancellable = options with { CancellationToken = token };
        if (isPath)
        {
            PathResult path = Lasso.Path(data.Features, target, cancellable);
            return path.Status == SolveStatus.Converged ? path.Points[^1].Values.ToArray() : null;
        }

        FitResult fit = Lasso.Fit(data.Features, target, cancellable);
        return fit.Status == SolveStatus.Converged ? fit.Model.Coefficients.ToArray() : null;
    }
}

internal enum Ending
{
    Same,
    Cancelled,
    Disposed,
    Wrong,
}
