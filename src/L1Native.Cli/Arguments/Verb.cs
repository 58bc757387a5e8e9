namespace L1Native.Cli;

/// <summary>A command, with what its help needs: options under headings, and examples.</summary>
internal abstract class Verb(string name, string description, params string[] examples) : Command(name, description)
{
    private readonly List<OptionGroup> groups = [];

    public IReadOnlyList<string> Examples => examples;

    public IReadOnlyList<OptionGroup> Groups => groups;

    /// <summary>Returns the exit code. Bad input throws.</summary>
    public abstract int Run(ParseResult line, Session session);

    /// <summary>The options under a heading. Headings appear in the order of their first use.</summary>
    public OptionGroup Group(string title)
    {
        if (groups.Find(group => group.Title == title) is { } known)
            return known;
        groups.Add(new(this, title));
        return groups[^1];
    }

    protected Argument<string> Positional(string label, string meaning, bool optional = false)
    {
        var argument = new Argument<string>(label)
        {
            Description = meaning,
            Arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };
        Arguments.Add(argument);
        return argument;
    }
}

/// <summary>Declares a command's options. Values stay text until <see cref="OptionValues"/> reads them, so that no locale plays a part.</summary>
internal sealed class OptionGroup(Command command, string title)
{
    private readonly List<Option> options = [];

    public string Title => title;

    public IReadOnlyList<Option> Options => options;

    /// <summary>An option with one value. For a choice, the placeholder lists the words with | between them.</summary>
    public Option Value(string name, string placeholder, string description) =>
        Add(new Option<string>(name) { HelpName = placeholder }, description);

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
