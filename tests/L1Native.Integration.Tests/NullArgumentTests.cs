using System.Reflection;
using L1Native.IO;
using L1Native.ML;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML;

namespace L1Native.Integration.Tests;

/// <summary>Calls every public member with null for each argument that may not be null, in turn.</summary>
public class NullArgumentTests
{
    private static readonly DenseOperator Matrix = DenseOperator.FromRows([
        [1],
    ]);
    private static readonly RegressionModel Model = new(Loss.Squared, 0, [1], 0.1);
    private static readonly MLContext Context = new();

    /// <summary>A valid value of each type that the members take, or are called on.</summary>
    private static readonly object[] Samples =
    [
        Matrix,
        Model,
        Context,
        Loss.Squared,
        new Own(),
        "name",
        new int[] { 0, 1 },
        new double[] { 1 },
        new[] { new double[] { 1 } },
        new SavedModel(Model),
        new SavedModel(Model).Schema,
        new PerformanceBaseline(),
        new List<string>(),
        new MemoryStream(),
        new Microsoft.Data.Analysis.DataFrame(),
        new CsvWriter(TextWriter.Null),
        TextWriter.Null,
        new Problem(Matrix, new double[] { 1 }, Loss.Squared, 1),
        new LossObjective(Matrix, [1], Loss.Squared),
        new OutputFile(Path.Join(Path.GetTempPath(), "l1native-never-written")),
        new LassoEstimator(Context),
        new LassoTransformer(Context, Model),
        Matrix<double>.Build.Dense(1, 1),
        (Func<byte[], IReadOnlyList<byte[]>>)(own => [own]),
    ];

    [Fact]
    public void EveryNullArgumentIsNamed()
    {
        Assembly[] assemblies =
        [
            typeof(Lasso).Assembly,
            typeof(DataReader).Assembly,
            typeof(Predictor).Assembly,
            typeof(MathNetExtensions).Assembly,
            typeof(LassoEstimator).Assembly,
            typeof(DataViews).Assembly,
        ];
        List<string> faults = [];
        int calls = 0;
        foreach (
            MethodBase member in assemblies
                .SelectMany(assembly => assembly.GetExportedTypes())
                .SelectMany(CallableMembers)
        )
        {
            foreach (ParameterInfo parameter in member.GetParameters().Where(MayNotBeNull))
            {
                calls++;
                Exception? error = Record.Exception(() => CallWithNull(member, parameter));
                if (error is not ArgumentNullException)
                    faults.Add($"{member.DeclaringType!.Name}.{member.Name}({parameter.Name}): {error?.GetType()}");
            }
        }

        Assert.InRange(calls, 50, int.MaxValue);
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public void ANullInsideAnArgumentIsNamedToo()
    {
        Action[] calls =
        [
            () => DenseOperator.FromRows([null!]),
            () =>
                Lasso.Fit(
                    [
                        [1],
                        null!,
                    ],
                    [1, 2]
                ),
            () => SparseOperator.Join([null!]),
            () => Lasso.Fit(Matrix, [1], new() { Loss = null! }),
            () => Lasso.Path(Matrix, [1], new() { Backend = null! }),
            () => Lasso.Path(null!, [1]),
            () => Lasso.Fit((MatrixOperator)null!, [1]),
            () => Model.Predict(null!, new double[1]),
            () => DataReader.Read("a.csv", new() { Ignore = [null!] }),
        ];
        Assert.All(calls, call => Assert.Throws<ArgumentNullException>(call));
    }

    /// <summary>Reflection cannot pass a span, so the members that take one are called by hand above.</summary>
    private static IEnumerable<MethodBase> CallableMembers(Type type) =>
        type.GetMembers(BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly)
            .OfType<MethodBase>()
            .Where(member =>
                !member.IsAbstract
                && !member.ContainsGenericParameters
                && !(member.IsSpecialName && member is MethodInfo)
            )
            .Where(member =>
                member is not MethodInfo { ReturnType.IsByRefLike: true } && !type.IsAssignableTo(typeof(Exception))
            )
            .Where(member => !member.GetParameters().Any(parameter => parameter.ParameterType.IsByRefLike));

    private static bool MayNotBeNull(ParameterInfo parameter) =>
        parameter.ParameterType is { IsValueType: false, IsByRef: false }
        && new NullabilityInfoContext().Create(parameter).WriteState == NullabilityState.NotNull;

    private static void CallWithNull(MethodBase member, ParameterInfo missing)
    {
        object?[] arguments =
        [
            .. member
                .GetParameters()
                .Select(parameter => parameter.Position == missing.Position ? null : SampleOf(parameter.ParameterType)),
        ];
        if (member is ConstructorInfo constructor)
            constructor.Invoke(BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);
        else
            member.Invoke(
                member.IsStatic ? null : SampleOf(member.DeclaringType!),
                BindingFlags.DoNotWrapExceptions,
                binder: null,
                arguments,
                culture: null
            );
    }

    private static object? SampleOf(Type type) => type == typeof(int) ? 1 : Array.Find(Samples, type.IsInstanceOfType);

    private sealed class Own() : CustomLoss("own", isConvex: true)
    {
        public override double Value(double z, double target) => z * z;

        public override double Slope(double z, double target) => 2 * z;

        public override double Curvature(double z, double target) => 2;
    }
}
