using System.Buffers;
using System.Runtime.CompilerServices;
using L1Native.Kernels;
using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using L1Native.Tests.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Service;

/// <summary>
/// Deadlines, progress and memory. Nothing here is timed: the soak benchmark measures how soon calls stop.
/// </summary>
public class LimitTests
{
    [Theory]
    [MemberData(nameof(Matrices.Storages), MemberType = typeof(Matrices))]
    public void EveryLongKernelGivesUpWhenItIsOverdue(Layout layout, StorageOrder order)
    {
        const int Rows = 2000;
        const int Columns = 800;
        MatrixOperator x = Matrices.Store(Matrices.Sample(Rows, Columns), layout, order);
        double[] weights = [.. Enumerable.Repeat(1.0 / Rows, Rows)];
        double[] gram = new double[Columns * Columns];
        double[] identity = Matrix<double>.Build.DenseIdentity(Columns).ToColumnMajorArray();
        Action[] kernels =
        [
            () => x.Apply(Numbers.Random(Columns, 1), new double[Rows]),
            () => x.ApplyAdjoint(weights, new double[Columns]),
            () => x.Store.Moments(x.ByColumn, weights, new double[Columns], new double[Columns]),
            () => x.Store.Gram(x.ByColumn, OperatorView.PlainTerms(Columns), 0, weights, gram, Columns),
            () => new CholeskyFactor().Extend(identity, Columns, Identity.Order(Columns), new double[Columns]),
        ];

        using var scope = new ComputeScope(new ComputeScope.Settings(1, Backend.Managed, new Overdue()));
        Assert.All(kernels, kernel => Assert.Throws<InterruptedException>(kernel));
    }

    /// <summary>
    /// The data turns slow at a chosen read, so that the call is thrown out of whichever stage it is in.
    /// </summary>
    [Theory]
    [InlineData("squared", false)]
    [InlineData("squared", true)]
    [InlineData("logistic", false)]
    [InlineData("student-t", false)]
    public void AnInterruptedCallReportsATruePoint(string loss, bool isPath)
    {
        var options = new FitOptions
        {
            Loss = Loss.FromName(loss),
            Threads = 1,
            PathCount = 6,
            Folds = 2,
            MinRatio = 0.01,
        };
        Table table = Table.Random(options.Loss, 12_000, 200, seed: 1);
        double[] entries = table.X.ToColumnMajorArray();
        int interrupted = 0;
        foreach (int reads in (int[])[1, 230, 420, 640, 1500, 4000])
        {
            using var source = new CancellationTokenSource();
            using var memory = new SlowingMemory(entries, source);
            var x = new DenseOperator(memory.Memory, 12_000, 200, StorageOrder.ColumnMajor);
            memory.ReadsLeft = reads;
            FitOptions cancellable = options with { CancellationToken = source.Token };

            (SolveStatus status, SolveReport report, RegressionModel model) = isPath
                ? LastOf(Lasso.Path(x, table.Y, cancellable))
                : Of(Lasso.Fit(x, table.Y, cancellable));

            Assert.True(
                status == SolveStatus.Cancelled || memory.ReadsLeft > 0 || report.Status == SolveStatus.Converged
            );
            double lambda = model.Lambda == double.MaxValue ? 0 : model.Lambda;
            var judged = new RegressionModel(model.Loss, model.Intercept, model.Coefficients, lambda);
            Assert.Equal(1, report.Objective / table.Judge(judged, options).Objective, 1e-9);
            interrupted += double.IsNaN(report.Residuals.Subgradient) ? 1 : 0;
        }

        Assert.InRange(interrupted, 1, 6);

        static (SolveStatus, SolveReport, RegressionModel) Of(FitResult fit) => (fit.Status, fit, fit.Model);
        static (SolveStatus, SolveReport, RegressionModel) LastOf(PathResult path) =>
            (path.Status, path.Points[^1], path.Points[^1].ToModel());
    }

    [Fact]
    public void AnInfiniteTimeSpanIsNoLimit() =>
        Assert.Equal(SolveStatus.Converged, Table.Diabetes.Fit(new() { TimeLimit = Timeout.InfiniteTimeSpan }).Status);

    [Fact]
    public void ProgressNeverFallsAndEndsAtOne()
    {
        // With a small grid and little noise, cross-validation goes on past the lambdas that it planned.
        Table table = Table.Random(Loss.Squared, 60, 50, seed: 3);
        table = table with { Y = [.. table.X.Column(0).Select((x, row) => x + 1e-7 * Math.Sin(row))] };
        List<double> shares = [];
        var options = new FitOptions { PathCount = 20, OnProgress = shares.Add };
        Assert.InRange(table.Fit(options).CrossValidation!.Points.Count, 21, 40);
        Check();
        Lasso.Path(table.Dense, table.Y, options);
        Check();
        table.Fit(options with { Lambda = 1 });
        Check();

        void Check()
        {
            Assert.Equal(shares.Order().Distinct(), shares);
            Assert.Equal(1, shares[^1]);
            shares.Clear();
        }
    }

    [Fact]
    public void AnIdleThreadKeepsOnlySmallScratch()
    {
        // A new buffer is cleared, so a mark shows whether the old one outlived a collection.
        [MethodImpl(MethodImplOptions.NoInlining)]
        static double ExchangeMark(double mark)
        {
            using var scratch = new Scratch(1 << 22);
            double old = scratch.Span[^1];
            scratch.Span[^1] = mark;
            return old;
        }

        using (new ComputeScope(threads: 1))
        {
            ExchangeMark(1);
            GC.Collect();
            Assert.Equal(1, ExchangeMark(2));
        }

        GC.Collect();
        Assert.Equal(0, ExchangeMark(3));
    }

    private sealed class Overdue : IStopSignal
    {
        public bool IsOverdue => true;
    }

    private sealed class SlowingMemory(double[] entries, CancellationTokenSource source) : MemoryManager<double>
    {
        public int ReadsLeft { get; set; } = int.MaxValue;

        public override Span<double> GetSpan()
        {
            ReadsLeft--;
            if (ReadsLeft <= 0)
            {
                source.Cancel();
                Thread.Sleep(1);
            }

            return entries;
        }

        public override MemoryHandle Pin(int elementIndex = 0) => throw new NotSupportedException();

        public override void Unpin() { }

        protected override void Dispose(bool disposing) { }
    }
}
