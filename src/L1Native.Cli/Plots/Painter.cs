using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;

namespace L1Native.Cli;

/// <summary>Draws panels in a grid, with ScottPlot.</summary>
internal sealed class Painter(string usualFont)
{
    private const int Width = 720,
        Height = 500;
    private const float PngScale = 1.5f;

    private static readonly ScottPlot.Palettes.Category10 Palette = new();

    public void Paint(IReadOnlyList<Panel> panels, bool svg, Stream stream)
    {
        int columns = panels.Count is <= 2 or 4 ? Math.Min(2, panels.Count) : 3,
            rows = (panels.Count + columns - 1) / columns;
        int width = panels.Count == 1 ? Width * 3 / 2 : Width;
        if (svg)
        {
            using SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(columns * width, rows * Height), stream);
            Paint(panels, canvas, columns, width);
            return;
        }

        using var surface = SKSurface.Create(
            new SKImageInfo((int)(columns * width * PngScale), (int)(rows * Height * PngScale))
        );
        surface.Canvas.Scale(PngScale);
        Paint(panels, surface.Canvas, columns, width);
        using SKImage image = surface.Snapshot();
        using SKData png = image.Encode();
        png.SaveTo(stream);
    }

    private void Paint(IReadOnlyList<Panel> panels, SKCanvas canvas, int columns, int width)
    {
        canvas.DrawColor(SKColors.White);
        for (int k = 0; k < panels.Count; k++)
        {
            using Plot plot = Build(panels[k]);
            plot.RenderManager.ClearCanvasBeforeEachRender = false;
            int saved = canvas.Save();
            canvas.Translate(k % columns * width, k / columns * Height);
            plot.Render(canvas, width - 10, Height - 10);
            canvas.RestoreToCount(saved);
        }
    }

    private Plot Build(Panel panel)
    {
        var plot = new Plot();
        string font = PlotFont.For(
            SafeText.ForTerminal(panel.Title + string.Concat(panel.Series.Select(series => series.Label))),
            usualFont
        );
        plot.Title(PlotFont.Spell(panel.Title, font), 15);
        plot.XLabel(PlotFont.Spell(panel.X.Label, font), 13);
        plot.YLabel(panel.Y.Label, 13);
        foreach (Series series in panel.Series)
            Add(plot, panel, series, font);
        for (int k = 0; k < panel.Guides.Count; k++)
        {
            double x = AxisScale.Place(panel.X, panel.Guides[k].X);
            if (double.IsFinite(x))
                plot.Add.VerticalLine(x, 1.5f, Palette.GetColor(k + 1), LinePattern.Dashed).LegendText = panel
                    .Guides[k]
                    .Label;
        }

        plot.Axes.AutoScale();
        AxisScale.Apply(panel.X, plot.Axes.Bottom);
        AxisScale.Apply(panel.Y, plot.Axes.Left);
        if (plot.Legend.GetItems().Length > 0)
            plot.ShowLegend(Edge.Bottom).Legend.Orientation = Orientation.Horizontal;
        (plot.Legend.ShadowColor, plot.Legend.OutlineWidth, plot.Legend.FontSize, plot.Legend.SymbolWidth) = (
            Colors.Transparent,
            0,
            12,
            36
        );
        plot.Font.Set(font);
        return plot;
    }

    private static void Add(Plot plot, Panel panel, Series series, string font)
    {
        double[] x = [.. series.X.Select(value => AxisScale.Place(panel.X, value))],
            y = [.. series.Y.Select(value => AxisScale.Place(panel.Y, value))];
        int[] shown = [.. Enumerable.Range(0, x.Length).Where(i => double.IsFinite(x[i]) && double.IsFinite(y[i]))];
        if (shown.Length == 0)
            return;
        (x, y) = ([.. shown.Select(i => x[i])], [.. shown.Select(i => y[i])]);
        Color colour = series.Colour < 0 ? Colors.LightGray : Palette.GetColor(series.Colour);
        if (series.Errors is { } errors)
            plot.Add.ErrorBar(x, y, shown.Select(i => double.IsFinite(errors[i]) ? errors[i] : 0).ToArray()).Color =
                Colors.Silver;
        if (series.Mark == Mark.Stems)
            plot.Add.ScatterLine(
                x.SelectMany(at => new[] { at, at, at }).ToArray(),
                y.SelectMany(top => new[] { 0, top, 0 }).ToArray(),
                colour.WithAlpha(0.5)
            );
        Scatter scatter = plot.Add.Scatter(x, y, series.Mark == Mark.Dots ? colour.WithAlpha(0.55) : colour);
        scatter.LegendText = PlotFont.Spell(series.Label ?? "", font);
        scatter.LineWidth = series.Mark is Mark.Line or Mark.LineAndDots
            ? series.Colour < 0
                ? 1
                : 2
            : 0;
        scatter.LinePattern = series.Dashed ? LinePattern.DenselyDashed : LinePattern.Solid;
        scatter.MarkerSize = series.Mark switch
        {
            Mark.Line => x.Length == 1 ? 5 : 0,
            Mark.Crosses => 8,
            Mark.Badges => 18,
            _ => 5,
        };
        if (series.Mark == Mark.Crosses)
            (scatter.MarkerShape, scatter.MarkerLineWidth) = (MarkerShape.Eks, 2);
        for (int k = 0; k < x.Length && series.Notes is { } notes; k++)
        {
            Text note = plot.Add.Text(notes[shown[k]], x[k], y[k]);
            (note.Alignment, note.OffsetY, note.LabelFontSize, note.LabelFontName) = (
                Alignment.LowerCenter,
                -11,
                12,
                font
            );
        }
    }
}
