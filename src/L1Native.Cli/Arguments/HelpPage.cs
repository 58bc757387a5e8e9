namespace L1Native.Cli;

/// <summary>Writes help pages. The parser's own have neither headings nor examples.</summary>
internal static class HelpPage
{
    private const int PageWidth = 100;

    // The column at which the meanings start, in each kind of list.
    private const int CommandIndent = 12;
    private const int ArgumentIndent = 16;
    private const int OptionIndent = 30;

    public static void Write(TextWriter output, Command command)
    {
        output.WriteLine($"{command.Description}\n\nUsage: {Usage(command)}");
        if (command is Verb verb)
            WriteVerb(output, verb);
        else
            WriteOverview(output, command);
    }

    public static string Usage(Command command)
    {
        if (command is not Verb)
            return "l1native COMMAND [options]";

        string[] words = ["l1native", command.Name, .. command.Arguments.Select(Placeholder), "[options]"];
        return string.Join(' ', words);
    }

    private static string Placeholder(Argument argument) =>
        argument.Arity.MinimumNumberOfValues > 0 ? argument.Name : $"[{argument.Name}]";

    private static void WriteOverview(TextWriter output, Command root)
    {
        output.WriteLine("\nCommands:");
        foreach (Command command in root.Subcommands)
            WriteEntry(output, command.Name, command.Description!, CommandIndent);

        WriteExamples(output, root.Subcommands.OfType<Verb>().Select(verb => verb.Examples[0]));

        output.WriteLine("\nExit codes: 0 converged, 2 bad input, 3 stopped short (the best point is still printed).");
        output.WriteLine(
            "'l1native COMMAND --help' lists a command's options, and 'l1native --version' gives the version."
        );
    }

    private static void WriteVerb(TextWriter output, Verb verb)
    {
        foreach (Argument argument in verb.Arguments)
            WriteEntry(output, argument.Name, argument.Description!, ArgumentIndent);

        WriteExamples(output, verb.Examples);

        foreach (OptionGroup group in verb.Groups)
        {
            output.WriteLine($"\n{group.Title}:");
            foreach (Option option in group.Options)
                WriteEntry(output, $"{option.Name} {option.HelpName}".TrimEnd(), option.Description!, OptionIndent);
        }
    }

    private static void WriteExamples(TextWriter output, IEnumerable<string> examples)
    {
        output.WriteLine("\nExamples:");
        foreach (string example in examples)
            output.WriteLine($"  l1native {example}");
    }

    /// <summary>Writes a term with its meaning wrapped beside it, or under it if the term is too long.</summary>
    private static void WriteEntry(TextWriter output, string term, string meaning, int indent)
    {
        // Each word brings its own space, so the margin is one short of the indent.
        string margin = new(' ', indent - 1);
        string row = $"  {term} ".PadRight(margin.Length);
        bool termOverflows = row.Length > margin.Length;

        foreach (string word in meaning.Split(' '))
        {
            if (termOverflows || row.Length + word.Length >= PageWidth)
            {
                output.WriteLine(row.TrimEnd());
                row = margin;
                termOverflows = false;
            }

            row += " " + word;
        }

        output.WriteLine(row);
    }
}
