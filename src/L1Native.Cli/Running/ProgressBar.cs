using System.Diagnostics;

namespace L1Native.Cli;

/// <summary>
/// One line that appears once work has taken a while, and is erased when it ends. With no terminal it does nothing.
/// </summary>
internal sealed class ProgressBar : IDisposable
{
    /// <summary>Work that ends sooner shows no bar at all.</summary>
    private const int DelayMilliseconds = 1000;

    private const int FrameMilliseconds = 125;
    private const int Cells = 20;

    /// <summary>The length of the block that runs to and fro while the share that is done is unknown.</summary>
    private const int RunnerCells = 4;

    /// <summary>The terminal echoes Ctrl-C as ^C, after the bar.</summary>
    private const int EchoCells = 2;

    /// <summary>A line that wraps cannot be redrawn, so the echo and the cursor need room beside it.</summary>
    private const int SpareCells = EchoCells + 1;

    private readonly TextWriter? terminal;
    private readonly string activity;
    private readonly Timer? timer;
    private readonly long began = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();

    private double? share;
    private long steps;
    private double residual;
    private int frame;
    private int drawnLength;
    private bool hasEnded;

    public ProgressBar(TextWriter? terminal, string activity)
    {
        this.terminal = terminal;
        this.activity = activity;
        if (terminal is not null)
            timer = new Timer(_ => Draw(), state: null, DelayMilliseconds, FrameMilliseconds);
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
        {
            steps = step.Number;
            residual = step.Residuals.Subgradient;
        }
    }

    public void Draw()
    {
        lock (gate)
        {
            if (hasEnded)
                return;

            double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
            string text = CutToWindow($"{activity} [{Filling().PadRight(Cells)}]{Detail()} {seconds:F0} s");
            terminal?.Write("\r" + text.PadRight(drawnLength));
            drawnLength = text.Length;
            frame++;
        }
    }

    public void Dispose()
    {
        timer?.Dispose();
        lock (gate)
        {
            if (drawnLength > 0)
                terminal?.Write($"\r{new string(' ', drawnLength + EchoCells)}\r");
            hasEnded = true;
            drawnLength = 0;
        }
    }

    private string Filling()
    {
        if (share is double done)
            return new string('#', (int)(done * Cells));

        const int Travel = Cells - RunnerCells;
        int phase = frame % (2 * Travel);
        int position = phase <= Travel ? phase : 2 * Travel - phase;
        return new string(' ', position) + new string('#', RunnerCells);
    }

    private string Detail()
    {
        if (share is double done)
            return $" {Words.Percent(done, decimals: 0)},";
        return steps > 0 ? $" step {steps:N0}, residual {residual:0.0e0}," : "";
    }

    private static string CutToWindow(string text)
    {
        if (Console.IsErrorRedirected)
            return text;

        int room = Console.WindowWidth - SpareCells;
        return room > 0 && text.Length > room ? text[..room] : text;
    }
}
