namespace L1Native.Cli;

/// <summary>Says what is wrong with a command line that did not parse.</summary>
internal static class UsageError
{
    public static ArgumentException Explain(ParseResult line)
    {
        Command command = line.CommandResult.Command;
        string help = command is Verb ? $"l1native {command.Name} --help" : "l1native --help";
        return new ArgumentException($"{LikeliestCause(line, command)} See '{help}'.");
    }

    /// <summary>The parser takes any word for a value, even the next option where the value was forgotten.</summary>
    public static string? FindStrayOption(ParseResult line)
    {
        var tokens = line.CommandResult.Children.SelectMany(result => result.Tokens);
        IEnumerable<string> words = tokens.Select(token => token.Value).Concat(line.UnmatchedTokens);
        return words.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
    }

    private static string LikeliestCause(ParseResult line, Command command)
    {
        // A mistyped option shifts what follows it, so that comes first.
        if (FindUnknownWord(line, command) is string word)
            return ExplainUnknownWord(line, command, word);

        Argument? absent = command.Arguments.FirstOrDefault(argument => IsAbsent(line, argument));
        if (absent is not null)
            return $"{absent.Name} is missing: {HelpPage.Usage(command)}.";

        return line.Errors.Count > 0 ? line.Errors[0].Message : "A command is missing.";
    }

    private static string? FindUnknownWord(ParseResult line, Command command)
    {
        bool isUnknownCommand = command is not Verb && line.UnmatchedTokens.Count > 0;
        return isUnknownCommand ? line.UnmatchedTokens[0] : FindStrayOption(line);
    }

    private static string ExplainUnknownWord(ParseResult line, Command command, string word)
    {
        Option? starved = command.Options.FirstOrDefault(option => line.Texts(option).Contains(word));
        if (starved is not null)
            return $"{starved.Name} needs its {starved.HelpName}, but {word} follows it.";

        if (command is Verb)
            return $"Unknown option '{word}'.{Suggestion(word, command.Options)}";
        return $"Unknown command '{word}'.{Suggestion(word, command.Subcommands)}";
    }

    private static string Suggestion(string word, IEnumerable<Symbol> known)
    {
        string? nearest = Spelling.Nearest(word, known.Select(symbol => symbol.Name));
        return nearest is null ? "" : $" Did you mean {nearest}?";
    }

    private static bool IsAbsent(ParseResult line, Argument argument)
    {
        int given = line.GetResult(argument)?.Tokens.Count ?? 0;
        return given < argument.Arity.MinimumNumberOfValues;
    }
}
