using L1Native.Bench.Kernels;
using L1Native.Kernels;

namespace L1Native.Bench.Studies;

/// <summary>
/// Each operation on each installed back end, beside our own kernels. The automatic rule rests on this.
/// </summary>
public sealed class Backends
{
    private const double SecondsForEach = 0.3;

    private readonly Backend[] backends = [.. Backend.Available()];
    private readonly Effort effort;
    private readonly Table table;

    private Backends(Effort effort)
    {
        this.effort = effort;
        table = Table.Saved(
            "native-speed",
            effort,
            "Vector bits | Operation | Size | Our ms | Library | Times as fast as ours"
        );
    }

    public static void Print(Effort effort)
    {
        var study = new Backends(effort);
        study.MeasureDense();
        study.MeasureSparse();
        study.MeasureDct();
        study.MeasureCholesky();
    }

    /// <summary>A quick run takes only the first size.</summary>
    private IEnumerable<T> Sizes<T>(params T[] sizes) => sizes.Take(effort.Pick(quick: 1, full: sizes.Length));

    private void MeasureDense()
    {
        foreach (string size in Sizes("1000x300", "3000x2000", "20000x500"))
        {
            (int rows, int columns, _) = MatrixShape.Parse(size);
            var a = new DenseOperator(Inputs.Random(rows * columns), rows, columns, StorageOrder.ColumnMajor);
            MeasureProducts(NativeOperation.Product, "Dense", size, a);

            ColumnTerm[] terms = OperatorView.PlainTerms(columns);
            double[] weights = Inputs.Random(rows);
            double[] gram = new double[columns * columns];
            Measure(NativeOperation.Gram, "Gram matrix", size, () =>
                a.Store.Gram(byColumn: true, terms, 0, weights, gram, columns)
            );
        }
    }

    private void MeasureSparse()
    {
        foreach (string size in Sizes("5000x50000x8", "20000x50000x100", "1000000x100000x50"))
            MeasureProducts(
                NativeOperation.SparseProduct,
                "Sparse",
                size,
                new SparseOperator(Inputs.Sparse(MatrixShape.Parse(size)))
            );
    }

    private void MeasureDct()
    {
        foreach (int length in Sizes(1024, 100_000, 262_144))
            MeasureProducts(NativeOperation.Transform, "DCT", $"{length}", Workloads.EighthOfDct(length));
    }

    private void MeasureCholesky()
    {
        foreach (int order in Sizes(500, 2000, 3500))
        {
            var factorisation = new CholeskyBenchmarks { Order = order };
            factorisation.Setup();
            Measure(NativeOperation.Cholesky, "Cholesky", $"{order}", () =>
                factorisation.FactorOn(ComputeScope.Backend)
            );
        }
    }

    private void MeasureProducts(NativeOperation operation, string name, string size, ILinearOperator a)
    {
        double[] x = Inputs.Random(a.Columns);
        double[] y = Inputs.Random(a.Rows);
        double[] image = new double[a.Rows];
        double[] gradient = new double[a.Columns];
        Measure(operation, $"{name} A x", size, () => a.Apply(x, image));
        Measure(operation, $"{name} A'y", size, () => a.ApplyAdjoint(y, gradient));
    }

    private void Measure(NativeOperation operation, string name, string size, Action action)
    {
        Backend[] able = Array.FindAll(backends, backend => backend == Backend.Managed || Offers(backend, operation));
        Action[] runs = Array.ConvertAll<Backend, Action>(able, backend => () =>
            {
                using var scope = new ComputeScope(threads: 1, backend);
                action();
            });

        double[] times = Timing.FastestOfEach(rounds: 4, effort.Pick(quick: 0, full: SecondsForEach), runs);
        for (int k = 1; k < able.Length; k++)
            table.Row(
                Backend.VectorBits,
                name,
                size,
                Units.Milliseconds(times[0]),
                able[k].Name,
                new Multiple(times[0] / times[k])
            );
    }

    private static bool Offers(Backend backend, NativeOperation operation)
    {
        using var scope = new ComputeScope(threads: 1, backend);
        return Backend.IsNative(operation, work: 0);
    }
}
