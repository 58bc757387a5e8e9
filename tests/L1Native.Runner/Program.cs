using System.Reflection;

// The first argument is an assembly of tests, which look for their files beside it.
AppContext.SetData("APP_CONTEXT_BASE_DIRECTORY", Path.GetDirectoryName(Path.GetFullPath(args[0])));

// The console runner is built to be started by dotnet, and its entry point is not public.
return (int)Assembly.Load("xunit.console").EntryPoint!.Invoke(null, [args])!;
