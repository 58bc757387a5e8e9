using L1Native.Bench;
using L1Native.Bench.Peers;

// A timed load goes around the parser, which would add to its peak memory and compile code for it in advance.
if (args is ["load-once", .. string[] arguments])
    return LoadTimer.Run(arguments);

return Commands.Run(args);
