using System.Text.Json;

namespace L1Native.IO;

/// <summary>
/// A schema's <c>formula</c>. Its variables and terms are written out, so that reading a model never parses its text.
/// </summary>
internal static class FormulaJson
{
    /// <summary>Between shards there are no bases, since nothing has been learnt yet.</summary>
    public static void Write(Utf8JsonWriter writer, FormulaTerms formula, Basis[]? bases)
    {
        writer.WriteStartObject("formula");
        writer.WriteString("text", formula.Text);
        if (formula.TargetFunction is { } function)
            writer.WriteString("targetFunction", function.Name());

        writer.WriteStartArray("variables");
        foreach ((int place, Variable variable) in formula.Variables.Index())
        {
            writer.WriteStartObject();
            writer.WriteNumber("column", variable.Column);
            WriteCall(writer, variable.Call);
            WriteBasis(writer, bases?[place]);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();

        // On one line, since there can be millions.
        writer.WritePropertyName("terms");
        writer.WriteRawValue($"[{string.Join(',', formula.Terms.Select(term => $"[{string.Join(',', term)}]"))}]");
        writer.WriteEndObject();
    }

    public static FormulaTerms ReadTerms(JsonValue json, IReadOnlyList<SourceColumn> columns)
    {
        FormulaFunction? target = json.Optional("targetFunction") is { } name ? ReadFunction(name) : null;
        if (target?.HasInverse() == false)
            throw json["targetFunction"].Fault("cannot wrap a target.");

        Variable[] variables = [.. json["variables"].Items.Select(variable => ReadVariable(variable, columns))];
        int[][] terms = [.. json["terms"].Items.Select(term => ReadTerm(term, variables.Length))];
        int[] alone = [.. terms.Where(term => term.Length == 1).Select(term => term[0])];
        bool usesAll = terms.SelectMany(term => term).Distinct().Count() == variables.Length;
        if (terms.Length == 0 || !usesAll || alone.Distinct().Count() < alone.Length)
            throw json["terms"].Fault("must use every variable, and none twice on its own.");
        return new FormulaTerms(json["text"].Text, target, variables, terms);
    }

    public static FormulaFeatures ReadFeatures(
        JsonValue json,
        FormulaTerms formula,
        IReadOnlyList<SourceColumn> columns
    )
    {
        bool[] isMultiplied = formula.FindMultiplied();
        Basis Read(JsonValue item, int place)
        {
            Variable variable = formula.Variables[place];
            Basis basis = ReadBasis(item, variable, columns[variable.Column]);
            return basis is NumberBasis numbers && isMultiplied[place]
                ? numbers with
                {
                    Centres = ReadNumbers(item["centres"], basis.Width, basis.Width),
                }
                : basis;
        }

        Basis[] bases = [.. json["variables"].Items.Select(Read)];
        if (FormulaFeatures.Count(formula, bases) > Limits.FormulaFeatures)
            throw json.Fault(Invariant($"makes more than {Limits.FormulaFeatures} features."));
        return new FormulaFeatures(formula, columns, bases);
    }

    private static void WriteCall(Utf8JsonWriter writer, Call? call)
    {
        if (call is null)
            return;

        writer.WriteStartArray("call");
        foreach (Call step in call.Steps)
        {
            writer.WriteStartObject();
            writer.WriteString("function", step.Function.Name());
            if (step.Count > 0)
                writer.WriteNumber("count", step.Count);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    private static void WriteBasis(Utf8JsonWriter writer, Basis? basis)
    {
        switch (basis)
        {
            case NaturalSplines splines:
                writer.WriteNumbers("knots", splines.Knots);
                break;
            case Polynomials polynomials:
                writer.WriteNumbers("shifts", polynomials.Shifts);
                writer.WriteNumbers("norms", polynomials.Norms);
                writer.WriteNumbers("range", [polynomials.Lowest, polynomials.Highest]);
                break;
            case Bins bins:
                writer.WriteNumbers("breaks", bins.Breaks);
                break;
            case ValueLevels levels:
                writer.WriteNumbers("levels", levels.Values);
                break;
        }

        if (basis is NumberBasis { Centres.Length: > 0 } numbers)
            writer.WriteNumbers("centres", numbers.Centres);
    }

    private static FormulaFunction ReadFunction(JsonValue json) =>
        json.Choice<FormulaFunction>(FormulaFunctions.Name, "a function, such as log");

    private static Variable ReadVariable(JsonValue json, IReadOnlyList<SourceColumn> columns)
    {
        Call? call = null;
        foreach ((int depth, JsonValue step) in (json.Optional("call")?.Items ?? []).Index())
        {
            FormulaFunction function = ReadFunction(step["function"]);
            (int least, int most) = function.CountRange();
            call = new Call(function, call, most == 0 ? 0 : step["count"].Integer(least, most));
            if (call.Misfit is not null || depth >= Limits.Nesting)
                throw step.Fault("cannot take the function before it.");
        }

        var variable = new Variable(json["column"].Integer(0, columns.Count - 1), call);
        SourceColumn column = columns[variable.Column];
        bool suits =
            variable.ReadsDate == (column.DateOrders is not null) && (variable.TakesText || !column.IsCategorical);
        return suits ? variable : throw json.Fault("does not suit the kind of its column.");
    }

    private static int[] ReadTerm(JsonValue json, int variables)
    {
        int[] term = json.Integers(0, variables - 1);
        bool ascends = term.Zip(term.Skip(1)).All(pair => pair.First < pair.Second);
        return term.Length is > 0 and <= Limits.Factors && ascends
            ? term
            : throw json.Fault(Invariant($"must list 1 to {Limits.Factors} variables in order."));
    }

    private static Basis ReadBasis(JsonValue json, Variable variable, SourceColumn column)
    {
        if (column.IsCategorical)
            return new TextLevels(column.Categories);

        int count = variable.Call?.Count ?? 0;
        return variable.Call?.Function switch
        {
            FormulaFunction.Spline when json.Optional("knots") is { } knots => new NaturalSplines(
                ReadAscending(knots, 2, count + 1)
            ),
            FormulaFunction.Poly when json.Optional("norms") is not null => ReadPolynomials(json, count),
            FormulaFunction.Bins => new Bins(ReadAscending(json["breaks"], 0, count - 1)),
            { } function when json.Optional("levels") is { } levels => new ValueLevels(
                ReadAscending(levels, 1, Limits.Categories),
                function
            ),
            _ => new PlainNumber(),
        };
    }

    private static Polynomials ReadPolynomials(JsonValue json, int degree)
    {
        double[] norms = ReadNumbers(json["norms"], 1, degree);
        double[] range = ReadNumbers(json["range"], 2, 2);
        return new Polynomials(ReadNumbers(json["shifts"], norms.Length, norms.Length), norms, range[0], range[1]);
    }

    private static double[] ReadAscending(JsonValue json, int fewest, int most)
    {
        double[] numbers = ReadNumbers(json, fewest, most);
        return numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second)
            ? numbers
            : throw json.Fault("must ascend.");
    }

    private static double[] ReadNumbers(JsonValue json, int fewest, int most)
    {
        double[] numbers = json.Numbers();
        string expected = fewest == most ? Invariant($"{most}") : Invariant($"{fewest} to {most}");
        return numbers.Length >= fewest && numbers.Length <= most
            ? numbers
            : throw json.Fault(Invariant($"has {numbers.Length} entries: expected {expected} entries."));
    }
}
