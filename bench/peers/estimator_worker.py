"""Fits a case through the estimator of a peer that is written for Python, in the exchange that worker.py describes."""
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

# adelie's families, and the lambdas by which it reaches a single fit. Like glmnet, it is made for paths.
ADELIE_FAMILIES = {"squared": "gaussian", "logistic": "binomial", "poisson": "poisson"}
WARM_STEPS = 10

# skglm compiles itself on a corner of the data with this many rows and columns, which is not timed.
CORNER = 300


def estimator(case: Case, setting: str, tolerance: float) -> Any:
    """Each peer is imported only for its own fits, since some are slow to load and some are optional."""
    (weight,) = case.lambdas
    common = {"l1_ratio": case.l1_ratio, "max_iter": MOST_ITERATIONS, "random_state": 0}
    if setting == "irls-cd":
        import glum
        return glum.GeneralizedLinearRegressor(
            alpha=weight, family=GLUM_FAMILIES[case.loss], solver=setting, gradient_tol=tolerance, **common)
    if setting == "skglm":
        import skglm
        kind = skglm.SparseLogisticRegression if case.logistic else skglm.ElasticNet
        return kind(weight, l1_ratio=case.l1_ratio, tol=tolerance * weight, max_iter=MOST_ITERATIONS)
    if setting == "celer":
        import celer
        return celer.ElasticNet(weight, l1_ratio=case.l1_ratio, tol=tolerance, max_iter=MOST_ITERATIONS)
    if setting == "liblinear":
        return linear_model.LogisticRegression(
            C=1 / (len(case.y) * weight), solver=setting, intercept_scaling=INTERCEPT_COLUMN, tol=tolerance, **common)
    return linear_model.ElasticNet(weight, precompute=setting == "gram", copy_X=False, tol=tolerance, **common)


def features(case: Case, setting: str) -> Any:
    """The features in the order that the solver reads them. ElasticNet centres them in place, so it gets a copy."""
    if setting == "liblinear":
        return case.x.tocsr() if sparse.issparse(case.x) else np.ascontiguousarray(case.x)
    return case.x if sparse.issparse(case.x) else case.x.copy(order="F")


def adelie_fit(case: Case, tolerance: float) -> Fit:
    import adelie
    x = adelie.matrix.sparse(case.x) if sparse.issparse(case.x) else case.x
    family = getattr(adelie.glm, ADELIE_FAMILIES[case.loss])(case.y)
    path = case if case.is_path else case.path_down(WARM_STEPS)
    options = {"alpha": case.l1_ratio, "lmda_path": path.lambdas, "max_iters": 10**8}
    wanted = slice(-len(case.lambdas), None)

    def fit() -> np.ndarray:
        state = adelie.grpnet(
            x, family, tol=tolerance, irls_tol=tolerance, early_exit=False, n_threads=1, progress_bar=False, **options)
        return np.column_stack([state.intercepts[wanted], state.betas[wanted].toarray()])

    return fit


def prepare(case: Case, setting: str, tolerance: float) -> Fit:
    """scikit-learn's fit may change its features, so the driver asks it for one fit at a time."""
    if setting == "adelie":
        return adelie_fit(case, tolerance)

    model = estimator(case, setting, tolerance)
    x = features(case, setting)
    if setting == "skglm":
        corner = x[:CORNER, :CORNER]
        warm_up = estimator(case, setting, tolerance).set_params(max_iter=2)
        warm_up.fit(corner if sparse.issparse(x) else corner.copy(order="F"), np.arange(corner.shape[0]) % 2.0)

    def fit() -> np.ndarray:
        model.fit(x, case.y)
        return np.append(model.intercept_, model.coef_)

    return fit


if __name__ == "__main__":
    serve(Path(sys.argv[1]), prepare)
