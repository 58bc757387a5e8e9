namespace L1Native.IO;

/// <summary>
/// Works out each variable of a formula in a table's rows, and hands them to a <see cref="FormulaMatrix"/>. In training
/// it learns each variable's basis on the way.
/// </summary>
internal sealed class FormulaCoder(ReadContext context, DataSchema schema, FormulaColumns columns)
{
    private readonly FormulaTerms formula = schema.FormulaTerms!;

    public MatrixOperator Build(Imputer? imputer, ReadOnlyMemory<double>? weights, Peers peers)
    {
        int[][] markers = imputer is null ? [] : columns.Mark(imputer);
        var learner = new BasisLearner(context, weights?.ToArray() ?? [.. Enumerable.Repeat(1.0, columns.Rows)], peers);
        var matrix = new FormulaMatrix(columns.Rows);
        bool[] isMultiplied = formula.FindMultiplied();
        var bases = new Basis[formula.Variables.Length];
        for (int place = 0; place < bases.Length; place++)
        {
            context.ThrowIfCancelled();
            Variable variable = formula.Variables[place];
            if (context.UsedVariables?[place] == false)
            {
                matrix.AddUnused(schema.FormulaFeatures!.Bases[place], columns.Zeros);
                continue;
            }

            double[] values = ValuesOf(variable);
            bases[place] = schema.FormulaFeatures?.Bases[place] ?? learner.Learn(variable, ColumnOf(variable), values);
            if (bases[place] is not NumberBasis numbers)
            {
                matrix.AddLevels(LevelsOf(variable, (LevelBasis)bases[place], values), bases[place].Width);
                continue;
            }

            double[][] features = FeaturesOf(variable, numbers, values);
            if (context.IsTraining && isMultiplied[place])
                numbers = numbers with { Centres = learner.Centres(features) };
            bases[place] = numbers;
            matrix.AddNumbers(features, numbers.Centres);
        }

        schema.FormulaFeatures ??= Finish(bases);
        return matrix.Build(formula.Terms, markers);
    }

    private SourceColumn ColumnOf(Variable variable) => schema.Columns[variable.Column];

    private double[] ValuesOf(Variable variable)
    {
        double[] cells = columns[variable.Column];
        if (variable.Call is not { } call)
            return cells;

        double[] values = Array.ConvertAll(cells, call.ValueAt);
        for (int row = 0; row < values.Length; row++)
        {
            if (!double.IsFinite(values[row]) && !double.IsNaN(cells[row]))
                throw columns.Fault(row, variable.Column, call.WhyOutside(cells[row], ColumnOf(variable).Name));
        }

        return values;
    }

    private double[][] FeaturesOf(Variable variable, NumberBasis basis, double[] values)
    {
        if (basis is PlainNumber && schema.Imputation is null)
            return [values];

        Limits.RequireMemory((double)sizeof(double) * basis.Width * values.Length);
        double fill = schema.FillOf(variable);
        double[][] features = [.. Enumerable.Range(0, basis.Width).Select(_ => new double[values.Length])];
        double[] ofRow = new double[basis.Width];
        for (int row = 0; row < values.Length; row++)
        {
            basis.Evaluate(double.IsNaN(values[row]) ? fill : values[row], ofRow);
            for (int k = 0; k < ofRow.Length; k++)
                features[k][row] = double.IsFinite(ofRow[k]) ? ofRow[k] : throw Overflow(variable, row);
        }

        return features;
    }

    private DataFileException Overflow(Variable variable, int row) =>
        columns.Fault(
            row,
            variable.Column,
            $"{variable.NameOn(ColumnOf(variable).Name)} overflows. Rescale the column."
        );

    /// <summary>A gap has no level, because its column's marker serves as one.</summary>
    private int[] LevelsOf(Variable variable, LevelBasis basis, double[] values)
    {
        int[] levels = Array.ConvertAll(values, value =>
            double.IsNaN(value) ? LevelBasis.NoLevel : basis.LevelOf(value)
        );
        if (basis is not ValueLevels known || context.IsTraining)
            return levels;

        int[] unseen =
        [
            .. Enumerable.Range(0, values.Length).Where(row => levels[row] < 0 && !double.IsNaN(values[row])),
        ];
        if (unseen.Length > 0)
        {
            string[] names = [.. unseen.Select(row => values[row]).Distinct().Select(known.NameOf)];
            string term = variable.NameOn(ColumnOf(variable).Name);
            ColumnNotes.NoteUnseen(context, term, names, unseen.Length, columns.Place(unseen[0]));
        }

        return levels;
    }

    private FormulaFeatures Finish(Basis[] bases)
    {
        double count = FormulaFeatures.Count(formula, bases);
        if (count > Limits.FormulaFeatures)
            throw context.Fault(
                Invariant($"the formula makes {count} features, and the limit is {Limits.FormulaFeatures}.")
            );
        return new FormulaFeatures(formula, schema.Columns, bases);
    }
}
