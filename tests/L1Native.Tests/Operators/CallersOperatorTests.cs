using System.Collections.Concurrent;
using L1Native.Kernels;
using L1Native.Tests.Regression;

namespace L1Native.Tests.Operators;

public class CallersOperatorTests
{
    private static readonly Table Data = Table.Random(Loss.Squared, 80, 6, seed: 1);

    [Theory]
    [InlineData("scaled")]
    [InlineData("slightly scaled")]
    [InlineData("reversed")]
    public void AWrongAdjointIsRefused(string fault)
    {
        MatrixOperator matrix = Data.Dense;
        void Adjoint(ReadOnlySpan<double> y, Span<double> result)
        {
            matrix.ApplyAdjoint(y, result);
            if (fault == "reversed")
                result.Reverse();
            else
                Vectors.Scale(fault == "scaled" ? 0.5 : 1.001, result, result);
        }

        var wrong = new CallbackOperator(matrix.Rows, matrix.Columns, matrix.Apply, Adjoint);
        Func<object>[] calls =
        [
            () => L1Solver.Minimize(new Problem(wrong, Data.Y, Loss.Squared, lambda: 1)),
            () => Lasso.Fit(wrong, Data.Y),
            () => Lasso.Path(wrong, Data.Y),
        ];
        Assert.All(calls, call => Assert.Contains("dot test", Assert.Throws<ArgumentException>(call).Message));
    }

    [Fact]
    public void AnOperatorInSinglePrecisionPasses()
    {
        MatrixOperator matrix = Data.Dense;
        void Apply(ReadOnlySpan<double> x, Span<double> result)
        {
            matrix.Apply(x, result);
            foreach (ref double entry in result)
                entry = (float)entry;
        }

        var rounded = new CallbackOperator(matrix.Rows, matrix.Columns, Apply, matrix.ApplyAdjoint);
        var options = new FitOptions { LambdaRatio = 0.1, Tolerance = 1e-4 };
        Assert.Equal(Data.Fit(options).Objective, Lasso.Fit(rounded, Data.Y, options).Objective, 1e-5);
    }

    [Fact]
    public void FoldsTakeTurnsUnlessTheOperatorIsDeclaredSafe()
    {
        MatrixOperator matrix = Data.Dense;
        var callers = new ConcurrentDictionary<int, bool>();
        void Apply(ReadOnlySpan<double> x, Span<double> result)
        {
            callers[Environment.CurrentManagedThreadId] = true;
            matrix.Apply(x, result);
        }

        FitResult Fit(bool isThreadSafe) =>
            Lasso.Fit(
                new CallbackOperator(matrix.Rows, matrix.Columns, Apply, matrix.ApplyAdjoint)
                {
                    IsThreadSafe = isThreadSafe,
                },
                Data.Y,
                new() { Threads = 4 }
            );

        FitResult inTurn = Fit(isThreadSafe: false);

        Assert.Equal([Environment.CurrentManagedThreadId], callers.Keys);
        Assert.Equal(inTurn.Lambda, Fit(isThreadSafe: true).Lambda);
    }
}
