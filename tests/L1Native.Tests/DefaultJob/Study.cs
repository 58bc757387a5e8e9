using L1Native.Tests.Families;
using L1Native.Tests.Objectives;
using L1Native.Tests.Operators;
using L1Native.Tests.Regression;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.DefaultJob;

/// <summary>Data for any loss, whose options name nothing but that loss, the events and five folds.</summary>
internal sealed record Study(Matrix<double> X, double[] Y, FitOptions Options)
{
    public const int Folds = 5;

    public static TheoryData<string, int> EveryLoss()
    {
        var all = new TheoryData<string, int>();
        foreach (string name in Loss.BuiltIn.Select(loss => loss.Name))
        {
            all.Add(name, 1);
            all.Add(name, 2);
        }

        return all;
    }

    public static Study Draw(string name, int rows, int seed)
    {
        var loss = Loss.FromName(name);
        var random = new Random(seed);
        Table table = Table.Random(loss, rows, columns: 8, seed);
        var options = new FitOptions
        {
            Loss = loss,
            FoldIndices = Enumerable.Range(0, rows).Select(row => row % Folds).ToArray(),
        };

        // For these two, the table's target is 10 plus the signal.
        double ClassOf(double y) => Math.Clamp(Math.Round(y - 10 + Normal.Sample(random, 0, 0.7)), -1, 1);
        double TimeOf(double y) => Exponential.Sample(random, rate: Math.Exp(y - 10));
        double[] events = [.. table.Y.Select(_ => random.NextDouble() < 0.7 ? 1.0 : 0)];
        return name switch
        {
            "multinomial" => new(table.X, [.. table.Y.Select(ClassOf)], options),
            "cox" => new(table.X, [.. table.Y.Select(TimeOf)], options with { Events = events }),
            _ => new(table.X, table.Y, options),
        };
    }

    public Study With(Func<FitOptions, FitOptions> change) => this with { Options = change(Options) };

    public FitResult Fit(Layout layout = Layout.Dense, StorageOrder order = StorageOrder.ColumnMajor) =>
        Lasso.Fit(Matrices.Store(X, layout, order), Y, Options);

    public Study Take(IEnumerable<int> rows)
    {
        int[] chosen = [.. rows];
        T[] Pick<T>(ReadOnlyMemory<T> all) => all.IsEmpty ? [] : Array.ConvertAll(chosen, row => all.Span[row]);
        FitOptions options = Options with { FoldIndices = Pick(Options.FoldIndices), Events = Pick(Options.Events) };
        return new(Matrix<double>.Build.DenseOfRowVectors(chosen.Select(X.Row)), Pick<double>(Y), options);
    }

    public Study Where(Func<int, bool> keeps) => Take(Enumerable.Range(0, Y.Length).Where(keeps));

    public double[] Predict(RegressionModel model) =>
        [.. X.EnumerateRows().Select(row => model.PredictLinear(row.ToArray()))];

    /// <summary>The sum of the rows' losses, by formula.</summary>
    public double TotalLoss(RegressionModel model) =>
        model.Loss.Name is "multinomial" or "cox"
            ? new Cohort(X, Y, Options).TotalLoss([.. model.Coefficients, .. model.Intercepts], model)
            : Predict(model).Zip(Y, (z, y) => Formulas.Value(model.Loss, z, y)).Sum();

    /// <summary>The same for perfect predictions. Cox's is 0, since no times are tied.</summary>
    public double LeastLoss(Loss used) =>
        used is { Link: LinkFunction.Log, Ties: null }
            ? Y.Sum(y => Formulas.Value(used, Math.Log(Math.Max(y, 1e-300)), y))
            : 0;
}
