namespace L1Native.Cli;

/// <summary>
/// A picture to write later. Making one proves that it can be drawn, so that a long solve does not end in that failure.
/// </summary>
internal sealed class PlotFile
{
    private readonly OutputFile file;
    private readonly ImageFormat format;
    private readonly string font;

    private PlotFile(OutputFile file)
    {
        this.file = file;
        format = FormatOf(file.Path);
        font = LoadFont();
    }

    private enum ImageFormat
    {
        Png,
        Svg,
    }

    /// <summary>Null if there is no file to write.</summary>
    public static PlotFile? For(OutputFile? file) => file is null ? null : new PlotFile(file);

    public void Write(IReadOnlyList<Panel> panels)
    {
        var picture = new Picture(panels, font);
        if (format == ImageFormat.Svg)
            file.Write(picture.WriteSvg);
        else
            file.Write(picture.WritePng);
    }

    private static ImageFormat FormatOf(string path)
    {
        if (path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
            return ImageFormat.Svg;
        if (path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
            return ImageFormat.Png;
        throw new ArgumentException($"--plot must end in .png or .svg, but is '{path}'.");
    }

    /// <summary>This is the first use of the drawing library, so it also shows whether that loads.</summary>
    private static string LoadFont()
    {
        try
        {
            return PlotFont.Register(Environment.GetEnvironmentVariable(PlotFont.Variable));
        }
        catch (Exception error) when (error is TypeInitializationException or DllNotFoundException)
        {
            string cause = error.GetBaseException().Message.Split('\n')[0];
            throw new DllNotFoundException(
                $"--plot cannot run here, because the drawing library SkiaSharp did not load: {cause}",
                error
            );
        }
    }
}
