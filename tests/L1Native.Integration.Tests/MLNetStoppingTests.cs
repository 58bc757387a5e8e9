using L1Native.ML;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace L1Native.Integration.Tests;

/// <summary>The sources here never end, so a trainer that read on would fail the test's timeout.</summary>
public class MLNetStoppingTests
{
    private const int Timeout = 60_000;

    private readonly MLContext ml = new(seed: 1);

    [Theory(Timeout = Timeout)]
    [InlineData(SolveStatus.Cancelled)]
    [InlineData(SolveStatus.TimeLimit)]
    public Task AStopWhileReadingLeavesAnIntercept(SolveStatus stop) =>
        Task.Run(() =>
        {
            using var source = new CancellationTokenSource();
            FitOptions options =
                stop == SolveStatus.Cancelled
                    ? new() { CancellationToken = source.Token }
                    : new() { TimeLimit = TimeSpan.FromSeconds(1) };

            LassoTransformer fitted = new LassoEstimator(ml, options).Fit(Endless(source));

            Assert.Equal(stop, fitted.Result!.Status);
            Assert.Equal(0, fitted.Model.Coefficients[0]);
            Assert.InRange(fitted.Model.Intercept, 5, 6);
        });

    [Fact(Timeout = Timeout)]
    public Task AStopBeforeAnyEventIsACancellation() =>
        Task.Run(() =>
        {
            using var source = new CancellationTokenSource();
            var options = new FitOptions { Loss = Loss.Cox(), CancellationToken = source.Token };
            var lasso = new LassoEstimator(ml, options) { EventColumn = nameof(Row.Flag) };
            Assert.Equal(
                source.Token,
                Assert.Throws<OperationCanceledException>(() => lasso.Fit(Endless(source))).CancellationToken
            );
        });

    /// <summary>Slow rows, of which the tenth cancels the source.</summary>
    private IDataView Endless(CancellationTokenSource source)
    {
        IEnumerable<Row> Rows()
        {
            for (int row = 0; ; row++)
            {
                if (row == 10)
                    source.Cancel();
                Thread.Sleep(1);
                yield return new Row([row % 2], 5 + row % 2, Flag: false);
            }
        }

        return ml.Data.LoadFromEnumerable(Rows());
    }

    private sealed record Row([property: VectorType(1)] float[] Features, float Label, bool Flag);
}
