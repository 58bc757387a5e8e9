namespace L1Native.Cli;

/// <summary>The parameters of the paper's methods, under the paper's names.</summary>
internal sealed class PaperArguments(OptionGroup group)
{
    private readonly Option beta = group.Value(
        "--beta",
        "X",
        "A proximal step shrinks by this. Default: 2.75 for pgn2cm, else 3."
    );

    private readonly Option etaBar = group.Value(
        "--eta-bar",
        "X",
        "Sufficient decrease of a proximal step. Default: 0.475."
    );

    private readonly Option eta = group.Value(
        "--eta",
        "X",
        "Sufficient decrease of a Newton or curvature step. Default: 1e-4."
    );

    private readonly Option thetaNewton = group.Value(
        "--theta-newton",
        "X",
        "Backtracking factor of a Newton-CG step. Default: 0.75."
    );

    private readonly Option thetaCurvature = group.Value(
        "--theta-curvature",
        "X",
        "Backtracking factor along the oracle's direction. Default: 0.3."
    );

    private readonly Option zeta = group.Value("--zeta", "X", "Capped CG's accuracy. Default: 0.999.");

    private readonly Option shiftExponent = group.Value(
        "--shift-exponent",
        "X",
        "The paper's delta: the Newton shift is tau |g|^delta. Default: 1."
    );

    private readonly Option tauHat = group.Value(
        "--tau-hat",
        "X",
        "Use the theory's tau, times this, in place of the experiments'."
    );

    private readonly Option sigma = group.Value(
        "--sigma",
        "X",
        "The oracle's greatest chance of a false certificate. Default: 0.01."
    );

    private readonly Option hessianBound = group.Value(
        "--hessian-bound",
        "X",
        "A bound on the Hessian's norm. Default: estimated."
    );

    public PaperParameters Read(ParseResult line, PaperParameters defaults) =>
        new()
        {
            Beta = line.Number(beta),
            ProximalDecrease = line.Number(etaBar) ?? defaults.ProximalDecrease,
            Decrease = line.Number(eta),
            NewtonBacktrack = line.Number(thetaNewton) ?? defaults.NewtonBacktrack,
            CurvatureBacktrack = line.Number(thetaCurvature) ?? defaults.CurvatureBacktrack,
            Zeta = line.Number(zeta) ?? defaults.Zeta,
            Delta = line.Number(shiftExponent) ?? defaults.Delta,
            TauHat = line.Number(tauHat),
            OracleFailureProbability = line.Number(sigma) ?? defaults.OracleFailureProbability,
            HessianNormBound = line.Number(hessianBound),
        };
}
