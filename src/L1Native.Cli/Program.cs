using L1Native.Cli;

// Predictions and JSON can run to megabytes, and a large buffer writes them in few system calls.
const int OutputBufferSize = 1 << 16;

using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: OutputBufferSize);
using var error = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };

bool onTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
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
