namespace L1Native.Cli.Tests;

/// <summary>
/// The flags and JSON fields that release 1.0.0 printed. Users' scripts rely on them, so never take one off these
/// lists.
/// </summary>
public sealed class ReleasedInterfaceTests : CommandTest
{
    /// <summary>The fourth row is an outlier, so that a robust fit has one to report.</summary>
    private const string Table = """
        x,y,label
        0,0,yes
        1,2.1,no
        2,3.9,no
        3,56,yes
        4,8.1,no
        5,9.9,no
        6,12,yes
        7,14.1,no
        8,15.9,no
        9,18,yes
        10,20.1,yes
        11,21.9,yes
        """;

    public static TheoryData<string, string> ReleasedFlags =>
        new()
        {
            {
                "fit",
                """
                    --target --target-file --weights --offset --ignore --categorical --loss --delta --nu --l1-ratio
                    --no-standardize --no-intercept --penalty --penalty-factors --starts --count --min-ratio --lambdas
                    --lambda --lambda-ratio --folds --fold-column --out --json --top --plot --trace --repeat --missing
                    --format --delimiter --decimal --encoding --header --no-header --index-base --float32 --solver
                    --tolerance --curvature-tolerance --first-phase-only --max-iterations --time-limit --threads --seed
                    --blas --start --beta --eta-bar --eta --theta-newton --theta-curvature --zeta --shift-exponent --tau-hat
                    --sigma --hessian-bound --mpi --checkpoint
                    """
            },
            {
                "path",
                """
                    --target --target-file --weights --offset --ignore --categorical --loss --delta --nu --l1-ratio
                    --no-standardize --no-intercept --penalty --penalty-factors --starts --count --min-ratio --lambdas --out
                    --json --top --plot --trace --repeat --missing --format --delimiter --decimal --encoding --header
                    --no-header --index-base --float32 --solver --tolerance --curvature-tolerance --first-phase-only
                    --max-iterations --time-limit --threads --seed --blas --beta --eta-bar --eta --theta-newton
                    --theta-curvature --zeta --shift-exponent --tau-hat --sigma --hessian-bound --mpi --checkpoint
                    """
            },
            {
                "predict",
                """
                    --out --json --missing --format --delimiter --decimal --encoding --header --no-header --index-base
                    --float32 --threads
                    """
            },
            {
                "solve",
                """
                    --operator --start --lambda --penalty-factors --out --json --top --plot --trace --repeat --solver
                    --tolerance --curvature-tolerance --first-phase-only --max-iterations --time-limit --threads --seed
                    --blas --beta --eta-bar --eta --theta-newton --theta-curvature --zeta --shift-exponent --tau-hat --sigma
                    --hessian-bound
                    """
            },
            { "generate", "--columns --nonzeros --decibels --seed --rows --nu --lambda-ratio --out" },
            {
                "compare",
                """
                    --columns --densities --memory-limit --repeat --json --plot --solver --tolerance --curvature-tolerance
                    --first-phase-only --max-iterations --time-limit --threads --seed --blas --beta --eta-bar --eta
                    --theta-newton --theta-curvature --zeta --shift-exponent --tau-hat --sigma --hessian-bound
                    """
            },
            { "info", "--blas --json" },
        };

    /// <summary>A dot leads into an object, or into the objects of an array.</summary>
    public static TheoryData<string, string> ReleasedFields =>
        new()
        {
            {
                "fit ~a.csv --ignore label --loss huber --folds 3 --count 5",
                """
                    status objective lambda nonzeros residual proximalResidual weakResidual tolerance certificate.kind
                    certificate.smallestEigenvalue iterations lambdaMax loss.kind loss.delta l1Ratio solver rows droppedRows
                    target labels features intercept coefficients explainedDeviance outliers.row outliers.line
                    crossValidation.status crossValidation.folds crossValidation.bestLambda
                    crossValidation.oneStandardErrorLambda crossValidation.points.lambda crossValidation.points.score
                    crossValidation.points.standardError crossValidation.points.nonzeros work.gradients work.hessianVectors
                    work.operatorProducts work.oracleCalls work.factorizations work.passes work.sweeps seconds
                    """
            },
            {
                "path ~a.csv --ignore label --loss student-t --count 2",
                """
                    status lambdaMax loss.kind loss.nu l1Ratio solver rows droppedRows target labels features points.status
                    points.objective points.lambda points.nonzeros points.residual points.proximalResidual
                    points.weakResidual points.tolerance points.certificate.kind points.certificate.smallestEigenvalue
                    points.iterations points.intercept points.indices points.values work.gradients work.hessianVectors
                    work.operatorProducts work.oracleCalls work.factorizations work.passes work.sweeps seconds
                    """
            },
            { "predict ~linear.json ~a.csv", "predictions" },
            { "predict ~logistic.json ~a.csv", "probabilities positiveLabel labels" },
            {
                "solve ~p.json",
                """
                    status objective lambda nonzeros residual proximalResidual weakResidual tolerance certificate.kind
                    certificate.smallestEigenvalue iterations loss.kind loss.nu solver operator rows coefficients
                    work.gradients work.hessianVectors work.operatorProducts work.oracleCalls work.factorizations
                    work.passes work.sweeps seconds
                    """
            },
            {
                "compare --columns 1024 --densities 0.01 --memory-limit 0 --repeat 1",
                """
                    status agree problems.name problems.rows problems.columns problems.loss.kind problems.loss.nu
                    problems.agree problems.runs.operator problems.runs.blas problems.runs.status problems.runs.objective
                    problems.runs.lambda problems.runs.nonzeros problems.runs.residual problems.runs.proximalResidual
                    problems.runs.weakResidual problems.runs.tolerance problems.runs.certificate.kind
                    problems.runs.certificate.smallestEigenvalue problems.runs.iterations problems.runs.objectiveGap
                    problems.runs.work.gradients problems.runs.work.hessianVectors problems.runs.work.operatorProducts
                    problems.runs.work.oracleCalls problems.runs.work.factorizations problems.runs.work.passes
                    problems.runs.work.sweeps problems.runs.seconds problems.runs.setupSeconds problems.runs.operatorBytes
                    problems.runs.allocatedBytes problems.skipped.operator problems.skipped.reason
                    """
            },
            {
                "info",
                """
                    version runtime platform vectorBits threads memoryBytes blas.name blas.description blasFound.name
                    blasFound.description
                    """
            },
        };

    [Theory, MemberData(nameof(ReleasedFlags))]
    public void ACommandStillOffersItsFlags(string command, string flags)
    {
        string help = Succeed($"{command} --help").Out;

        // Only a flag that starts a row counts, because examples and descriptions mention flags too.
        IEnumerable<string> rows = help.Split('\n').Where(line => line.StartsWith("  --", StringComparison.Ordinal));
        IEnumerable<string> offered = rows.Select(row => Words(row)[0]);

        Assert.Empty(Words(flags).Except(offered));
    }

    [Theory, MemberData(nameof(ReleasedFields))]
    public void ACommandStillPrintsItsFields(string command, string fields)
    {
        Write("a.csv", Table);
        Succeed("fit ~a.csv --ignore label --lambda 0.1 --out ~linear.json");
        Succeed("fit ~a.csv --ignore y --loss logistic --lambda 0.1 --out ~logistic.json");
        Succeed("generate --columns 64 --out ~p.json");

        IEnumerable<string> printed = FieldPaths(Json(command), prefix: "");

        Assert.Empty(Words(fields).Except(printed));
    }

    private static string[] Words(string text) => text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    private static List<string> FieldPaths(JsonElement json, string prefix)
    {
        List<string> paths = [];
        if (json.ValueKind == JsonValueKind.Array)
        {
            foreach (JsonElement item in json.EnumerateArray())
                paths.AddRange(FieldPaths(item, prefix));
        }
        else if (json.ValueKind == JsonValueKind.Object)
        {
            foreach (JsonProperty field in json.EnumerateObject())
            {
                paths.Add(prefix + field.Name);
                paths.AddRange(FieldPaths(field.Value, $"{prefix}{field.Name}."));
            }
        }

        return paths;
    }
}
