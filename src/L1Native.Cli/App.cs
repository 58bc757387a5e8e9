using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Globalization;
using System.Reflection;

namespace L1Native.Cli;

/// <summary>Parses a command line, runs its command, and turns failures into messages and exit codes.</summary>
internal static class App
{
    public static string Version =>
        typeof(App)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];

    public static int Run(string[] arguments, Session session)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        int Command()
        {
            int code = Dispatch(arguments, session);
            session.Out.Flush();
            return code;
        }

        try
        {
            // MPI starts before parsing, so that one rank reports a mistake in the line.
            return Array.IndexOf(arguments, Cluster.Switch) < 0
                ? Command()
                : Cluster.Run(session, Command, error => Fail(error, session));
        }
        catch (Exception error)
        {
            return Fail(error, session);
        }
    }

    private static int Dispatch(string[] arguments, Session session)
    {
        Option help = new HelpOption(),
            version = new VersionOption();
        var root = new Command("l1native", "Sparse regression, and certified minimisation of f(x) + lambda |x|_1.")
        {
            help,
            version,
            new FitCommand(),
            new PathCommand(),
            new PredictCommand(),
            new SolveCommand(),
            new GenerateCommand(),
            new CompareCommand(),
            new InfoCommand(),
        };

        // Without response files, a column's or a file's name may start with @.
        ParseResult line = root.Parse(
            arguments is [] or ["help", ..] ? [.. arguments.Skip(1), "--help"] : arguments,
            new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
        );
        Command command = line.CommandResult.Command;
        if (line.Action is HelpAction)
            Help.Write(session.Out, command);
        else if (line.Action is ParseErrorAction || Help.FindStrayOption(line) is not null)
            throw new ArgumentException(Help.Explain(line));
        else if (command is Verb verb)
            return verb.Run(line, session);
        else if (line.GetResult(version) is not null)
            session.Out.WriteLine(Version);
        else
            throw new ArgumentException(Help.Explain(line));
        return ExitCode.Success;
    }

    /// <summary>Every failure ends here.</summary>
    private static int Fail(Exception error, Session session)
    {
        string? cause = error switch
        {
            ArgumentException
            or DataFileException
            or DllNotFoundException
            or IOException
            or UnauthorizedAccessException => error.Message,
            OutOfMemoryException => "There is not enough memory for this problem.",
            _ => null,
        };
        session.Error.WriteLine(
            cause is null ? $"l1native: internal error: {error}" : $"l1native: {SafeText.ForTerminal(cause)}"
        );
        return cause is null ? ExitCode.InternalError : ExitCode.BadInput;
    }
}
