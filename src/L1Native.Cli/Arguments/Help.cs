namespace L1Native.Cli;

/// <summary>Help pages and usage errors. The parser's own help has neither headings nor examples.</summary>
internal static class Help
{
    private const int Indent = 30,
        Width = 100;

    public static void Write(TextWriter output, Command command)
    {
        output.WriteLine($"{command.Description}\n\nUsage: {Usage(command)}");
        if (command is not Verb verb)
        {
            output.WriteLine("\nCommands:");
            foreach (Command child in command.Subcommands)
                Entry(output, child.Name, child.Description!, indent: 12);
            Examples(output, command.Subcommands.OfType<Verb>().Select(child => child.Examples[0]));
            output.WriteLine(
                "\nExit codes: 0 converged, 2 bad input, 3 stopped short (the best point is still printed)."
            );
            output.WriteLine(
                "'l1native COMMAND --help' lists a command's options, and 'l1native --version' gives the version."
            );
            return;
        }

        foreach (Argument argument in verb.Arguments)
            Entry(output, argument.Name, argument.Description!, indent: 16);
        Examples(output, verb.Examples);
        foreach (OptionGroup group in verb.Groups)
        {
            output.WriteLine($"\n{group.Title}:");
            foreach (Option option in group.Options)
                Entry(output, $"{option.Name} {option.HelpName}".TrimEnd(), option.Description!, Indent);
        }
    }

    /// <summary>The likeliest cause of a failed parse. A mistyped option shifts what follows it, so that comes first.</summary>
    public static string Explain(ParseResult line)
    {
        Command command = line.CommandResult.Command;
        string? unknown =
            command is not Verb && line.UnmatchedTokens is [string word, ..] ? word : FindStrayOption(line);
        Option? starved = command.Options.FirstOrDefault(option =>
            unknown is not null && line.Texts(option).Contains(unknown)
        );
        Argument? absent = command.Arguments.FirstOrDefault(argument =>
            argument.Arity.MinimumNumberOfValues > (line.GetResult(argument)?.Tokens.Count ?? 0)
        );
        string cause =
            starved is not null ? $"{starved.Name} needs its {starved.HelpName}, but {unknown} follows it."
            : unknown is not null ? Unknown(command, unknown)
            : absent is not null ? $"{absent.Name} is missing: {Usage(command)}."
            : line.Errors is [var first, ..] ? first.Message
            : "A command is missing.";
        return $"{cause} See 'l1native {(command is Verb ? command.Name + " " : "")}--help'.";
    }

    /// <summary>The parser takes any word for a value, even the next option where the value was forgotten.</summary>
    public static string? FindStrayOption(ParseResult line) =>
        line
            .CommandResult.Children.SelectMany(result => result.Tokens)
            .Select(token => token.Value)
            .Concat(line.UnmatchedTokens)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));

    private static string Unknown(Command command, string token)
    {
        IEnumerable<string> known =
            command is Verb
                ? command.Options.Select(option => option.Name)
                : command.Subcommands.Select(child => child.Name);
        string? nearest = known
            .Where(name => SharedEnds(name, token) >= Math.Max(3, Math.Min(name.Length, token.Length) - 2))
            .MinBy(name => name.Length - 2 * SharedEnds(name, token));
        return $"Unknown {(command is Verb ? "option" : "command")} '{token}'.{(nearest is null ? "" : $" Did you mean {nearest}?")}";
    }

    /// <summary>One slip of the finger leaves a word's start and end as they were.</summary>
    private static int SharedEnds(string name, string token)
    {
        int start = name.AsSpan().CommonPrefixLength(token),
            end = 0;
        while (start + end < Math.Min(name.Length, token.Length) && name[^(end + 1)] == token[^(end + 1)])
            end++;
        return start + end;
    }

    private static string Usage(Command command) =>
        command is Verb
            ? string.Join(
                ' ',
                [
                    "l1native",
                    command.Name,
                    .. command.Arguments.Select(argument =>
                        argument.Arity.MinimumNumberOfValues > 0 ? argument.Name : $"[{argument.Name}]"
                    ),
                    "[options]",
                ]
            )
            : "l1native COMMAND [options]";

    private static void Examples(TextWriter output, IEnumerable<string> examples)
    {
        output.WriteLine("\nExamples:");
        foreach (string example in examples)
            output.WriteLine($"  l1native {example}");
    }

    private static void Entry(TextWriter output, string term, string meaning, int indent)
    {
        string row = $"  {term} ".PadRight(indent - 1);
        foreach (string word in meaning.Split(' '))
        {
            if (row.Length + word.Length >= Width || (row.Length >= indent && row[^1] == ' '))
            {
                output.WriteLine(row.TrimEnd());
                row = new string(' ', indent - 1);
            }

            row += " " + word;
        }

        output.WriteLine(row);
    }
}
