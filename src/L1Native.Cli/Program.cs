using L1Native.Cli;

using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
using var error = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };
bool onTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
if (OperatingSystem.IsWindows() && onTerminal) Console.OutputEncoding = output.Encoding;
using var session = new Session(output, error) { ShowsProgress = onTerminal, CatchesSignals = true };
return App.Run(args, session);
