namespace L1Native.Cli;

/// <summary>Streams a row for each step to a CSV file, since millions of them would crowd memory.</summary>
internal sealed class Trace(OutputFile file)
{
    private static readonly string[] Headings =
    [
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
        "seconds",
    ];

    private IOException? rowFailure;
    private DataFileException? fileFailure;

    /// <summary>
    /// Runs a solve under the trace. A full disk must not cost its answer, so that failure waits for
    /// <see cref="Finish"/>.
    /// </summary>
    /// <param name="solve">Solves, and passes each step to the action that it is given.</param>
    public TResult Record<TResult>(Func<Action<Iteration>, TResult> solve)
        where TResult : class
    {
        TResult? result = null;
        try
        {
            file.WriteText(SolveInto);
        }
        catch (DataFileException error) when (result is not null)
        {
            fileFailure = error;
        }

        return result!;

        void SolveInto(TextWriter text)
        {
            var csv = new CsvWriter(text);
            csv.WriteRow(Headings);
            result = solve(step => TryWriteRow(csv, step));
            if (rowFailure is not null)
                throw rowFailure;
        }
    }

    /// <summary>Throws if the trace could not be written.</summary>
    public void Finish()
    {
        if (fileFailure is not null)
            throw fileFailure;
    }

    private void TryWriteRow(CsvWriter csv, Iteration step)
    {
        if (rowFailure is not null)
            return;

        try
        {
            WriteRow(csv, step);
        }
        catch (IOException error)
        {
            rowFailure = error;
        }
    }

    private static void WriteRow(CsvWriter csv, Iteration step)
    {
        csv.Write(step.Number);
        csv.Write(Names.Of(step.Step));
        csv.Write(step.Lambda);
        csv.Write(step.Objective);
        csv.Write(step.Residuals.Subgradient);
        csv.Write(step.Residuals.Proximal);
        csv.Write(step.Residuals.Weak);
        csv.Write(step.Nonzeros);

        WorkCounts work = step.Work;
        csv.Write(work.Gradients);
        csv.Write(work.HessianVectors);
        csv.Write(work.OperatorProducts);
        csv.Write(work.OracleCalls);
        csv.Write(work.Factorizations);
        csv.Write(work.Passes);
        csv.Write(work.Sweeps);
        csv.Write(step.Elapsed.TotalSeconds);
        csv.EndRow();
    }
}
