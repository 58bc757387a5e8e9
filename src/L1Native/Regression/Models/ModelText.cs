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
        string Term(int entry)
        {
            double coefficient = model.Values.Span[entry];
            string name = NameOf(model, model.Indices.Span[entry] % model.Columns);
            return Invariant($" {(coefficient < 0 ? '-' : '+')} {Math.Abs(coefficient):G4} {name}");
        }

        bool IsOfClass(int entry) => model.Indices.Span[entry] / model.Columns == place;
        int[] used = [.. Enumerable.Range(0, model.Indices.Length).Where(IsOfClass)];
        string subject = model.Classes.IsEmpty ? "z" : Invariant($"z({model.Classes[place]})");
        string rest = used.Length > MostTerms ? Invariant($" + {used.Length - MostTerms} more terms") : "";
        string offset = model.NeedsOffsets ? " + offset" : "";
        return Invariant(
            $"{subject} = {model.Intercepts[place]:G4}{string.Concat(used.Take(MostTerms).Select(Term))}{rest}{offset}"
        );
    }
}
