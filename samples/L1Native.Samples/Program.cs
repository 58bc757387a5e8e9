using Samples;

// Runs the samples named on the command line, or all of them. Start it in the folder that holds samples/.
var samples = new OrderedDictionary<string, Action>
{
    ["quick-start"] = QuickStart.Run,
    ["regression"] = Regression.Run,
    ["formula"] = WithFormula.Run,
    ["serving"] = Serving.Run,
    ["study"] = Study.Run,
    ["robust"] = RobustRegression.Run,
    ["compressed-sensing"] = CompressedSensing.Run,
    ["restoration"] = Restoration.Run,
    ["baseline"] = GuardedSolver.Run,
    ["own-loss"] = OwnLoss.Run,
    ["own-operator"] = OwnOperator.Run,
    ["saddle"] = SaddleEscape.Run,
    ["math-net"] = WithMathNet.Run,
    ["data-frame"] = WithDataFrame.Run,
    ["ml-net"] = WithMLNet.Run,
};

if (!args.All(samples.ContainsKey) || !File.Exists("samples/diabetes.csv"))
{
    Console.Error.WriteLine($"Run this from the top of the repository, with any of: {string.Join(' ', samples.Keys)}");
    return 2;
}

string[] chosen = args.Length > 0 ? args : [.. samples.Keys];
foreach (string name in chosen)
{
    Console.WriteLine($"--- {name}");
    samples[name]();
}

return Check.Failures == 0 ? 0 : 1;
