namespace L1Native.Cli;

internal static class ExitCode
{
    public const int Success = 0;
    public const int InternalError = 1;
    public const int BadInput = 2;
    public const int StoppedShort = 3;

    public static int Of(SolveStatus status) => status == SolveStatus.Converged ? Success : StoppedShort;
}
