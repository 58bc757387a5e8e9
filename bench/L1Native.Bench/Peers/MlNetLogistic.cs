using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace L1Native.Bench.Peers;

/// <summary>ML.NET's L-BFGS logistic trainer with an L1 penalty, on rows already cached in its own form.</summary>
public sealed class MlNetLogistic
{
    private readonly MLContext context = new(seed: 0);
    private readonly PeerCase problem;
    private readonly IDataView data;

    public MlNetLogistic(PeerCase problem)
    {
        this.problem = problem;

        var schema = SchemaDefinition.Create(typeof(Example));
        var featureType = new VectorDataViewType(NumberDataViewType.Single, problem.X.Columns);
        schema[nameof(Example.Features)].ColumnType = featureType;

        Example[] examples = [.. SparseRows(problem.X).Zip(problem.Y, MakeExample)];
        IDataView rows = context.Data.LoadFromEnumerable(examples, schema);
        data = context.Data.Cache(rows, nameof(Example.Features), nameof(Example.Label));
    }

    public TimedFit Prepare(int history, float tolerance)
    {
        var options = new LbfgsLogisticRegressionBinaryTrainer.Options
        {
            // It penalises the sum of the losses, not their mean.
            L1Regularization = (float)(problem.Lambdas.Single() * problem.X.Rows),
            L2Regularization = 0,
            HistorySize = history,
            OptimizationTolerance = tolerance,
            NumberOfThreads = 1,
        };
        var trainer = context.BinaryClassification.Trainers.LbfgsLogisticRegression(options);
        return () => Unpack(trainer.Fit(data).Model.SubModel);
    }

    private IEnumerable<RegressionModel> Unpack(LinearBinaryModelParameters model)
    {
        double[] coefficients = [.. model.Weights.Select(weight => (double)weight)];
        yield return new(Loss.Logistic, model.Bias, coefficients, problem.Lambdas[0]);
    }

    /// <summary>Finds each column as the product with a unit vector, which works for any storage.</summary>
    private static SparseRow[] SparseRows(MatrixOperator x)
    {
        SparseRow[] rows = [.. Enumerable.Range(0, x.Rows).Select(_ => new SparseRow([], []))];
        double[] unit = new double[x.Columns];
        double[] column = new double[x.Rows];
        for (int j = 0; j < x.Columns; j++)
        {
            unit[j] = 1;
            x.Apply(unit, column);
            unit[j] = 0;

            for (int i = 0; i < column.Length; i++)
            {
                if (column[i] != 0)
                {
                    rows[i].Columns.Add(j);
                    rows[i].Values.Add((float)column[i]);
                }
            }
        }

        return rows;
    }

    private Example MakeExample(SparseRow row, double target) =>
        new()
        {
            Features = new(problem.X.Columns, row.Values.Count, [.. row.Values], [.. row.Columns]),
            Label = target > 0,
        };

    private sealed record SparseRow(List<int> Columns, List<float> Values);

    private sealed class Example
    {
        public VBuffer<float> Features { get; set; }

        public bool Label { get; set; }
    }
}
