using L1Native.Cli;

using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
using var error = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };
bool onTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
if (OperatingSystem.IsWindows() && onTerminal)
    Console.OutputEncoding = output.Encoding;
using var session = new Session(output, error) { ShowsProgress = onTerminal, CatchesSignals = true };
try
{
    return App.Run(args, session);
}
catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
{
    // Standard error itself cannot be written, so only the exit code can tell.
    return ExitCode.BadInput;
}
