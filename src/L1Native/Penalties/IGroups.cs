namespace L1Native;

/// <summary>The sets of coordinates that a penalty couples, and that descent must therefore move together.</summary>
internal interface IGroups
{
    int Count { get; }

    ReadOnlySpan<int> Members(int group);

    /// <summary>A small number that names the group in the whole penalty, and in every part of it.</summary>
    int Label(int group);

    /// <summary>
    /// How far a gradient passes the threshold that holds the group at 0, or infinity if it is not there.
    /// </summary>
    double Violation(int group, ReadOnlySpan<double> x, ReadOnlySpan<double> gradient);

    /// <summary>
    /// Minimises the group's penalty plus the sum of curvature u^2 / 2 - linear u. Each list has an entry for each
    /// member.
    /// </summary>
    void Minimise(int group, ReadOnlySpan<double> linearTerms, ReadOnlySpan<double> curvatures, Span<double> result);
}
