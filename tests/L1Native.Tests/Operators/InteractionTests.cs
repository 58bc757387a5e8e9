using L1Native.Tests.Distributed;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Operators;

/// <summary>Products that are never stored, against the same products written out by their definition.</summary>
public class InteractionTests
{
    /// <summary>
    /// Letters are single columns, s is three columns, and capitals are categories of 2, 3 and 40 levels.
    /// </summary>
    private static readonly Dictionary<string, string> Designs = new()
    {
        ["pairs"] = "a b c d e f g h i j k l " + AllPairs("abcdefghijkl"),
        ["mixed"] = "a b s P Q ab as abc sQ Pa PQ de df dg",
        ["sparse"] = "a b P Q R aR RQ sR PQR ab abQ",
    };

    public static TheoryData<string> Names => [.. Designs.Keys];

    public static TheoryData<string, string> Jobs
    {
        get
        {
            string[] jobs =
            [
                .. "squared logistic poisson gamma huber student-t tukey multinomial cox".Split(' '),
                .. "folds weights groups bounds mcp relaxed net raw pgn2cm".Split(' '),
            ];
            var all = new TheoryData<string, string>();
            foreach (string design in Designs.Keys)
                Array.ForEach(jobs, job => all.Add(design, job));
            return all;
        }
    }

    [Theory, MemberData(nameof(Names))]
    public void ProductsAndCopiesFollowTheDefinition(string design)
    {
        foreach (int rows in (int[])[1, 7, 2100])
        {
            var table = new Factors(rows);
            InteractionOperator products = table.Products(design);
            Matrix<double> expected = table.Written(design);
            int[] some = [.. Enumerable.Range(0, expected.ColumnCount).Where(j => j % 7 == 1).Reverse()];
            double[] centres = [.. some.Select(j => 0.1 * j)];
            Matrix<double> chosen = Matrix<double>.Build.Dense(rows, some.Length, (i, k) =>
                expected[i, some[k]] - centres[k]
            );

            AssertSame(expected, products);
            AssertSame(expected, SparseOperator.CopyOf(products));
            AssertSame(chosen, products.Restricted(some).Centered(centres));
            Assert.Equal(design == "sparse", products.StoredEntries < (long)rows * products.Columns);
        }
    }

    [Theory, MemberData(nameof(Jobs))]
    public void AFitIsThatOfTheStoredMatrix(string design, string job)
    {
        var table = new Factors(rows: 1200);
        Matrix<double> written = table.Written(design);
        (double[] y, FitOptions options) = Job(job, table, written.ColumnCount);

        FitResult expected = Lasso.Fit(written.ToArray(), y, options);
        FitResult actual = Lasso.Fit(table.Products(design), y, options);

        Assert.Equal(SolveStatus.Converged, actual.Status);
        Assert.InRange(actual.Nonzeros, 2, int.MaxValue);
        Assert.Equal(1, actual.Lambda / expected.Lambda, 1e-6);
        Assert.Equal(1, actual.Objective / expected.Objective, 1e-5);
        Assert.Equal(expected.ColumnDeviations.ToArray(), actual.ColumnDeviations.ToArray(), IsNear);
    }

    [Theory, MemberData(nameof(Names))]
    public void APathIsThatOfTheStoredMatrix(string design)
    {
        var table = new Factors(rows: 3000);
        var options = new FitOptions { PathCount = 40, MinRatio = 0.003 };

        PathResult expected = Lasso.Path(table.Written(design).ToArray(), table.Signal, options);
        PathResult actual = Lasso.Path(table.Products(design), table.Signal, options);

        Assert.Equal(
            expected.Points.Select(point => point.Objective),
            actual.Points.Select(point => point.Objective),
            (a, b) => Math.Abs(a / b - 1) < 1e-6
        );
    }

    [Theory, MemberData(nameof(Names))]
    public void RanksFindTheFitOfAllRows(string design)
    {
        var table = new Factors(rows: 400);
        var options = new FitOptions
        {
            Folds = 3,
            PathCount = 15,
            Threads = 1,
        };
        Range[] shards = [0..150, 150..150, 150..];

        FitResult whole = Lasso.Fit(table.Products(design), table.Signal, options);
        FitResult[] parts = ThreadRanks.Run(shards.Length, ranks =>
            Lasso.Fit(
                table.Products(design, shards[ranks.Rank]),
                table.Signal[shards[ranks.Rank]],
                options with
                {
                    Reducer = ranks,
                }
            )
        );

        Assert.All(parts, part => Assert.Equal(1, part.Objective / whole.Objective, 1e-5));
    }

    [Fact]
    public void ColumnsFarFromZeroKeepTheirDeviations()
    {
        double[] far = [1e9 + 1, 1e9 - 1, 1e9 + 1, 1e9 - 1];
        var factor = InteractionFactor.OfNumbers([far, (double[])[0.1, 0.1, 0.1, 0.1]], centres: [1e9, 0]);
        var products = new InteractionOperator([
            [factor],
            [factor, factor],
        ]);

        FitResult fit = Lasso.Fit(products, (double[])[1, 2, 3, 5], new() { LambdaRatio = 0.5 });

        Assert.Equal([1, 0, 0, 0.1, 0.1, 0], fit.ColumnDeviations.ToArray(), (a, b) => a == 0 ? b == 0 : IsNear(a, b));
    }

    [Fact]
    public void NearlyDependentForcedProductsAreResolved()
    {
        double[] years = [.. Enumerable.Range(0, 60).Select(row => 2000.0 + row / 3)];
        double[] y = [.. years.Select((year, row) => Math.Pow(year - 2010, 3) + row % 2)];
        var year = InteractionFactor.OfNumbers([years]);
        var parity = InteractionFactor.OfCategory([.. Enumerable.Range(0, 60).Select(row => row % 2)], count: 2);
        var products = new InteractionOperator([
            [year],
            [year, year],
            [year, year, year],
            [parity],
        ]);

        FitResult fit = Lasso.Fit(products, y, new() { Lambda = 1e-3, PenaltyFactors = (double[])[0, 0, 0, 1, 1] });

        Assert.Equal(1, fit.Model.Coefficients[2], 1e-4);
    }

    [Theory, MemberData(nameof(Names))]
    public void ACheckpointKnowsProductsForTheMatrixTheyStandFor(string design)
    {
        var table = new Factors(rows: 50);
        string file = Path.Join(Directory.CreateTempSubdirectory("l1native-").FullName, "path.json");
        var options = new FitOptions { PathCount = 5, Checkpoint = file };
        Lasso.Path(table.Written(design).ToArray(), table.Signal, options);

        Assert.Equal(5, Lasso.Path(table.Products(design), table.Signal, options).Points.Count);
        Assert.Throws<ArgumentException>(() =>
            Lasso.Path(new Factors(rows: 50, seed: 2).Products(design), table.Signal, options)
        );
        Directory.Delete(Path.GetDirectoryName(file)!, recursive: true);
    }

    [Fact]
    public void AWideProblemIsSolvedAsItStands()
    {
        var table = new Factors(rows: 30);
        SolveResult Solve(ILinearOperator matrix) =>
            L1Solver.Minimize(
                new Problem(matrix, table.Signal, Loss.Squared, 1e-5),
                new() { Start = Enumerable.Repeat(1.0, matrix.Columns).ToArray() }
            );

        Assert.Equal(
            1,
            Solve(table.Products("pairs")).Objective
                / Solve(DenseOperator.FromArray(table.Written("pairs").ToArray())).Objective,
            1e-5
        );
    }

    [Fact]
    public void AFitAllocatesFarLessThanThePairsWouldTake()
    {
        var random = new Random(1);
        double[][] columns =
        [
            .. Enumerable
                .Range(0, 120)
                .Select(_ => Enumerable.Range(0, 4000).Select(_ => random.NextDouble() - 0.5).ToArray()),
        ];
        InteractionFactor[] factors = Array.ConvertAll(columns, column => InteractionFactor.OfNumbers([column]));
        var pairs = new InteractionOperator(
            factors.SelectMany((first, k) => factors[(k + 1)..].Select(second => new[] { first, second }))
        );
        double[] y = [.. columns[0].Zip(columns[5], (a, b) => a * b + 0.1 * random.NextDouble())];

        long before = GC.GetAllocatedBytesForCurrentThread();
        FitResult fit = Lasso.Fit(pairs, y, new() { LambdaRatio = 0.1, Threads = 1 });

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, sizeof(double) * pairs.StoredEntries / 10);
        Assert.Equal((1, 0.9), (fit.Nonzeros, Math.Round(fit.Model.Coefficients[4], 1)));
    }

    [Fact]
    public void BadFactorsAndTermsAreRefused()
    {
        var two = InteractionFactor.OfNumbers([new double[2]]);
        var many = InteractionFactor.OfCategory([0, -1], count: 70_000);
        void Refused(Func<object> make, string words) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(make).Message);

        Refused(() => InteractionFactor.OfNumbers([]), "at least one column");
        Refused(() => InteractionFactor.OfNumbers([new double[2], new double[3]]), "expected 2 entries");
        Refused(() => InteractionFactor.OfNumbers([new double[2]], [1, 2]), "centres");
        Refused(() => InteractionFactor.OfCategory([0, 2], count: 2), "entry 2");
        Refused(() => new InteractionOperator([]), "no terms");
        Refused(
            () =>
                new InteractionOperator([
                    [],
                ]),
            "at least one factor"
        );
        Refused(
            () =>
                new InteractionOperator([
                    [two, InteractionFactor.OfNumbers([new double[3]])],
                ]),
            "expected 2 entries"
        );
        Refused(
            () =>
                new InteractionOperator([
                    [many, many],
                ]),
            "more columns"
        );
        var gap = InteractionFactor.OfNumbers([(double[])[1, double.NaN]]);
        Refused(
            () =>
                Lasso.Fit(
                    new InteractionOperator([
                        [two, gap],
                    ]),
                    new double[2],
                    new() { Lambda = 1 }
                ),
            "row 2, column 1"
        );
    }

    private static string AllPairs(string letters) =>
        string.Join(' ', letters.SelectMany((first, k) => letters[(k + 1)..].Select(second => $"{first}{second}")));

    private static bool IsNear(double a, double b) => Math.Abs(a - b) <= 1e-10 * Math.Max(1, Math.Abs(a));

    private static void AssertSame(Matrix<double> expected, ILinearOperator actual)
    {
        Vector<double> x = Vector<double>.Build.Dense(expected.ColumnCount, j => j % 3 == 0 ? 0 : Math.Sin(j));
        Vector<double> y = Vector<double>.Build.Dense(expected.RowCount, i => Math.Cos(i));
        double[] product = new double[y.Count];
        double[] adjoint = new double[x.Count];
        actual.Apply(x.ToArray(), product);
        actual.ApplyAdjoint(y.ToArray(), adjoint);

        Assert.Equal(expected * x, product, IsNear);
        Assert.Equal(expected.TransposeThisAndMultiply(y), adjoint, IsNear);
    }

    private static (double[] Y, FitOptions Options) Job(string job, Factors table, int columns)
    {
        double[] z = table.Signal;
        var plain = new FitOptions { LambdaRatio = 0.1 };
        return job switch
        {
            "folds" => (
                z,
                new()
                {
                    Folds = 4,
                    PathCount = 12,
                    MinRatio = 0.01,
                }
            ),
            "weights" => (z, plain with { Weights = z.Select((_, row) => row % 4 * 1.0).ToArray() }),
            "groups" => (z, plain with { Groups = Enumerable.Range(0, columns).Select(j => j / 3).ToArray() }),
            "bounds" => (z, plain with { LowerBounds = new double[1] }),
            "mcp" => (z, plain with { Shape = PenaltyShape.Mcp, Concavity = 20 }),
            "relaxed" => (z, plain with { Relax = 0 }),
            "net" => (z, plain with { L1Ratio = 0.5, Intercept = false }),
            "raw" => (z, plain with { Standardize = false, LambdaRatio = 0.02 }),
            "pgn2cm" => (z, plain with { Method = Method.Pgn2cm }),
            "logistic" => ([.. z.Select(value => value > 3 ? 1.0 : 0)], plain with { Loss = Loss.Logistic }),
            "multinomial" => (
                [.. z.Select(value => Math.Clamp(Math.Floor(value), 1, 3))],
                plain with
                {
                    Loss = Loss.Multinomial,
                }
            ),
            "cox" => (
                [.. z.Select(Math.Exp)],
                plain with
                {
                    Loss = Loss.FromName(job),
                    Events = z.Select((_, row) => row % 5 > 0 ? 1.0 : 0).ToArray(),
                }
            ),
            "poisson" or "gamma" => (
                [.. z.Select(value => Math.Exp(value / 3))],
                plain with
                {
                    Loss = Loss.FromName(job),
                }
            ),
            "student-t" => (z, new() { Loss = Loss.StudentT(nu: 4), Lambda = 0.02 }),
            "tukey" => (z, new() { Loss = Loss.Tukey(delta: 5), Lambda = 0.05 }),
            _ => (z, plain with { Loss = Loss.FromName(job) }),
        };
    }

    private sealed class Factors
    {
        private const double Centre = 1.5;

        private readonly Dictionary<char, double[][]> numbers = [];
        private readonly Dictionary<char, (int[] Levels, int Count)> categories = [];

        public Factors(int rows, int seed = 1)
        {
            var random = new Random(seed);
            double[] Column() => [.. Enumerable.Range(0, rows).Select(_ => 3 * random.NextDouble())];
            foreach (char name in "abcdefghijkls")
                numbers[name] = name == 's' ? [Column(), Column(), Column()] : [Column()];
            foreach ((char name, int count) in new[] { ('P', 2), ('Q', 3), ('R', 40) })
                categories[name] = ([.. Enumerable.Range(0, rows).Select(_ => random.Next(-1, count))], count);

            (double[] a, double[] b) = (numbers['a'][0], numbers['b'][0]);
            Signal =
            [
                .. a.Select(
                    (_, row) => a[row] * b[row] + (categories['Q'].Levels[row] == 1 ? a[row] : 0) + random.NextDouble()
                ),
            ];
        }

        public double[] Signal { get; }

        public InteractionOperator Products(string design, Range? rows = null)
        {
            var factors = new Dictionary<char, InteractionFactor>();
            foreach ((char name, double[][] columns) in numbers)
                factors[name] = InteractionFactor.OfNumbers(
                    [.. columns.Select(column => column[rows ?? ..])],
                    [.. columns.Select(_ => Centre)]
                );
            foreach ((char name, (int[] levels, int count)) in categories)
                factors[name] = InteractionFactor.OfCategory(levels[rows ?? ..], count);
            return new InteractionOperator(
                Designs[design].Split(' ').Select(term => term.Select(name => factors[name]).ToArray())
            );
        }

        public Matrix<double> Written(string design) =>
            Matrix<double>.Build.DenseOfColumnArrays(Designs[design].Split(' ').SelectMany(ColumnsOf));

        private IEnumerable<double[]> ColumnsOf(string term)
        {
            double centre = term.Length > 1 ? Centre : 0;
            double[][] Own(char name) =>
                categories.TryGetValue(name, out var category)
                    ?
                    [
                        .. Enumerable
                            .Range(0, category.Count)
                            .Select(k => Array.ConvertAll(category.Levels, level => level == k ? 1.0 : 0)),
                    ]
                    : Array.ConvertAll(numbers[name], column => Array.ConvertAll(column, value => value - centre));

            return term.OrderBy(char.IsUpper)
                .Select(Own)
                .Aggregate(
                    (left, right) => [.. left.SelectMany(_ => right, (u, v) => u.Zip(v, (p, q) => p * q).ToArray())]
                );
        }
    }
}
