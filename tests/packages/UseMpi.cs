// Fits as the only rank of an MPI job.
using L1Native;
using L1Native.Mpi;

double[][] x =
[
    [1],
    [2],
    [3],
];
FitResult fit = MpiJob.Run(job => Lasso.Fit(x, [2, 4, 6], new() { Reducer = job, LambdaRatio = 0.5 }));
return Math.Abs(fit.Model.Coefficients[0] - 1) < 1e-6 ? 0 : 1;
