using ScottPlot;
using SkiaSharp;

namespace L1Native.Cli;

/// <summary>Panels in a grid, as one image.</summary>
internal sealed class Picture(IReadOnlyList<Panel> panels, string usualFont)
{
    // Sizes are in the pixels of an SVG. A panel that stands alone has room to be wider.
    private const int PanelWidth = 720;
    private const int LonePanelWidth = 1080;
    private const int PanelHeight = 500;
    private const int PanelGap = 10;

    /// <summary>More columns would shrink the panels too far when the picture is fitted to a screen.</summary>
    private const int MostColumns = 3;

    /// <summary>This many panels make a square of two by two, and so leave no gap.</summary>
    private const int PanelsInSquare = 4;

    /// <summary>A PNG's pixels for each of those. More give sharper text and a larger file.</summary>
    private const float PngScale = 1.5f;

    private int Columns => panels.Count == PanelsInSquare ? 2 : Math.Min(panels.Count, MostColumns);

    private int Rows => (panels.Count + Columns - 1) / Columns;

    private int CellWidth => panels.Count == 1 ? LonePanelWidth : PanelWidth;

    private int Width => Columns * CellWidth;

    private int Height => Rows * PanelHeight;

    public void WriteSvg(Stream stream)
    {
        using SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(Width, Height), stream);
        Paint(canvas);
    }

    public void WritePng(Stream stream)
    {
        var size = new SKImageInfo((int)(Width * PngScale), (int)(Height * PngScale));
        using var surface = SKSurface.Create(size);
        surface.Canvas.Scale(PngScale);
        Paint(surface.Canvas);

        using SKImage image = surface.Snapshot();
        using SKData png = image.Encode();
        png.SaveTo(stream);
    }

    private void Paint(SKCanvas canvas)
    {
        canvas.DrawColor(SKColors.White);
        for (int k = 0; k < panels.Count; k++)
            PaintPanel(canvas, panels[k], row: k / Columns, column: k % Columns);
    }

    private void PaintPanel(SKCanvas canvas, Panel panel, int row, int column)
    {
        using Plot plot = PanelPlotter.Build(panel, usualFont);
        plot.RenderManager.ClearCanvasBeforeEachRender = false;

        int saved = canvas.Save();
        canvas.Translate(column * CellWidth, row * PanelHeight);
        plot.Render(canvas, CellWidth - PanelGap, PanelHeight - PanelGap);
        canvas.RestoreToCount(saved);
    }
}
