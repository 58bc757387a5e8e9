namespace L1Native.Cli;

internal sealed class GenerateCommand : Verb
{
    private const string Summary =
        "Write the paper's test problem: a sparse signal, seen through rows of a DCT with heavy-tailed noise.";

    private static readonly string[] ExampleLines =
    [
        "generate --columns 4096 --nonzeros 100 --decibels 40 --seed 1 --out problem.json",
    ];

    private readonly Option columns;
    private readonly Option nonzeros;
    private readonly Option decibels;
    private readonly Option seed;
    private readonly Option rows;
    private readonly Option nu;
    private readonly Option lambdaRatio;
    private readonly Option output;

    public GenerateCommand()
        : base("generate", Summary, ExampleLines)
    {
        OptionGroup group = Group("Options");
        columns = group.Value("--columns", "N", "The signal's length. Required.");
        nonzeros = group.Value("--nonzeros", "K", "Its entries that are not 0. Default: a fortieth of them.");
        decibels = group.Value("--decibels", "D", "Their dynamic range. Default: 20.");
        seed = group.Value("--seed", "S", "Fixes the rows, the signal and the noise. Default: 0.");
        rows = group.Value("--rows", "M", "Measurements. Default: an eighth of the columns.");
        nu = group.Value("--nu", "X", "The loss is log(1 + r^2 / nu). Default: 0.001.");
        lambdaRatio = group.Value(
            "--lambda-ratio",
            "R",
            "Lambda over the largest entry of the gradient at 0. Default: 0.01."
        );
        output = group.Value("--out", "PROBLEM.json", "The file to write. Required.");
    }

    public override int Run(ParseResult line, Session session)
    {
        int length = line.Integer(columns, least: 1) ?? throw columns.Missing();
        string path = line.Text(output) ?? throw output.Missing();
        var file = new OutputFile(path);

        Problem problem = Generate(line, length);
        ProblemFile.Save(problem, file);

        string shape = $"{problem.Operator.Rows:N0} rows of a DCT of length {length:N0}";
        session.Note($"Wrote {file.Path}: {shape}, with lambda {Words.Number(problem.Lambda)}.");
        return ExitCode.Success;
    }

    private Problem Generate(ParseResult line, int length) =>
        Problem.Generate(
            length,
            line.Integer(nonzeros) ?? PaperProblem.DefaultNonzeros(length),
            line.Number(decibels) ?? PaperProblem.DefaultDecibels,
            line.Integer(seed) ?? 0,
            line.Integer(rows),
            line.Number(nu) ?? PaperProblem.DefaultNu,
            line.Number(lambdaRatio) ?? PaperProblem.DefaultLambdaRatio
        );
}
