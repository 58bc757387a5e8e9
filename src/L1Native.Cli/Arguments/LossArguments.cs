namespace L1Native.Cli;

/// <summary>The loss, and the parameter of each loss that has one.</summary>
internal sealed class LossArguments(OptionGroup group)
{
    private readonly Option loss = group.Value(
        "--loss",
        "squared|logistic|multinomial|poisson|gamma|tweedie|cox|huber|student-t|tukey",
        "Default: squared. The last three resist bad targets, and tukey bad rows too."
    );

    private readonly Option delta = group.Value(
        "--delta",
        "X",
        "Where Huber's loss turns linear, or Tukey's flat. Default: estimated."
    );

    private readonly Option nu = group.Value("--nu", "X", "Student's loss is log(1 + r^2 / nu). Default: estimated.");

    private readonly Option power = group.Value("--power", "Q", "Tweedie's power, between 1 and 2. Default: 1.5.");

    private readonly Option ties = group.Value(
        "--ties",
        "efron|breslow",
        "How cox counts tied events. Default: efron."
    );

    public Loss Read(ParseResult line)
    {
        string name = line.Choice(loss) ?? "squared";
        RequireOwner(nu, "student-t");
        RequireOwner(delta, "huber", "tukey");
        RequireOwner(power, "tweedie");
        RequireOwner(ties, "cox");
        if (line.Choice(ties) == "breslow")
            return Loss.Cox(Ties.Breslow);
        return Loss.FromName(name, line.Number(nu) ?? line.Number(delta) ?? line.Number(power));

        void RequireOwner(Option parameter, params string[] owners)
        {
            if (line.Has(parameter) && !owners.Contains(name))
                throw new ArgumentException($"{parameter.Name} needs {loss.Name} {string.Join(" or ", owners)}.");
        }
    }
}
