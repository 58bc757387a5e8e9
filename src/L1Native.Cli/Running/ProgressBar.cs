using System.Diagnostics;

namespace L1Native.Cli;

/// <summary>One line that appears once work has taken a second, and is erased when it ends. With no terminal it does nothing.</summary>
internal sealed class ProgressBar : IDisposable
{
    private const int Cells = 20,
        Runner = 4;

    private readonly TextWriter? terminal;
    private readonly string activity;
    private readonly Timer? timer;
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private double? share;
    private long steps;
    private double residual;
    private int frame,
        drawn;
    private bool ended;

    public ProgressBar(TextWriter? terminal, string activity)
    {
        (this.terminal, this.activity) = (terminal, activity);
        if (terminal is not null)
            timer = new(_ => Draw(), null, 1000, 125);
    }

    public bool IsVisible => terminal is not null;

    /// <summary>Gives the share that is done. Until then the bar only shows that work goes on.</summary>
    public void Report(double done)
    {
        lock (gate)
            share = Math.Clamp(done, 0, 1);
    }

    public void Report(Iteration step)
    {
        lock (gate)
            (steps, residual) = (step.Number, step.Residuals.Subgradient);
    }

    public void Draw()
    {
        lock (gate)
        {
            if (ended)
                return;
            (int first, int length) = share is double done
                ? (0, (int)(done * Cells))
                : (Math.Abs((frame++ + Cells - Runner) % (2 * (Cells - Runner)) - Cells + Runner), Runner);
            string bar = (new string(' ', first) + new string('#', length)).PadRight(Cells);
            string detail =
                share is not null ? $" {100 * share:F0}%,"
                : steps > 0 ? $" step {steps:N0}, residual {residual:0.0e0},"
                : "";
            string text = $"{activity} [{bar}]{detail} {Stopwatch.GetElapsedTime(start).TotalSeconds:F0} s";

            // A line that wraps cannot be redrawn.
            if (!Console.IsErrorRedirected && Console.WindowWidth is > 3 and int width)
                text = text[..Math.Min(text.Length, width - 3)];
            terminal?.Write("\r" + text.PadRight(drawn));
            drawn = text.Length;
        }
    }

    public void Dispose()
    {
        timer?.Dispose();
        lock (gate)
        {
            // Two more cells hold the terminal's echo of Ctrl-C.
            if (drawn > 0)
                terminal?.Write($"\r{new string(' ', drawn + 2)}\r");
            (ended, drawn) = (true, 0);
        }
    }
}
