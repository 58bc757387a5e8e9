using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Globalization;
using System.Reflection;

namespace L1Native.Cli;

/// <summary>Parses a command line, runs its command, and turns failures into messages and exit codes.</summary>
internal static class App
{
    /// <summary>The version, without the commit that the build adds after a plus sign.</summary>
    public static string Version
    {
        get
        {
            var attribute = typeof(App).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!;
            return attribute.InformationalVersion.Split('+')[0];
        }
    }

    public static int Run(string[] arguments, Session session)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            // MPI starts before parsing, so that one rank reports a mistake in the line.
            if (Array.IndexOf(arguments, Cluster.Switch) >= 0)
                return Cluster.Run(session, () => Execute(arguments, session), error => Fail(error, session));

            return Execute(arguments, session);
        }
        catch (Exception error)
        {
            return Fail(error, session);
        }
    }

    private static int Execute(string[] arguments, Session session)
    {
        var version = new VersionOption();
        ParseResult line = Parse(DeclareCommands(version), arguments);
        int code = Dispatch(line, version, session);
        session.Out.Flush();
        return code;
    }

    private static Command DeclareCommands(Option version) =>
        new("l1native", "Sparse regression, and certified minimisation of f(x) + lambda |x|_1.")
        {
            new HelpOption(),
            version,
            new FitCommand(),
            new PathCommand(),
            new PredictCommand(),
            new ExportCommand(),
            new SolveCommand(),
            new GenerateCommand(),
            new CompareCommand(),
            new InfoCommand(),
        };

    private static ParseResult Parse(Command root, string[] arguments)
    {
        if (arguments is [] or ["help", ..])
            arguments = [.. arguments.Skip(1), "--help"];

        // Without response files, a column's or a file's name may start with @.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        return root.Parse(arguments, configuration);
    }

    private static int Dispatch(ParseResult line, Option version, Session session)
    {
        Command command = line.CommandResult.Command;
        if (line.Action is HelpAction)
        {
            HelpPage.Write(session.Out, command);
            return ExitCode.Success;
        }

        if (line.Action is ParseErrorAction || UsageError.FindStrayOption(line) is not null)
            throw UsageError.Explain(line);
        if (command is Verb verb)
            return verb.Run(line, session);
        if (line.GetResult(version) is null)
            throw UsageError.Explain(line);

        session.Out.WriteLine(Version);
        return ExitCode.Success;
    }

    /// <summary>Every failure ends here.</summary>
    private static int Fail(Exception error, Session session)
    {
        if (MessageForUser(error) is string message)
        {
            session.Error.WriteLine($"l1native: {SafeText.ForTerminal(message)}");
            return ExitCode.BadInput;
        }

        session.Error.WriteLine($"l1native: internal error: {error}");
        return ExitCode.InternalError;
    }

    /// <summary>Null if the fault is the tool's own, and not in the input or the machine.</summary>
    private static string? MessageForUser(Exception error) =>
        error switch
        {
            ArgumentException or DataFileException => error.Message,
            DllNotFoundException or IOException or UnauthorizedAccessException => error.Message,
            OutOfMemoryException => "There is not enough memory for this problem.",
            _ => null,
        };
}
