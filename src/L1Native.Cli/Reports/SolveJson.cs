using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The JSON fields that are the same in every command that solves.</summary>
internal static class SolveJson
{
    /// <summary>The loss, as problem and model files hold it.</summary>
    public static void Loss(this Utf8JsonWriter json, Loss loss)
    {
        json.WriteStartObject("loss");
        json.WriteString("kind", loss.Name);
        if (loss.Ties is Ties ties)
            json.WriteString("ties", Names.Of(ties));
        if (loss.Parameter is double value)
            json.Number(loss.ParameterName!, value);
        json.WriteEndObject();
    }

    /// <summary>The fields that every solved point has.</summary>
    public static void Point(this Utf8JsonWriter json, SolveReport point)
    {
        json.WriteString("status", Names.Of(point.Status));
        json.Number("objective", point.Objective);
        json.Number("lambda", point.Lambda);
        json.WriteNumber("nonzeros", point.Nonzeros);
        json.Number("residual", point.Residuals.Subgradient);
        json.Number("proximalResidual", point.Residuals.Proximal);
        json.Number("weakResidual", point.Residuals.Weak);
        json.Number("tolerance", point.Tolerance);

        json.WriteStartObject("certificate");
        json.WriteString("kind", Names.Of(point.Certificate.Kind));
        json.Number("smallestEigenvalue", point.Certificate.SmallestEigenvalue);
        json.Number("gap", point.DualityGap);
        json.WriteEndObject();

        json.WriteNumber("iterations", point.Iterations);
    }

    public static void Cost(this Utf8JsonWriter json, WorkCounts work, TimeSpan elapsed)
    {
        json.WriteStartObject("work");
        json.WriteNumber("gradients", work.Gradients);
        json.WriteNumber("hessianVectors", work.HessianVectors);
        json.WriteNumber("operatorProducts", work.OperatorProducts);
        json.WriteNumber("oracleCalls", work.OracleCalls);
        json.WriteNumber("factorizations", work.Factorizations);
        json.WriteNumber("passes", work.Passes);
        json.WriteNumber("sweeps", work.Sweeps);
        json.WriteEndObject();

        json.Number("seconds", elapsed.TotalSeconds);
    }
}
