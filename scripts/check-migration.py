#!/usr/bin/env python3
"""Fits each rule of docs/migrating.md with glmnet or scikit-learn and with l1native, and compares the coefficients.

Usage: scripts/check-migration.py L1NATIVE
Needs scikit-learn, and R with glmnet (apt-get install python3-sklearn r-cran-glmnet).
"""
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from sklearn import linear_model
from sklearn.datasets import load_svmlight_file

SAMPLES = Path(__file__).resolve().parent.parent / "samples"
TOLERANCE = 1e-6


class Rule(NamedTuple):
    call: str
    table: np.ndarray
    expected: np.ndarray
    options: str


def glmnet(table: np.ndarray, arguments: str, options: str) -> Rule:
    program = f"""
        table <- as.matrix(read.csv(file("stdin"), header = FALSE))
        x <- table[, -ncol(table)]
        y <- table[, ncol(table)]
        cat(sprintf("%.17g", as.numeric(coef(glmnet::glmnet(x, y, {arguments}, thresh = 1e-20, maxit = 1e7)))))"""
    rows = "\n".join(",".join(f"{value:.17g}" for value in row) for row in table)
    output = subprocess.check_output(["Rscript", "-e", program], input=rows, text=True)
    return Rule(f"glmnet({arguments})", table, np.array(output.split(), dtype=float), options)


def scikit(table: np.ndarray, name: str, options: str, **parameters: Any) -> Rule:
    model = getattr(linear_model, name)(tol=1e-10, max_iter=1_000_000, **parameters)
    model.fit(table[:, :-1], table[:, -1])
    expected = np.append(model.intercept_, model.coef_)
    return Rule(f"{name} {parameters}", table, expected, f"--no-standardize {options}")


def glmnet_rules(diabetes: np.ndarray, heart: np.ndarray) -> Iterator[Rule]:
    yield glmnet(diabetes, "lambda = 2", "--lambda 2")
    yield glmnet(diabetes, "lambda = 2, standardize = FALSE", "--lambda 2 --no-standardize")
    yield glmnet(diabetes, "lambda = 2, intercept = FALSE", "--lambda 2 --no-intercept")
    yield glmnet(heart, 'family = "binomial", lambda = 0.03, alpha = 0.5',
                 "--loss logistic --lambda 0.03 --l1-ratio 0.5")
    yield glmnet(diabetes, 'family = "poisson", lambda = 2, alpha = 0.5',
                 "--loss poisson --lambda 2 --l1-ratio 0.5")
    for alpha in (0.5, 0):
        share = alpha + (1 - alpha) / diabetes[:, -1].std()
        yield glmnet(diabetes, f"lambda = 2, alpha = {alpha}", f"--lambda {2 * share} --l1-ratio {alpha / share}")
    options = f"--lambda {2 * 10 / 13} --penalty x1=0 --penalty x2=5"
    yield glmnet(diabetes, "lambda = 2, penalty.factor = c(0, 5, rep(1, 8))", options)
    yield glmnet(diabetes, "lambda = 2, lower.limits = -1, upper.limits = 3", "--lambda 2 --lower -1 --upper 3")
    yield glmnet(diabetes, "lambda = 2, weights = x[, 1]", "--lambda 2 --weights copy")


def scikit_rules(diabetes: np.ndarray, heart: np.ndarray) -> Iterator[Rule]:
    yield scikit(diabetes, "Lasso", "--lambda 2", alpha=2)
    yield scikit(diabetes, "ElasticNet", "--lambda 2 --l1-ratio 0.3", alpha=2, l1_ratio=0.3)
    yield scikit(diabetes, "Ridge", f"--lambda {50 / len(diabetes)} --l1-ratio 0", alpha=50)
    yield scikit(diabetes, "PoissonRegressor", "--loss poisson --lambda 2 --l1-ratio 0",
                 alpha=2, solver="newton-cholesky")
    yield scikit(diabetes, "Lasso", "--lambda 2 --lower 0", alpha=2, positive=True)
    yield scikit(diabetes, "GammaRegressor", "--loss gamma --lambda 2 --l1-ratio 0", alpha=2, solver="newton-cholesky")
    yield scikit(diabetes, "TweedieRegressor", "--loss tweedie --power 1.3 --lambda 2 --l1-ratio 0",
                 alpha=2, power=1.3, solver="newton-cholesky")
    for ratio in (1, 0.3, 0):
        options = f"--loss logistic --lambda {1 / (0.1 * len(heart))} --l1-ratio {ratio}"
        yield scikit(heart, "LogisticRegression", options, C=0.1, l1_ratio=ratio, penalty="elasticnet", solver="saga")


def fit_with_tool(tool: str, rule: Rule) -> np.ndarray:
    """The intercept and then the coefficients."""
    options = rule.options.split()
    if "--weights" not in options:
        options += ["--ignore", "copy"]

    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "data.csv"
        names = [f"x{column}" for column in range(1, rule.table.shape[1])]
        table = np.column_stack([rule.table[:, 0], rule.table])  # The copy of the first column serves as weights.
        np.savetxt(data, table, delimiter=",", header=",".join(["copy", *names, "y"]), comments="")
        command = [tool, "fit", data, "--json", "--tolerance", "1e-10", *options]
        run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode:
        sys.exit(run.stderr)

    fit = json.loads(run.stdout)
    return np.append(fit["intercept"], fit["coefficients"])


def difference(tool: str, rule: Rule) -> float:
    """The largest gap between the coefficients, intercept included, over the largest of them."""
    gaps = np.abs(fit_with_tool(tool, rule) - rule.expected)
    return float(gaps.max() / np.abs(rule.expected).max())


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    diabetes = np.loadtxt(SAMPLES / "diabetes.csv", delimiter=",", skiprows=1)
    features, labels = load_svmlight_file(str(SAMPLES / "heart_scale.libsvm"))
    heart = np.column_stack([features.toarray(), labels])
    failures = 0
    for rule in (*glmnet_rules(diabetes, heart), *scikit_rules(diabetes, heart)):
        gap = difference(sys.argv[1], rule)
        agrees = gap < TOLERANCE
        if not agrees:
            failures += 1
        print(f"{'ok' if agrees else 'FAILED':7}{gap:.0e}  {rule.call}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
