using System.Reflection;

// The console runner is built to be started by dotnet, and its entry point is not public.
return (int)Assembly.Load("xunit.console").EntryPoint!.Invoke(null, [args])!;
