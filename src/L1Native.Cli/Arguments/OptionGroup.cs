namespace L1Native.Cli;

/// <summary>
/// Declares a command's options under one heading of its help, in the order that they are listed there.
/// Values stay text until <see cref="OptionValues"/> reads them, so that no locale plays a part.
/// </summary>
internal sealed class OptionGroup(Command command, string title)
{
    private readonly List<Option> options = [];

    public string Title => title;

    public IReadOnlyList<Option> Options => options;

    /// <summary>An option with one value. For a choice, the placeholder lists the words with | between them.</summary>
    public Option Value(string name, string placeholder, string description) =>
        Add(new Option<string>(name) { HelpName = placeholder }, description);

    /// <summary>An option whose value may be left out.</summary>
    public Option OptionalValue(string name, string placeholder, string description) =>
        Add(new Option<string>(name) { HelpName = $"[{placeholder}]", Arity = ArgumentArity.ZeroOrOne }, description);

    /// <summary>An option that may be given several times.</summary>
    public Option Values(string name, string placeholder, string description) =>
        Add(new Option<string[]>(name) { HelpName = placeholder, Arity = ArgumentArity.OneOrMore }, description);

    public Option Switch(string name, string description) =>
        Add(new Option<bool>(name) { Arity = ArgumentArity.Zero }, description);

    private Option Add(Option option, string description)
    {
        option.Description = description;
        command.Options.Add(option);
        options.Add(option);
        return option;
    }
}
