namespace L1Native.IO.Tests;

public class FormulaTests
{
    private const string Numbers = "a,b,c,d,y\n1,2,4,1,1\n2,6,1,3,2\n6,1,1,2,3\n";
    private const string Mixed = "a,k,w,y\n1,u,1,2\n2,v,1,4\n6,u,2,8\n";

    private static readonly string Skewed =
        "x,y\n" + string.Concat("1 2 4 4.5 7 11 12 20 21 35".Split(' ').Select(x => $"{x},1\n"));

    /// <summary>The terms are those that R's terms() gives.</summary>
    [Theory]
    [InlineData("y ~ .", "a b c d")]
    [InlineData("y ~ . - b + log(b)", "a c d log(b)")]
    [InlineData("y~a*b*c", "a b c a:b a:c b:c a:b:c")]
    [InlineData("y ~ (a + b + c)^2 - a:b + d*c", "a b c d a:c b:c c:d")]
    [InlineData("y ~ b:a + (a + c):(b + d) + a", "a b:a a:d b:c c:d")]
    [InlineData("y ~ (a + b + c + d)^3 - (a + b + c + d)^2", "a:b:c a:b:d a:c:d b:c:d")]
    [InlineData("y ~ (. - d)^2", "a b c a:b a:c b:c")]
    [InlineData("y ~ 1 + a + A + a:a - b + `a`", "a")]
    [InlineData("~ . + sqrt(log1p(c))", "a b c d sqrt(log1p(c))")]
    [InlineData("a ~ .", "b c d y")]
    public void TermsAreExpandedAsInR(string formula, string terms) =>
        Assert.Equal(terms.Split(' '), Fit(Numbers, formula).Schema.Terms.Select(term => term.Name));

    [Fact]
    public void NumbersAreCentredOnlyInProductsAndUnderTheWeights()
    {
        DataSet data = Fit(Mixed, "y ~ k * a", new() { Weights = "w" });

        Assert.Equal(["k=u", "k=v", "a", "k=u:a", "k=v:a"], data.Schema.FeatureNames);
        Holds(data, "1 0 1 -2.75 0; 0 1 2 0 -1.75; 1 0 6 2.25 0", 2, 4, 8);
        Holds(Predict("k,a\nv,4.75\nnew,5\n", ModelOf(data).Schema), "0 1 4.75 0 1; 0 0 5 0 0");
    }

    [Fact]
    public void EveryNameOfAProductSaysWhatItsColumnHolds()
    {
        string table = "k,x,g,z,y\n" + Lines(24, i => $"{"uv"[i % 2]},{i * i % 11},{"pqr"[i % 3]},{i % 5},1");
        DataSet factors = Fit(table, "y ~ k + poly(x, 2) + g + poly(z, 3)");
        DataSet products = Fit(table, "y ~ k:poly(x, 2):g:poly(z, 3)");

        foreach ((double[] alone, double[] multiplied) in RowsOf(factors).Zip(RowsOf(products)))
        {
            double Product(string name) =>
                name.Split(':')
                    .Aggregate(1.0, (sum, part) => sum * alone[factors.Schema.FeatureNames.ToList().IndexOf(part)]);
            Assert.Equal(products.Schema.FeatureNames.Select(Product), multiplied, IsNear);
        }
    }

    /// <summary>The values are R's, from predict on ns, and on poly times the root of the number of rows.</summary>
    [Theory]
    [InlineData("spline(x, 1)", "-0.0943274971 0 0.0943274971 0.4480556114 0.8017837257 1.15551184")]
    [InlineData(
        "spline(x, 2)",
        "-0.2289879898 0 0.2224529568 0.5650474041 0.2799644995 -0.1111555992 "
            + "0.1297598609 0 -0.1221351069 -0.0065623073 0.8413534503 1.8129881729"
    )]
    [InlineData(
        "spline(x, 4)",
        "0 0 0.1470981304 0.247311631 0 0 "
            + "0.3327949011 0 -0.2172474037 0.5371967363 -0.1570717839 -1.2604832978 "
            + "-0.841775338 0 0.5503195279 0.2135525648 0.3972992182 0.5412224591 "
            + "0.508980437 0 -0.3327513424 0.001939068 0.7597725657 1.7192608387"
    )]
    [InlineData(
        "poly(x, 3)",
        "-1.4459220901 -1.053807625 -0.6616931599 0.8087360843 2.2791653285 3.7495945727 "
            + "2.5063450348 1.1569779382 0.1085048017 -1.1434326273 1.8359512585 9.0466564589 "
            + "-5.3673983631 -1.3436667733 0.6996579581 -1.2005303898 0.6489760876 31.1948876043"
    )]
    [InlineData(
        "spline(x, 3)",
        "0.2814665667 0 -0.1832521056 0.4465433278 -0.1623278954 -1.0370241814 "
            + "-0.6547157096 0 0.5396011111 0.3794945927 0.3775888002 0.4556866829 "
            + "0.3732491429 0 -0.3076128493 0.0324585786 0.7847390952 1.5813374986"
    )]
    public void SplinesAndPolynomialsAreThoseOfR(string term, string columns)
    {
        double[][] rows = RowsOf(Predict("x\n-3\n1\n5\n20\n35\n50\n", ModelOf(Fit(Skewed, $"y ~ {term}")).Schema));

        IEnumerable<double> actual = Enumerable.Range(0, rows[0].Length).SelectMany(k => rows.Select(row => row[k]));
        Assert.Equal(columns.Split(' ').Select(Number), actual, IsNear);
    }

    /// <summary>A model stores only the knots, so its splines must not turn on how another machine rounds.</summary>
    [Fact]
    public void SplinesFollowTheirKnotsWithoutJumps()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            double[] knots = [.. Enumerable.Range(0, 2 + trial % 6).Select(k => k + 0.9 * random.NextDouble())];
            double[] before = new double[knots.Length - 1];
            double[] after = new double[knots.Length - 1];
            new NaturalSplines(knots).Evaluate(1.5, before);
            new NaturalSplines([.. knots.Select(knot => knot + 1e-13 * random.NextDouble())]).Evaluate(1.5, after);
            Assert.Equal(before, after, IsNear);
        }
    }

    [Fact]
    public void AProductWithoutItsColumnsGetsANote()
    {
        Noted(Fit(Mixed, "y ~ a:k"), "'a:k' is 0 wherever one of its numbers is at its mean");
        Assert.DoesNotContain(Fit(Mixed, "y ~ k + k:a + k:category(w)").Notes, note => note.Contains("centred"));
    }

    [Fact]
    public void BinsLieBetweenQuantilesAndHoldTheirUpperEnds()
    {
        DataSchema schema = ModelOf(Fit(Skewed, "y ~ bins(x, 4)")).Schema;

        Assert.Equal(
            ["(-inf,4.125]", "(4.125,9]", "(9,18]", "(18,inf)"],
            schema.FeatureNames.Select(name => name.Split('=')[1])
        );
        Holds(Predict("x\n-5\n9\n9.1\n99\n", schema), "1 0 0 0; 0 1 0 0; 0 0 1 0; 0 0 0 1");
    }

    [Theory]
    [InlineData("spline(x, 4)", "0 0 0 0 0 0 0 1 5", 1, "only 1 feature")]
    [InlineData("poly(x, 5)", "19000 19001 19002 19000 19002", 2, "only 2 features")]
    [InlineData("bins(x, 4)", "0 0 0 0 0 0 0 1 5", 2, "only 2 features")]
    [InlineData("bins(x, 4)", "9 9 9 9 9 9 9 1 5", 2, "only 2 features")]
    [InlineData("spline(x)", "0.1 0.1 0.1", 1, "no effect")]
    [InlineData("poly(x, 2)", "0.1 0.1 0.1", 1, "no effect")]
    [InlineData("bins(x, 2)", "0.1 0.1 0.1", 1, "no effect")]
    public void TiedValuesLeaveFewerFeatures(string term, string values, int features, string note)
    {
        string table = "x,y\n" + string.Concat(values.Split(' ').Select(x => $"{x},1\n"));
        DataSet data = Fit(table, $"y ~ {term}");

        Assert.Equal(features, data.Features.Columns);
        Noted(data, note);
        Assert.Equal(RowsOf(data), RowsOf(Predict(table, ModelOf(data).Schema)));
    }

    [Fact]
    public void NothingIsLearntFromTheTargetOrFromRowsWithoutWeight()
    {
        const string Formula = "y ~ spline(x, 3) * poly(x, 2) + bins(x, 3)";
        string Learnt(Func<int, int> target, string more)
        {
            var file = new MemoryStream();
            string table = "x,w,y\n" + Lines(20, i => $"{i * i},1,{target(i)}") + more;
            ModelOf(Fit(table, Formula, new() { Weights = "w" })).Save(file);
            return Encoding.UTF8.GetString(file.ToArray());
        }

        Assert.Equal(Learnt(i => i, more: ""), Learnt(i => -i * i, more: "1000,0,1\n"));
    }

    [Fact]
    public void ACategoryKeepsItsSpellingUnlessItsNumbersAreNeeded()
    {
        const string Codes = "z,y\n007,1\n7,2\n10,3\n";

        Assert.Equal(3, Fit(Codes, "y ~ category(z)").Features.Columns);
        DataSet both = Fit(Codes, "y ~ z + category(z)");
        Assert.Equal(["z", "category(z)=7", "category(z)=10"], both.Schema.FeatureNames);

        DataSet rows = Predict("z\n10\n8\n", ModelOf(both).Schema);
        Holds(rows, "10 0 1; 8 0 0");
        Noted(rows, "In 'category(z)', the model has never seen '8' (1 row, from line 3)");
    }

    [Fact]
    public void AGapTakesItsColumnsMeanAndNoLevel()
    {
        DataSet data = Fit(
            "a,k,y\n1,u,1\n,,2\n7,u,3\n",
            "y ~ sqrt(a) + bins(a, 2) + k",
            new() { Missing = MissingValues.Impute }
        );

        Assert.Equal(["k=(missing)", "k=u", "a=(missing)"], data.Schema.FeatureNames.Skip(3));
        Assert.Equal([2, 0, 0, 1, 0, 1], RowsOf(data)[1]);
        Assert.Equal(RowsOf(data)[1], RowsOf(Predict("a,k\nNA,\n", ModelOf(data).Schema))[0]);
        Noted(data, "Filled in 1 missing number with the training mean, in 'a'");
    }

    [Fact]
    public void ColumnsOutsideTheFormulaMayHoldAnything()
    {
        DataSet data = Fit("id,a,note,y\nA1,1,,1\nA2,,x,2\nA3,3,,3\n", "y ~ a", new() { Missing = MissingValues.Drop });

        Holds(data, "1; 3", 1, 3);
        Assert.Equal(["a"], data.Schema.Columns.Select(column => column.Name));
    }

    [Fact]
    public void APredictionNeedsOnlyWhatTheKeptFeaturesUse()
    {
        DataSchema schema = Fit(Numbers, "y ~ log(a) + a:b + category(c) + spline(d, 2)").Schema;
        double[] coefficients = [.. schema.FeatureNames.Select(name => name == "a:b" ? 2.0 : 0)];
        var saved = new SavedModel(new RegressionModel(Loss.Squared, 1, coefficients, 0), schema);
        DataSet Rows(string text) => saved.ReadRows(new MemoryStream(Encoding.UTF8.GetBytes(text)), "new.csv");

        Assert.Equal([1 + 2 * (-1 - 3) * (5 - 3)], saved.Predict(Rows("b,a\n5,-1\n")));
        Refused(() => Rows("a,c,d\n1,2,3\n"), "needs the column 'b'");
        Refused(() => saved.ReadRows(Fixture("y.npy")), "must be a table");
    }

    [Theory]
    [InlineData("log", 2.0794415416798357, -3, 0.049787068367863944)]
    [InlineData("log1p", 2.1972245773362196, -3, -0.950212931632136)]
    [InlineData("sqrt", 2.8284271247461903, -3, 0)]
    public void ATargetComesBackInItsOwnUnits(string function, double ofEight, double low, double undone)
    {
        DataSet data = Fit(Mixed, $"{function}(y) ~ a");
        double PredictionAt(double z) =>
            new SavedModel(new RegressionModel(Loss.Squared, z, [0], 0), ModelOf(data).Schema).Predict(data)[0];

        Assert.Equal(function, data.Schema.TargetFunction);
        Assert.Equal([ofEight, 8, undone], [data.Target.Span[2], PredictionAt(ofEight), PredictionAt(low)], IsNear);
        Assert.Equal(
            [8],
            ModelOf(data).ReadRows(new MemoryStream("a,y\n1,8\n"u8.ToArray()), "new.csv").Target.ToArray()
        );
    }

    [Fact]
    public void ManyLevelsStaySparseAndProductsAreNotStored()
    {
        string table = "k,a,y\n" + Lines(300, i => $"k{i % 100},{i},1");

        Assert.IsType<DenseOperator>(Fit(table, "y ~ spline(a)").Features);
        Assert.Equal(300 * 6, Assert.IsType<SparseOperator>(Fit(table, "y ~ k + spline(a)").Features).StoredEntries);
        Assert.Equal(300 * 3, Assert.IsType<InteractionOperator>(Fit(table, "y ~ k * a").Features).StoredEntries);
    }

    [Fact]
    public void TermsAreFoundHoweverTheyAreWritten()
    {
        DataSchema schema = Fit("x 1,k,y\n" + Lines(9, i => $"{i},{"uv"[i % 2]},1"), "y ~ spline(`x 1`) * k").Schema;

        Assert.Equal(0..5, schema.FindTerm("spline(`x 1`,5)")!.Features);
        Assert.Equal(0..5, schema.FindTerm("spline(x 1, 5)")!.Features);
        Assert.Equal(7..17, schema.FindTerm("K : spline(`x 1`)")!.Features);
        Assert.All(["x 1", "spline(`x 1`, 4)", "k + k", "", "("], name => Assert.Null(schema.FindTerm(name)));
        Assert.Equal(1..3, Read(Mixed).Schema.FindTerm("K")!.Features);
    }

    [Fact]
    public void ACurveIsItsTermsPartOfThePrediction()
    {
        DataSchema schema = Fit("x,k,y\n" + Lines(11, i => $"{i},{"uv"[i % 2]},1"), "y ~ spline(x, 3):k").Schema;
        double[] coefficients = [0, 1, 0, -2, 0, 3];
        var saved = new SavedModel(new RegressionModel(Loss.Squared, 0, coefficients, 0), schema);

        (string name, double[] x, double[] y) = Assert.Single(schema.Terms[0].Curves(coefficients));

        Assert.Equal(("x", "k=v", 0, 10), (schema.Terms[0].Argument, name, x[0], x[^1]));
        Assert.Equal(saved.Predict(Predict("x,k\n" + Lines(x.Length, i => $"{x[i]},v"), schema)), y, IsNear);
    }

    [Theory]
    [InlineData("a + b", "character 1: a formula is the target, a ~")]
    [InlineData("y + a ~ b", "character 3: expected a ~")]
    [InlineData("y ~ a +", "character 8: expected a column's name, but the formula ends")]
    [InlineData("y ~ (a + b", "character 11: expected an operator or a )")]
    [InlineData("y ~ floor area", "character 11: expected an operator, but found 'area'. A name with spaces")]
    [InlineData("y ~ `a", "character 5: this backtick is never closed")]
    [InlineData("y ~ a + splin(b)", "character 9: there is no function 'splin'. The nearest is 'spline'")]
    [InlineData("y ~ factor(a)", "Use category(x)")]
    [InlineData("y ~ a^2", "character 6: ^ multiplies")]
    [InlineData("y ~ log(a + 1)", "A formula does no arithmetic")]
    [InlineData("y ~ a / b", "write a + a:b")]
    [InlineData("y ~ a - 1", "character 7: a formula cannot remove the intercept. Use --no-intercept")]
    [InlineData("y ~ 0 + a", "--no-intercept")]
    [InlineData("y ~ poly(a)", "a comma and a number")]
    [InlineData(
        "y ~ spline(a, 2.5)",
        "character 15: the second argument of spline must be a whole number from 1 to 100"
    )]
    [InlineData("y ~ .^9", "from 1 to 8")]
    [InlineData("y ~ log(spline(a))", "cannot stand inside log")]
    [InlineData("y ~ month(log(a))", "takes a column of dates")]
    [InlineData("spline(y) ~ a", "only one of log, log1p and sqrt")]
    public void AMistakeGetsItsPosition(string formula, string words) =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => Fit(Numbers, formula)).Message);

    [Theory]
    [InlineData("y ~ k + agee", "character 9, 'agee' matches no single column. The nearest is 'age'.")]
    [InlineData("y ~ floor", "The nearest is 'floor-area', which goes in backticks")]
    [InlineData("yy ~ .", "character 1, 'yy'")]
    [InlineData("y ~ age + log(y)", "character 15, 'y' is the target")]
    [InlineData("y ~ age - age", "leaves no terms")]
    [InlineData("y ~ age + days(age)", "'age' is read as dates")]
    [InlineData(
        "y ~ log(age)",
        "line 4, column 'age': log(age) needs a value above 0, but gets 0. log1p and sqrt allow 0."
    )]
    [InlineData(
        "y ~ sqrt(log(`floor-area`))",
        "line 3, column 'floor-area': sqrt(log(floor-area)) needs a value of 0 or more"
    )]
    [InlineData("log1p(y) ~ age", "line 2, column 'y': log1p(y) needs a value above -1, but gets -1")]
    [InlineData("y ~ log(k)", "line 2, column 'k': 'u' is not a number")]
    public void AFormulaThatDoesNotSuitTheTableIsRefused(string formula, string words) =>
        Refused(() => Fit("age,floor-area,k,y\n3,1,u,-1\n2,0.5,v,2\n0,2,u,3\n", formula), words);

    [Fact]
    public void OptionsMustAgreeWithTheFormula()
    {
        Refused(() => Fit(Mixed, "y ~ a + w", new() { Weights = "w" }), "'w' is given to --weights");
        Refused(() => Fit(Mixed, "y ~ log(a)", new() { Categorical = ["a"] }), "given to --categorical");
        Refused(() => Fit(Mixed, "y ~ a", new() { Target = "w" }), "--target names 'w'");
        Refused(() => Read("1 1:2\n", new() { Formula = "~ ." }, "a.svm"), "--formula names a column");
        Assert.Throws<ArgumentException>(() => Fit(Mixed, "log(y) ~ a", new() { TargetIsLabels = true }));
        Assert.Throws<ArgumentException>(() => Fit(Mixed, "y ~ a", new() { TargetFile = "y.txt" }));

        Assert.Equal(3, Fit(Mixed, "y ~ . - w", new() { Weights = "w", Target = "y" }).Features.Columns);
        Assert.Equal([0, 0], Fit("a,w,y\n1,0,0\n2,1,1\n", "log(y) ~ a", new() { Weights = "w" }).Target.ToArray());
        Holds(Fit("a,y\n0.1,1\n", "y ~ a", new() { SinglePrecision = true }), "0.1", 1);
    }

    [Fact]
    public void AFormulaHasLimits()
    {
        string wide =
            $"{string.Join(',', Enumerable.Range(0, 5000).Select(k => $"x{k}"))}\n{string.Join(',', new int[5000])}\n";
        string levels = "a,b,y\n" + Lines(3000, i => $"{i},{i},1");
        string Mistake(string formula) => Assert.Throws<ArgumentException>(() => Fit(Numbers, formula)).Message;

        Assert.Contains("limit on its length", Mistake("y ~ a" + new string(' ', 100_000)));
        Assert.Contains("nested more than 32 deep", Mistake("y ~ " + new string('(', 50_000)));
        Assert.Single(Fit(Numbers, "y ~ a" + string.Concat(Enumerable.Repeat("+a:a", 20_000))).Schema.Terms);
        Refused(() => Fit(wide, "x0 ~ .^2"), "too many terms");
        Refused(() => Fit(wide, "x0 ~ x1:x2:x3:x4:x5:x6:x7:x8:x9"), "more than 8 factors");
        Refused(() => Fit(levels, "y ~ category(a):category(b)"), "makes 9000000 features, and the limit is 5000000");
    }

    [Fact]
    public void OnlyAModelWithAFormulaHasTheNewVersion()
    {
        static string FileOf(DataSet data)
        {
            var file = new MemoryStream();
            ModelOf(data).Save(file);
            return Encoding.UTF8.GetString(file.ToArray());
        }

        Assert.Contains("\"version\": 3", FileOf(Fit(Mixed, "y ~ a")));
        Assert.Contains("\"version\": 2", FileOf(Read(Mixed, new() { Missing = MissingValues.Impute })));
        Assert.Contains("\"version\": 1", FileOf(Read(Mixed)));
    }

    internal static DataSet Fit(string table, string formula, ReadOptions? options = null) =>
        Read(table, (options ?? new()) with { Formula = formula });

    private static bool IsNear(double a, double b) => Math.Abs(a - b) < 1e-9;
}
