namespace L1Native.Cli;

internal static class ExitCode
{
    public const int Success = 0,
        InternalError = 1,
        BadInput = 2,
        StoppedShort = 3;

    public static int Of(SolveStatus status) => status == SolveStatus.Converged ? Success : StoppedShort;
}
