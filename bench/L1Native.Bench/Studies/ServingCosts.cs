using L1Native.IO;

namespace L1Native.Bench.Studies;

/// <summary>What one prediction costs, as the columns grow around a model of a fixed size.</summary>
public static class ServingCosts
{
    private const int Nonzeros = 40;

    /// <summary>Enough calls for the clock's own cost to vanish.</summary>
    private const int Calls = 10_000;

    private const double NanosecondsPerSecond = 1e9;

    /// <summary>Fails if a prediction allocates.</summary>
    public static int Print(Effort effort)
    {
        bool allocates = false;
        var table = new Table("Columns | File bytes | Row | ns | Bytes allocated");
        foreach (int columns in (int[])[1000, 1_000_000])
        {
            int[] kept = [.. Enumerable.Range(0, Nonzeros).Select(k => k * (columns / Nonzeros))];
            double[] values = Array.ConvertAll(kept, column => Math.Cos(column));
            var model = new RegressionModel(Loss.Logistic, [0], columns, kept, values, lambda: 1);
            using var file = new MemoryStream();
            new SavedModel(model).Save(file);

            foreach ((string form, Action predict) in FormsOfRow(model, kept, values))
            {
                void Repeat()
                {
                    for (int call = 0; call < Calls; call++)
                        predict();
                }

                double seconds = Timing.Fastest(rounds: 3, budget: effort.Pick(quick: 0, full: 1), Repeat);
                long bytes = Timing.Allocated(Repeat) / Calls;
                table.Row(columns, file.Length, form, seconds / Calls * NanosecondsPerSecond, bytes);
                allocates |= bytes > 0;
            }
        }

        return allocates ? ExitCode.Failed : ExitCode.Passed;
    }

    private static (string, Action)[] FormsOfRow(RegressionModel model, int[] kept, double[] values)
    {
        double[] doubles = [.. model.Coefficients];
        float[] floats = Array.ConvertAll(doubles, value => (float)value);
        var predictor = new Predictor(model);
        (string, RawValue)[] named = [.. predictor.InputNames.Zip(values, (name, value) => (name, (RawValue)value))];
        return
        [
            ("doubles", () => model.Predict(doubles)),
            ("floats", () => model.Predict(floats)),
            ("sparse", () => model.Predict(kept, values)),
            ("named", () => predictor.Predict(named)),
        ];
    }
}
