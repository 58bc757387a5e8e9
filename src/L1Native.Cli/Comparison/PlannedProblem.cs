namespace L1Native.Cli;

/// <summary>A problem to compare on, which takes no memory until its turn comes.</summary>
/// <param name="Name">The file's name, or the kind of generated matrix.</param>
/// <param name="Create">Makes the problem.</param>
internal sealed record PlannedProblem(string Name, Func<Contender> Create);
