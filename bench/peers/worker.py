"""Fits a case with scikit-learn or LIBLINEAR on request.

Every worker takes a case's folder, and then reads lines of SETTING TOLERANCE BUDGET. For each it prepares its inputs,
prints "started", and fits until BUDGET seconds have passed, at least once. It writes a row for each lambda to the file
"answer" (the intercept, then the coefficients), and prints its fastest time. Only the solver's own call is timed.
"""
import ctypes
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import scipy
from scipy import sparse
from sklearn import linear_model

from cases import Case

Fit = Callable[[], np.ndarray]


def lars_coefficients(case: Case, y: np.ndarray) -> np.ndarray:
    """LARS finds the knots of the path, which is linear between them."""
    knots, _, at_knots = linear_model.lars_path(
        case.x, y, Gram="auto", method="lasso", alpha_min=case.lambdas[-1], max_iter=10**4)
    place = np.interp(-case.lambdas, -knots, np.arange(len(knots)))
    left = np.minimum(place.astype(int), len(knots) - 2)
    return at_knots[:, left] + (place - left) * (at_knots[:, left + 1] - at_knots[:, left])


def least_squares(case: Case, setting: str, tolerance: float) -> Fit:
    """The path functions, which skip the estimators' checks and copies. Dense columns are already centred."""
    means = np.asarray(case.x.mean(axis=0)).ravel()
    y = case.y - case.y.mean()
    options = {"alphas": case.lambdas, "tol": tolerance, "max_iter": 10**6, "copy_X": False, "check_input": False}
    if sparse.issparse(case.x):
        options |= {"X_offset": means, "X_scale": np.ones_like(means)}

    def coefficients() -> np.ndarray:
        if setting == "lars":
            return lars_coefficients(case, y)
        if setting == "gram":
            return linear_model.lasso_path(case.x, y, precompute=case.x.T @ case.x, Xy=case.x.T @ y, **options)[1]
        return linear_model.lasso_path(case.x, y, precompute=False, **options)[1]

    def fit() -> np.ndarray:
        weights = coefficients()
        intercepts = case.y.mean() - means @ weights
        return np.vstack([intercepts, weights]).T

    return fit


def logistic(case: Case, setting: str, tolerance: float) -> Fit:
    """The setting names the solver, and after any "=" the size of the intercept's column."""
    x = case.x.tocsr() if sparse.issparse(case.x) else np.ascontiguousarray(case.x)
    solver, _, bias = setting.partition("=")

    def fit() -> np.ndarray:
        model = linear_model.LogisticRegression(
            l1_ratio=1, solver=solver, tol=tolerance, max_iter=10**5, warm_start=True,
            intercept_scaling=float(bias or 1), random_state=0)
        rows = []
        for weight in case.lambdas:
            model.set_params(C=1 / (len(case.y) * weight)).fit(x, case.y)
            rows.append(np.append(model.intercept_, model.coef_))
        return np.array(rows)

    return fit


def native_liblinear(case: Case, bias: float, tolerance: float) -> Fit:
    """It penalises the intercept, but hardly at all once that column is large. This solver has no warm start."""
    import liblinear  # The other peers share this file, and run without it.
    scipy.ctypeslib = np.ctypeslib  # The binding still uses this alias, which SciPy has dropped.
    problem = liblinear.problem(2 * case.y - 1, sparse.csr_matrix(case.x), bias)
    parameters = liblinear.parameter(f"-s 6 -q -e {tolerance}")  # Solver 6 is L1-regularised logistic regression.
    libc = ctypes.CDLL(None)
    liblinear.liblinear.set_print_string_function(parameters.print_func)

    def fit_one(weight: float) -> np.ndarray:
        libc.srand(0)  # It shuffles the columns: the same order gives the same accuracy.
        parameters.C = 1 / (len(case.y) * weight)
        model = liblinear.toPyModel(liblinear.liblinear.train(ctypes.byref(problem), ctypes.byref(parameters)))
        w = np.ctypeslib.as_array(model.w, (problem.n,)) * model.label[0]
        return np.append(bias * w[-1], w[:-1])

    return lambda: np.array([fit_one(weight) for weight in case.lambdas])


def prepare(case: Case, setting: str, tolerance: float) -> Fit:
    if setting.startswith("bias="):
        return native_liblinear(case, float(setting.removeprefix("bias=")), tolerance)
    if case.logistic:
        return logistic(case, setting, tolerance)
    return least_squares(case, setting, tolerance)


def serve(folder: Path, prepare_fit: Callable[[Case, str, float], Fit]) -> None:
    warnings.simplefilter("ignore")  # The driver judges each answer's accuracy.
    case = Case.read(folder)
    for line in sys.stdin:
        setting, tolerance, budget = line.split()
        fit = prepare_fit(case, setting, float(tolerance))
        print("started", flush=True)

        times: list[float] = []
        while not times or sum(times) < float(budget):
            start = time.perf_counter()
            answer = fit()
            times.append(time.perf_counter() - start)
        answer.tofile(folder / "answer")
        print(min(times), flush=True)


if __name__ == "__main__":
    serve(Path(sys.argv[1]), prepare)
