namespace L1Native.Cli;

/// <summary>A picture to write later. Making one proves that it can be drawn, so that a long solve does not end in that failure.</summary>
internal sealed class PlotFile
{
    private readonly OutputFile file;
    private readonly bool svg;
    private readonly Painter painter;

    public PlotFile(OutputFile file)
    {
        (this.file, svg) = (file, file.Path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase));
        if (!svg && !file.Path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
            throw new ArgumentException($"--plot must end in .png or .svg, but is '{file.Path}'.");
        try
        {
            painter = new(PlotFont.Find(Environment.GetEnvironmentVariable(PlotFont.Variable)));
        }
        catch (Exception error) when (error is TypeInitializationException or DllNotFoundException)
        {
            throw new DllNotFoundException(
                $"--plot cannot run here, because the drawing library SkiaSharp did not load: {error.GetBaseException().Message.Split('\n')[0]}",
                error
            );
        }
    }

    public void Write(IReadOnlyList<Panel> panels) => file.Write(stream => painter.Paint(panels, svg, stream));
}
