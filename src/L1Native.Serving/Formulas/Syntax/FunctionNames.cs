namespace L1Native.IO;

/// <summary>Finds a function by its name, or says what to write instead.</summary>
internal static class FunctionNames
{
    public static FormulaFunction Find(Token name)
    {
        FormulaFunction[] known = Enum.GetValues<FormulaFunction>();
        string[] names = Array.ConvertAll(known, function => function.Name());
        if (Array.IndexOf(names, name.Text) is >= 0 and int place)
            return known[place];

        string advice = Counterpart(name.Text)
            ?? $"The nearest is {Wording.Quote(NearestName.To(name.Text, names))}, of {string.Join(", ", names)}.";
        throw FormulaTokens.Mistake(name.Position, $"there is no function {Wording.Quote(name.Text)}. {advice}");
    }

    /// <summary>For the functions of R and patsy.</summary>
    private static string? Counterpart(string name) =>
        name switch
        {
            "factor" or "as.factor" or "C" => "Use category(x).",
            "ns" or "bs" or "s" or "cr" or "rcs" => "Use spline(x, 5).",
            "ln" or "log2" or "log10" => "Use log(x), which differs only in scale.",
            "year" or "as.numeric" => "For a trend, use days(d) or spline(days(d)).",
            "cut" => "Use bins(x, 4).",
            "I" => "For powers use poly(x, 2), and for products a:b.",
            "scale" => "Features are standardised anyway.",
            "offset" => "Use --offset, or --exposure for a logarithm.",
            "Surv" => "The target is the time, --event names the events, and --entry any starts.",
            "strata" => "Use --strata.",
            "cluster" => "Use --fold-group.",
            "cbind" => "The target is a proportion, and --weights names the counts.",
            _ => null,
        };
}
