using System.Runtime.Intrinsics;
using L1Native;
using L1Native.IO;

// A service, which is published as it is, trimmed and ahead of time. It fits sparse data too, and needs no CSparse.
Predictor predictor = await Predictor.LoadAsync(args[0]);
double rent = predictor.Predict(("area", 41.5), ("layout", "1Bed"), ("listed", "17 Dec 2025"));

SparseOperator x = SparseOperator.FromTriplets(3, 2, [0, 1, 2], [1, 1, 0], [2, 4, 1]);
FitResult fit = Lasso.Fit(x, [5, 9, 1], new() { Lambda = 1e-6 });
double fitted = fit.Model.Predict([0, 3]);

Console.WriteLine(FormattableString.Invariant($"{rent:F3} {fitted:F3} {fit.Status}"));
Console.WriteLine(Vector256.IsHardwareAccelerated ? "wide vectors" : "narrow vectors");
