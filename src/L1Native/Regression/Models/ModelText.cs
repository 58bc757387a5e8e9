using static System.FormattableString;

namespace L1Native;

/// <summary>A model as a formula that a person can read.</summary>
internal static class ModelText
{
    private const int MostTerms = 20;

    public static string NameOf(RegressionModel model, int column) =>
        model.FeatureNames?[column] ?? Invariant($"x{column + 1}");

    public static string Of(RegressionModel model)
    {
        IEnumerable<string> formulas = Enumerable
            .Range(0, model.Intercepts.Length)
            .Select(place => Formula(model, place));
        string caveat = model.Status == SolveStatus.Converged ? "" : $", stopped short ({model.Status})";
        return Invariant($"{model.Loss} loss, lambda {model.Lambda:G4}{caveat}: {string.Join("; ", formulas)}");
    }

    private static string Formula(RegressionModel model, int place)
    {
        double CoefficientOf(int column) => model.Coefficients[place * model.Columns + column];
        string Term(int column)
        {
            char sign = CoefficientOf(column) < 0 ? '-' : '+';
            return Invariant($" {sign} {Math.Abs(CoefficientOf(column)):G4} {NameOf(model, column)}");
        }

        int[] used = [.. Enumerable.Range(0, model.Columns).Where(column => CoefficientOf(column) != 0)];
        string subject = model.Classes.IsEmpty ? "z" : Invariant($"z({model.Classes[place]})");
        string rest = used.Length > MostTerms ? Invariant($" + {used.Length - MostTerms} more terms") : "";
        string offset = model.NeedsOffsets ? " + offset" : "";
        return Invariant(
            $"{subject} = {model.Intercepts[place]:G4}{string.Concat(used.Take(MostTerms).Select(Term))}{rest}{offset}"
        );
    }
}
