using Microsoft.ML.Runtime;

namespace L1Native.ML;

/// <summary>Writes warnings to a context's log.</summary>
internal static class Log
{
    public static void WarnIfStoppedShort(MLContext context, RegressionModel model)
    {
        if (model.Status != SolveStatus.Converged)
            Warn(context, $"The fit did not converge: its status is {model.Status}.");
    }

    public static void Warn(MLContext context, string message)
    {
        using IChannel log = ((IChannelProvider)context).Start(nameof(LassoEstimator));
        log.Warning(MessageSensitivity.None, message);
    }
}
