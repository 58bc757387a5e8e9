namespace L1Native.IO;

/// <summary>A term of which just one variable is a spline or a polynomial.</summary>
internal sealed class CurvedTerm(FormulaFeatures features, int curved, string argument)
{
    /// <summary>Enough for a smooth line through the most splines that a term may have.</summary>
    private const int Points = 401;

    private readonly NumberBasis basis = (NumberBasis)features.Bases[curved];

    public string Argument => argument;

    /// <summary>Null for any other term.</summary>
    public static CurvedTerm? Of(DataSchema schema, int[] term)
    {
        FormulaFeatures features = schema.FormulaFeatures!;
        int[] curves = Array.FindAll(term, variable => features.Bases[variable] is NumberBasis { Extent: not null });
        if (curves is not [int curved])
            return null;

        Variable outer = features.Formula.Variables[curved];
        Variable inner = outer with { Call = outer.Call?.Inner };
        return new CurvedTerm(features, curved, inner.NameOn(schema.Columns[inner.Column].Name));
    }

    public List<(string Name, double[] X, double[] Y)> Trace(int firstFeature, ReadOnlySpan<double> coefficients)
    {
        var ofCurves = new OrderedDictionary<string, double[]>();
        for (int k = 0; k < coefficients.Length; k++)
        {
            if (coefficients[k] == 0)
                continue;

            (int Variable, int Feature)[] factors = features.FactorsOf(firstFeature + k);
            string name = features.NameOf(factors.Where(factor => factor.Variable != curved));
            ofCurves.TryAdd(name, new double[basis.Width]);
            ofCurves[name][factors.Single(factor => factor.Variable == curved).Feature] = coefficients[k];
        }

        (double lowest, double highest) = basis.Extent!.Value;
        double[] x =
        [
            .. Enumerable.Range(0, Points).Select(point => double.Lerp(lowest, highest, point / (Points - 1.0))),
        ];
        return
        [
            .. ofCurves.Select(curve => (curve.Key, x.ToArray(), Evaluate(x, curve.Value, isProduct: curve.Key != ""))),
        ];
    }

    private double[] Evaluate(double[] x, double[] coefficients, bool isProduct)
    {
        double[] values = new double[basis.Width];
        double[] y = new double[x.Length];
        for (int point = 0; point < x.Length; point++)
        {
            basis.Evaluate(x[point], values);
            for (int k = 0; k < values.Length; k++)
                y[point] += coefficients[k] * (values[k] - (isProduct ? basis.Centres[k] : 0));
        }

        return y;
    }
}
