"""Fits a large case with the current scikit-learn or glum, in the exchange that worker.py describes."""
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from sklearn import linear_model

from cases import Case
from worker import Fit, serve

# The driver's time limit stops a slow fit long before this does.
MOST_ITERATIONS = 10**5

# LIBLINEAR penalises the intercept, but hardly at all once its column is this large.
INTERCEPT_COLUMN = 100

GLUM_FAMILIES = {"squared": "normal", "logistic": "binomial", "poisson": "poisson", "gamma": "gamma",
                 "tweedie": "tweedie(1.5)"}


def estimator(case: Case, setting: str, tolerance: float) -> Any:
    (weight,) = case.lambdas
    common = {"l1_ratio": case.l1_ratio, "max_iter": MOST_ITERATIONS, "random_state": 0}
    if setting == "irls-cd":
        import glum  # It is slow to load, and scikit-learn's fits do not need it.
        return glum.GeneralizedLinearRegressor(
            alpha=weight, family=GLUM_FAMILIES[case.loss], solver=setting, gradient_tol=tolerance, **common)
    if setting == "liblinear":
        return linear_model.LogisticRegression(
            C=1 / (len(case.y) * weight), solver=setting, intercept_scaling=INTERCEPT_COLUMN, tol=tolerance, **common)
    return linear_model.ElasticNet(weight, precompute=setting == "gram", copy_X=False, tol=tolerance, **common)


def features(case: Case, setting: str) -> Any:
    """The features in the order that the solver reads them. ElasticNet centres them in place, so it gets a copy."""
    if setting == "liblinear":
        return case.x.tocsr() if sparse.issparse(case.x) else np.ascontiguousarray(case.x)
    return case.x if sparse.issparse(case.x) else case.x.copy(order="F")


def prepare(case: Case, setting: str, tolerance: float) -> Fit:
    """The fit may change its features, so the driver asks for one fit at a time."""
    model = estimator(case, setting, tolerance)
    x = features(case, setting)

    def fit() -> np.ndarray:
        model.fit(x, case.y)
        return np.append(model.intercept_, model.coef_)

    return fit


if __name__ == "__main__":
    serve(Path(sys.argv[1]), prepare)
