namespace L1Native.Cli;

internal sealed class GenerateCommand : Verb
{
    private readonly Option columns,
        nonzeros,
        decibels,
        seed,
        rows,
        nu,
        lambdaRatio,
        output;

    public GenerateCommand()
        : base(
            "generate",
            "Write the paper's test problem: a sparse signal, seen through rows of a DCT with heavy-tailed noise.",
            "generate --columns 4096 --nonzeros 100 --decibels 40 --seed 1 --out problem.json"
        )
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

    public static int DefaultNonzeros(int columns) => Math.Max(1, columns / 40);

    public override int Run(ParseResult line, Session session)
    {
        int length = line.Integer(columns, least: 1) ?? throw columns.Missing();
        var file = new OutputFile(line.Text(output) ?? throw output.Missing());
        var problem = Problem.Generate(
            length,
            line.Integer(nonzeros) ?? DefaultNonzeros(length),
            line.Number(decibels) ?? 20,
            line.Integer(seed) ?? 0,
            line.Integer(rows),
            line.Number(nu) ?? 0.001,
            line.Number(lambdaRatio) ?? 0.01
        );
        ProblemFile.Save(problem, file);
        session.Note(
            $"Wrote {file.Path}: {problem.Operator.Rows:N0} rows of a DCT of length {length:N0}, with lambda {Words.Number(problem.Lambda)}."
        );
        return ExitCode.Success;
    }
}
