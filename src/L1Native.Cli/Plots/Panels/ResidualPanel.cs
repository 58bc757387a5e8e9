namespace L1Native.Cli;

/// <summary>A fit's residuals against its fitted values, with the rows that a robust loss discounts marked.</summary>
internal static class ResidualPanel
{
    public static Panel Of(DataSet data, FitResult fit)
    {
        var rows = new FittedRows(data);
        double[] fitted = Fitted.Means(fit.Model, data);
        Series ResidualsOf(IReadOnlyList<int> chosen, string? label, Mark mark, Colour colour)
        {
            int[] sample = FittedRows.Thin(chosen);
            double[] values = Array.ConvertAll(sample, row => fitted[row]);
            return new(label, mark, colour, values, Array.ConvertAll(sample, row => rows.TargetOf(row) - fitted[row]));
        }

        Series ordinary = ResidualsOf([.. rows.All.Except(fit.Outliers)], label: null, Mark.Dots, Colour.Blue);
        Series discounted = ResidualsOf(
            fit.Outliers,
            Words.Count(fit.Outliers.Count, "outlier"),
            Mark.Crosses,
            Colour.Red
        );
        string title = rows.All.Length > FittedRows.MostPoints ? "Residuals of a sample of the rows" : "Residuals";
        return new Panel(
            title,
            new Axis("Fitted value"),
            new Axis("Target minus fitted value"),
            [ordinary, discounted]
        );
    }
}
