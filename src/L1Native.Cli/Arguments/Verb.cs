namespace L1Native.Cli;

/// <summary>A command, with what its help needs: options under headings, and examples.</summary>
internal abstract class Verb(string name, string description, string[] examples) : Command(name, description)
{
    private readonly List<OptionGroup> groups = [];

    /// <summary>The first also appears in the list of commands.</summary>
    public IReadOnlyList<string> Examples => examples;

    public IReadOnlyList<OptionGroup> Groups => groups;

    /// <summary>Returns the exit code. Bad input throws.</summary>
    public abstract int Run(ParseResult line, Session session);

    /// <summary>The options under a heading. Headings appear in the order of their first use.</summary>
    public OptionGroup Group(string title)
    {
        OptionGroup? group = groups.Find(known => known.Title == title);
        if (group is null)
        {
            group = new OptionGroup(this, title);
            groups.Add(group);
        }

        return group;
    }

    protected Argument<string> Positional(string label, string meaning) =>
        AddPositional(label, meaning, ArgumentArity.ExactlyOne);

    protected Argument<string> OptionalPositional(string label, string meaning) =>
        AddPositional(label, meaning, ArgumentArity.ZeroOrOne);

    private Argument<string> AddPositional(string label, string meaning, ArgumentArity arity)
    {
        var argument = new Argument<string>(label) { Description = meaning, Arity = arity };
        Arguments.Add(argument);
        return argument;
    }
}
