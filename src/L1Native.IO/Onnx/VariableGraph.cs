using static L1Native.IO.OnnxGraph;

namespace L1Native.IO;

/// <summary>Works out a formula's variables from a graph's inputs, each once and only if it is asked for.</summary>
internal sealed class VariableGraph(DataSchema schema, OnnxGraph graph, ModelValues values)
{
    private readonly FormulaFeatures features = schema.FormulaFeatures!;
    private readonly Dictionary<(string Kind, int Place), string> known = [];
    private readonly Dictionary<int, DateGraph> dates = [];

    /// <summary>A column for each of the variable's features.</summary>
    public string Numbers(int variable, bool areCentred)
    {
        var basis = (NumberBasis)features.Bases[variable];
        string plain = Once("features", variable, () => Expand(basis, Filled(features.Formula.Variables[variable])));
        return areCentred
            ? Once("centred", variable, () => graph.Apply("Sub", plain, graph.Constant(basis.Centres, basis.Width)))
            : plain;
    }

    /// <summary>Each row's level. One past the levels stands for none, and two past for no prediction.</summary>
    public string Level(int variable) =>
        Once("level", variable, () =>
            FindLevel(features.Formula.Variables[variable], (LevelBasis)features.Bases[variable])
        );

    public string Gaps(int column) =>
        schema.Columns[column].DateOrders is null ? graph.Apply("IsNaN", Input(column)) : DateIn(column).Gaps;

    private string Once(string kind, int place, Func<string> make)
    {
        if (!known.ContainsKey((kind, place)))
            known.Add((kind, place), make());
        return known[(kind, place)];
    }

    private string Input(int column) =>
        Once("input", column, () =>
            schema.Columns[column] is { IsCategorical: true } text
                ? values.Codes(text, hasEffect: _ => true)
                : values.Input(schema.Columns[column])
        );

    private DateGraph DateIn(int column)
    {
        if (dates.TryGetValue(column, out DateGraph? date))
            return date;

        bool needsDay = features.Formula.NeedsDayIn(column);
        dates.Add(column, new DateGraph(graph, Input(column), schema.Columns[column].DateOrders!, needsDay));
        return dates[column];
    }

    private string ValueOf(int column, Call? call)
    {
        if (call is null)
            return Input(column);
        if (call.Function.TakesDate())
            return DateIn(column).Of(call.Function);

        string argument = ValueOf(column, call.Inner);
        return call.Function switch
        {
            FormulaFunction.Log => graph.Apply("Log", argument),
            FormulaFunction.Log1p => graph.Apply("Log", graph.Apply("Add", argument, graph.Number(1))),
            FormulaFunction.Sqrt => graph.Apply("Sqrt", argument),
            _ => argument,
        };
    }

    private string Filled(Variable variable)
    {
        string value = ValueOf(variable.Column, variable.Call);
        if (schema.Imputation is null)
            return value;

        return graph.Apply("Where", Gaps(variable.Column), graph.Number(schema.FillOf(variable)), value);
    }

    private string Expand(NumberBasis basis, string x) =>
        basis switch
        {
            Polynomials polynomials => Recur(polynomials, x),
            NaturalSplines splines => Evaluate(splines, x),
            _ => x,
        };

    private string Recur(Polynomials basis, string x)
    {
        string latest = graph.Number(1);
        string earlierTerm = graph.Number(0);
        var columns = new List<string>();
        foreach ((double shift, double norm) in basis.Shifts.Zip(basis.Norms))
        {
            string raised = graph.Apply("Mul", graph.Apply("Sub", x, graph.Number(shift)), latest);
            columns.Add(graph.Apply("Div", graph.Apply("Sub", raised, earlierTerm), graph.Number(norm)));
            earlierTerm = graph.Apply("Mul", latest, graph.Number(norm));
            latest = columns[^1];
        }

        return graph.Apply("Concat", AcrossColumns, [.. columns]);
    }

    /// <summary>Horner's rule, on the cubics of each row's piece.</summary>
    private string Evaluate(NaturalSplines basis, string x)
    {
        int pieces = basis.Pieces.Length;
        string piece = CountBelow(x, basis.Knots);
        string starts = graph.Constant([.. Enumerable.Range(0, pieces).Select(basis.StartOf)], pieces, 1);
        string offset = graph.Apply("Sub", x, graph.Rows(starts, piece));
        string CoefficientsOf(int power) =>
            graph.Rows(
                graph.Constant([.. basis.Pieces.SelectMany(cubics => cubics[power])], pieces, basis.Width),
                piece
            );

        return Enumerable
            .Range(0, NaturalSplines.Order)
            .Reverse()
            .Select(CoefficientsOf)
            .Aggregate((sum, coefficients) => graph.Apply("Add", graph.Apply("Mul", sum, offset), coefficients));
    }

    private string FindLevel(Variable variable, LevelBasis basis)
    {
        string x = ValueOf(variable.Column, variable.Call);
        if (basis is TextLevels)
            return x;

        string none = graph.Indices(basis.Width);
        string level = basis is Bins bins ? CountBelow(x, bins.Breaks) : Match(x, ((ValueLevels)basis).Values, none);
        level = graph.Apply("Where", graph.Apply("IsNaN", x), graph.Indices(basis.Width + 1), level);
        return schema.Imputation is null ? level : graph.Apply("Where", Gaps(variable.Column), none, level);
    }

    private string Match(string x, double[] levels, string none)
    {
        string place = CountBelow(x, levels);
        string nearest = graph.Rows(graph.Constant([.. levels, double.NaN], levels.Length + 1, 1), place);
        return graph.Apply("Where", graph.Apply("Equal", x, nearest), place, none);
    }

    /// <summary>
    /// How many of some numbers are below each row's. A last one that never is keeps the list from being empty.
    /// </summary>
    private string CountBelow(string x, double[] numbers)
    {
        string areBelow = graph.Apply(
            "Greater",
            x,
            graph.Constant([.. numbers, double.PositiveInfinity], numbers.Length + 1)
        );
        return graph.Apply("ReduceSum", graph.Cast(areBelow, OnnxType.Int64), graph.Indices(1));
    }
}
