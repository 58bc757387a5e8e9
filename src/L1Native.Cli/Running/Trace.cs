namespace L1Native.Cli;

/// <summary>Streams a row for each step to a CSV file, since millions of them would crowd memory.</summary>
internal sealed class Trace(OutputFile file)
{
    private DataFileException? failure;

    /// <summary>Runs a solve under the trace. A full disk must not cost its answer, so that failure waits for <see cref="Finish"/>.</summary>
    public T Record<T>(Func<Action<Iteration>, T> solve)
        where T : class
    {
        T? result = null;
        try
        {
            file.WriteText(text =>
            {
                var csv = new CsvWriter(text);
                IOException? refusal = null;
                csv.WriteRow(
                    "iteration",
                    "step",
                    "lambda",
                    "objective",
                    "residual",
                    "proximalResidual",
                    "weakResidual",
                    "nonzeros",
                    "gradients",
                    "hessianVectors",
                    "operatorProducts",
                    "oracleCalls",
                    "factorizations",
                    "passes",
                    "sweeps",
                    "seconds"
                );
                result = solve(step => refusal ??= TryWrite(csv, step));
                if (refusal is not null)
                    throw refusal;
            });
        }
        catch (DataFileException error) when (result is not null)
        {
            failure = error;
        }

        return result!;
    }

    public void Finish()
    {
        if (failure is not null)
            throw failure;
    }

    private static IOException? TryWrite(CsvWriter csv, Iteration step)
    {
        WorkCounts work = step.Work;
        ReadOnlySpan<double> numbers =
        [
            step.Lambda,
            step.Objective,
            step.Residuals.Subgradient,
            step.Residuals.Proximal,
            step.Residuals.Weak,
            step.Nonzeros,
            work.Gradients,
            work.HessianVectors,
            work.OperatorProducts,
            work.OracleCalls,
            work.Factorizations,
            work.Passes,
            work.Sweeps,
            step.Elapsed.TotalSeconds,
        ];
        try
        {
            csv.Write(step.Number);
            csv.Write(Names.Of(step.Step));
            foreach (double number in numbers)
                csv.Write(number);
            csv.EndRow();
            return null;
        }
        catch (IOException error)
        {
            return error;
        }
    }
}
