using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace L1Native.Cli;

/// <summary>Turns one panel into a plot of ScottPlot's.</summary>
internal sealed class PanelPlotter
{
    /// <summary>More counts than this would run into each other along the top edge.</summary>
    private const int MostCounts = 12;

    private readonly Plot plot;
    private readonly Panel panel;
    private readonly string font;

    private PanelPlotter(Plot plot, Panel panel, string font)
    {
        this.plot = plot;
        this.panel = panel;
        this.font = font;
    }

    public static Plot Build(Panel panel, string usualFont)
    {
        var plot = new Plot();
        string text =
            panel.Title
            + string.Concat(panel.Series.Select(series => series.Label))
            + string.Concat(panel.Y.Names ?? []);
        string font = PlotFont.For(SafeText.ForTerminal(text), usualFont);
        new PanelPlotter(plot, panel, font).Fill();
        return plot;
    }

    private void Fill()
    {
        AddTitles();
        foreach (Series series in panel.Series)
            AddSeries(series);
        foreach (Guide guide in panel.Guides)
            AddGuide(guide);
        ScaleAxes();
        AddLegend();
        plot.Font.Set(font);
    }

    private void AddTitles()
    {
        string title = panel.Nonzeros.Count > 0 ? $"{panel.Title} (nonzeros along the top)" : panel.Title;
        plot.Title(PlotFont.Spell(title, font), PlotStyle.TitleFontSize);
        plot.XLabel(PlotFont.Spell(panel.X.Label, font), PlotStyle.AxisFontSize);
        plot.YLabel(panel.Y.Label, PlotStyle.AxisFontSize);
    }

    private void AddSeries(Series series)
    {
        Series placed = PlaceOnAxes(series);
        if (placed.X.Length == 0)
            return;

        if (placed.Errors is { } errors)
            AddErrorBars(placed, errors);
        if (placed.Mark == Mark.Stems)
            AddStems(placed);
        AddLineAndMarkers(placed);
        if (placed.Notes is { } notes)
            AddNotes(placed, notes);
    }

    /// <summary>The series in the axes' own coordinates, without the points that cannot be drawn.</summary>
    private Series PlaceOnAxes(Series series)
    {
        double[] x = Array.ConvertAll(series.X, value => AxisScale.Place(panel.X, value));
        double[] y = Array.ConvertAll(series.Y, value => AxisScale.Place(panel.Y, value));
        int[] shown = [.. Enumerable.Range(0, x.Length).Where(i => double.IsFinite(x[i]) && double.IsFinite(y[i]))];
        return series with
        {
            X = Shown(x),
            Y = Shown(y),
            Errors = series.Errors is null ? null : Shown(series.Errors),
            Notes = series.Notes is null ? null : Shown(series.Notes),
        };

        T[] Shown<T>(T[] all) => Array.ConvertAll(shown, i => all[i]);
    }

    private void AddErrorBars(Series series, double[] errors)
    {
        double[] finiteErrors = Array.ConvertAll(errors, error => double.IsFinite(error) ? error : 0);
        ErrorBar bars = plot.Add.ErrorBar(series.X, series.Y, finiteErrors);
        bars.Color = PlotStyle.ErrorBarColour;
    }

    /// <summary>One line runs along 0, and goes up to each point and back.</summary>
    private void AddStems(Series series)
    {
        double[] x = [.. series.X.SelectMany(at => new[] { at, at, at })];
        double[] y = [.. series.Y.SelectMany(top => new[] { 0, top, 0 })];
        plot.Add.ScatterLine(x, y, PlotStyle.Of(series.Colour).WithAlpha(PlotStyle.StemOpacity));
    }

    private void AddLineAndMarkers(Series series)
    {
        Color colour = PlotStyle.Of(series.Colour);
        if (series.Mark == Mark.Dots)
            colour = colour.WithAlpha(PlotStyle.DotOpacity);

        Scatter scatter = plot.Add.Scatter(series.X, series.Y, colour);
        scatter.LegendText = PlotFont.Spell(series.Label ?? "", font);
        scatter.LineWidth = LineWidth(series);
        scatter.LinePattern = series.Dashed ? LinePattern.DenselyDashed : LinePattern.Solid;
        scatter.MarkerSize = MarkerSize(series);
        if (series.Mark == Mark.Crosses)
        {
            scatter.MarkerShape = MarkerShape.Eks;
            scatter.MarkerLineWidth = PlotStyle.CrossLineWidth;
        }
    }

    private static float LineWidth(Series series)
    {
        if (series.Mark == Mark.Bar)
            return PlotStyle.BarWidth;
        if (series.Mark is not (Mark.Line or Mark.LineAndDots))
            return 0;
        return series.Colour == Colour.Faint ? PlotStyle.FaintLineWidth : PlotStyle.LineWidth;
    }

    /// <summary>A line through one point would not show, so it gets a dot.</summary>
    private static float MarkerSize(Series series) =>
        series.Mark switch
        {
            Mark.Line or Mark.Bar when series.X.Length > 1 => 0,
            Mark.Crosses => PlotStyle.CrossSize,
            Mark.Badges => PlotStyle.BadgeSize,
            _ => PlotStyle.DotSize,
        };

    private void AddNotes(Series series, string[] notes)
    {
        for (int k = 0; k < notes.Length; k++)
        {
            Text note = plot.Add.Text(notes[k], series.X[k], series.Y[k]);
            note.Alignment = Alignment.LowerCenter;
            note.OffsetY = -PlotStyle.NoteLift;
            note.LabelFontSize = PlotStyle.NoteFontSize;
            note.LabelFontName = font;
        }
    }

    private void AddGuide(Guide guide)
    {
        double x = AxisScale.Place(panel.X, guide.X);
        if (!double.IsFinite(x))
            return;

        Color colour = PlotStyle.Of(guide.Colour);
        VerticalLine line = plot.Add.VerticalLine(x, PlotStyle.GuideLineWidth, colour, LinePattern.Dashed);
        line.LegendText = guide.Label;
    }

    private void ScaleAxes()
    {
        plot.Axes.AutoScale();
        AxisScale.Apply(panel.X, plot.Axes.Bottom);
        AxisScale.Apply(
            panel.Y with
            {
                Names = panel.Y.Names?.Select(name => PlotFont.Spell(name, font)).ToArray(),
            },
            plot.Axes.Left
        );
        if (panel.Nonzeros.Count > 0)
            AddNonzerosAxis();
    }

    private void AddNonzerosAxis()
    {
        int stride = (panel.Nonzeros.Count + MostCounts - 1) / MostCounts;
        (double X, double Count)[] shown =
        [
            .. panel.Nonzeros.Where((point, k) => (panel.Nonzeros.Count - 1 - k) % stride == 0 && point.X > 0),
        ];

        IXAxis top = plot.Axes.Top;
        (top.Min, top.Max) = (plot.Axes.Bottom.Min, plot.Axes.Bottom.Max);
        top.TickGenerator = new NumericManual(
            Array.ConvertAll(shown, point => AxisScale.Place(panel.X, point.X)),
            Array.ConvertAll(shown, point => $"{point.Count:N0}")
        );
    }

    private void AddLegend()
    {
        if (plot.Legend.GetItems().Length > 0)
        {
            plot.ShowLegend(Edge.Bottom);
            plot.Legend.Orientation = Orientation.Horizontal;
        }

        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.OutlineWidth = 0;
        plot.Legend.FontSize = PlotStyle.LegendFontSize;
        plot.Legend.SymbolWidth = PlotStyle.LegendSymbolWidth;
    }
}
