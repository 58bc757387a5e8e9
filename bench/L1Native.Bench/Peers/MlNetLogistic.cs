using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace L1Native.Bench.Peers;

/// <summary>ML.NET's L-BFGS logistic trainer with an L1 penalty, on rows that are already cached in its own form.</summary>
public sealed class MlNetLogistic
{
    private readonly MLContext context = new(seed: 0);
    private readonly PeerCase problem;
    private readonly IDataView data;

    public MlNetLogistic(PeerCase problem)
    {
        this.problem = problem;
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(
            NumberDataViewType.Single,
            problem.X.Columns
        );
        data = context.Data.Cache(
            context.Data.LoadFromEnumerable(Examples(), schema),
            nameof(Example.Features),
            nameof(Example.Label)
        );
    }

    public Func<Func<IEnumerable<RegressionModel>>> Prepare(int history, float tolerance)
    {
        LbfgsLogisticRegressionBinaryTrainer trainer = context.BinaryClassification.Trainers.LbfgsLogisticRegression(
            new LbfgsLogisticRegressionBinaryTrainer.Options
            {
                L1Regularization = (float)(problem.Lambdas.Single() * problem.X.Rows), // It penalises the sum of the losses, not their mean.
                L2Regularization = 0,
                HistorySize = history,
                OptimizationTolerance = tolerance,
                NumberOfThreads = 1,
            }
        );
        return () =>
        {
            LinearBinaryModelParameters model = trainer.Fit(data).Model.SubModel;
            return () =>
                [
                    new(
                        Loss.Logistic,
                        model.Bias,
                        [.. model.Weights.Select(weight => (double)weight)],
                        problem.Lambdas[0]
                    ),
                ];
        };
    }

    private Example[] Examples()
    {
        MatrixOperator x = problem.X;
        (List<int> Columns, List<float> Values)[] rows =
        [
            .. problem.Y.Select(_ => (new List<int>(), new List<float>())),
        ];
        double[] unit = new double[x.Columns],
            column = new double[x.Rows];
        for (int j = 0; j < x.Columns; unit[j++] = 0)
        {
            unit[j] = 1;
            x.Apply(unit, column);
            for (int i = 0; i < column.Length; i++)
            {
                if (column[i] == 0)
                    continue;
                rows[i].Columns.Add(j);
                rows[i].Values.Add((float)column[i]);
            }
        }

        return
        [
            .. rows.Select(
                (row, i) =>
                    new Example
                    {
                        Features = new(x.Columns, row.Values.Count, [.. row.Values], [.. row.Columns]),
                        Label = problem.Y[i] > 0,
                    }
            ),
        ];
    }

    private sealed class Example
    {
        public VBuffer<float> Features { get; set; }

        public bool Label { get; set; }
    }
}
