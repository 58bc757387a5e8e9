"""The problems on which peers are compared: a mean loss plus an elastic-net penalty, with a free intercept."""
import os
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import io, signal, sparse, special
from sklearn import datasets, preprocessing

Matrix = np.ndarray | sparse.csc_matrix

RSCRIPT = os.environ.get("RSCRIPT", "Rscript")

PATH_LENGTH = 100

# The workers know a loss by its place in this list.
LOSSES = ["squared", "logistic", "poisson", "gamma", "tweedie"]

# The power of the mean that the variance follows, for each loss with a log link.
POWERS = {"poisson": 1, "gamma": 2, "tweedie": 1.5}

# The smallest lambda, as a share of the largest useful one.
WIDE_LAMBDA_RATIO = 0.02
TALL_LAMBDA_RATIO = 0.002

# A generated target depends on one column for every so many of the matrix's shorter side.
SIDE_PER_NONZERO = 10

# The log odds, and the noise's deviation, for a generated signal of size 1.
LOG_ODDS = 4
NOISE = 0.3

WORDS_PER_ROW = 40

# A word's frequency falls as 1 / (its rank + this), so that the commonest few do not take most draws.
RANK_OFFSET = 50


class Data(NamedTuple):
    x: Matrix
    y: np.ndarray
    logistic: bool


@dataclass
class Case:
    x: Matrix
    y: np.ndarray
    loss: str
    lambdas: np.ndarray
    l1_ratio: float = 1
    reference: np.ndarray | None = None
    """The least objective at each lambda, once the driver has found it."""

    @staticmethod
    def at_ratio(x: Matrix, y: np.ndarray, loss: str, lambda_ratio: float, l1_ratio: float = 1) -> "Case":
        """A single fit, at a share of the largest useful lambda."""
        case = Case(x, y, loss, np.zeros(1), l1_ratio)
        case.lambdas[0] = lambda_ratio * case.lambda_max
        return case

    @property
    def lambda_max(self) -> float:
        null_slopes = (self.y - self.y.mean()) * self.y.mean() ** (1 - POWERS.get(self.loss, 1))
        return float(np.abs(self.x.T @ null_slopes).max()) / (len(self.y) * self.l1_ratio)

    @property
    def logistic(self) -> bool:
        return self.loss == "logistic"

    @property
    def is_path(self) -> bool:
        return len(self.lambdas) > 1

    def path_down(self, count: int = PATH_LENGTH) -> "Case":
        """The path that ends at this case's last lambda."""
        return replace(self, lambdas=np.geomspace(self.lambda_max, self.lambdas[-1], count), reference=None)

    def describe(self) -> str:
        storage = "sparse " if sparse.issparse(self.x) else ""
        return f"{self.x.shape[0]:,} x {self.x.shape[1]:,}, {storage}{self.loss}"

    def objectives(self, models: np.ndarray) -> np.ndarray:
        """Each row of `models` is an intercept and then the coefficients, for one lambda."""
        weights = models[:, 1:]
        penalties = self.l1_ratio * np.abs(weights) + (1 - self.l1_ratio) * weights**2 / 2
        return self.losses(self.predict(models)).mean(axis=0) + self.lambdas * penalties.sum(axis=1)

    def losses(self, scores: np.ndarray) -> np.ndarray:
        y = self.y[:, None]
        if self.loss == "poisson":
            return np.exp(scores) - y * scores
        if self.loss == "gamma":
            return scores + y * np.exp(-scores)
        if self.loss == "tweedie":
            power = POWERS[self.loss]
            return y * np.exp((1 - power) * scores) / (power - 1) + np.exp((2 - power) * scores) / (2 - power)
        return np.logaddexp(0, scores) - y * scores if self.logistic else (y - scores) ** 2 / 2

    def slopes(self, scores: np.ndarray) -> np.ndarray:
        y = self.y[:, None]
        if self.loss in POWERS:
            return (np.exp(scores) - y) * np.exp((1 - POWERS[self.loss]) * scores)
        return (special.expit(scores) if self.logistic else scores) - y

    def error(self, models: np.ndarray) -> float:
        """The worst relative excess of any model's objective over the reference."""
        return float(((self.objectives(models) - self.reference) / np.abs(self.reference)).max())

    def violation(self, models: np.ndarray) -> float:
        """The largest entry of any model's minimum-norm subgradient, over its lambda."""
        slopes = self.slopes(self.predict(models)) / (len(self.y) * self.lambdas)

        weights = models[:, 1:].T
        gradient = self.x.T @ slopes + (1 - self.l1_ratio) * weights
        on_support = np.abs(gradient + self.l1_ratio * np.sign(weights))
        in_weights = np.where(weights != 0, on_support, np.abs(gradient) - self.l1_ratio)
        in_intercepts = np.abs(slopes.sum(axis=0))
        return max(in_weights.max(), in_intercepts.max())

    def predict(self, models: np.ndarray) -> np.ndarray:
        return self.x @ models[:, 1:].T + models[:, 0]

    def write(self, folder: Path) -> None:
        """Raw arrays, which R and C# read in a line each."""
        is_sparse = sparse.issparse(self.x)
        np.array([*self.x.shape, is_sparse, LOSSES.index(self.loss)], np.int32).tofile(folder / "shape")
        if is_sparse:
            self.x.data.tofile(folder / "values")
            self.x.indptr.astype(np.int32).tofile(folder / "pointers")
            self.x.indices.astype(np.int32).tofile(folder / "indices")
        else:
            self.x.ravel("F").tofile(folder / "values")
        self.y.tofile(folder / "y")
        np.array([self.l1_ratio], float).tofile(folder / "l1-ratio")
        self.write_lambdas(folder)

    def write_lambdas(self, folder: Path) -> None:
        self.lambdas.tofile(folder / "lambdas")

    @staticmethod
    def read(folder: Path) -> "Case":
        rows, columns, is_sparse, loss = np.fromfile(folder / "shape", np.int32)
        values = np.fromfile(folder / "values")
        if is_sparse:
            indices = np.fromfile(folder / "indices", np.int32)
            pointers = np.fromfile(folder / "pointers", np.int32)
            x = sparse.csc_matrix((values, indices, pointers), (rows, columns))
        else:
            x = values.reshape((rows, columns), order="F")
        (l1_ratio,) = np.fromfile(folder / "l1-ratio")
        return Case(x, np.fromfile(folder / "y"), LOSSES[loss], np.fromfile(folder / "lambdas"), l1_ratio)


def with_target(x: Matrix, logistic: bool, random: np.random.Generator) -> Data:
    truth = np.zeros(x.shape[1])
    support = random.choice(min(x.shape), min(x.shape) // SIDE_PER_NONZERO, replace=False)
    truth[support] = random.standard_normal(len(support))

    scores = x @ truth
    scores = (scores - scores.mean()) / scores.std()
    if logistic:
        y = random.binomial(1, special.expit(LOG_ODDS * scores))
    else:
        y = scores + NOISE * random.standard_normal(len(scores))
    return Data(x, y, logistic)


def gaussian(rows: int, columns: int, logistic: bool) -> Data:
    """Neighbouring columns have a correlation of 0.6."""
    random = np.random.default_rng(1)
    x = signal.lfilter([0.8], [1, -0.6], random.standard_normal((rows, columns)))
    return with_target(x, logistic, random)


def words(rows: int, columns: int, logistic: bool) -> Data:
    """Each row counts some draws from columns whose frequencies fall off as those of words do."""
    random = np.random.default_rng(2)
    frequencies = 1 / (np.arange(columns) + RANK_OFFSET)
    drawn_columns = random.choice(columns, WORDS_PER_ROW * rows, p=frequencies / frequencies.sum())
    drawn_rows = np.repeat(np.arange(rows), WORDS_PER_ROW)
    x = sparse.csc_matrix((np.ones(len(drawn_rows)), (drawn_rows, drawn_columns)), (rows, columns))
    return with_target(x, logistic, random)


def diabetes() -> Data:
    x, y = datasets.load_diabetes(return_X_y=True)
    with_products = preprocessing.PolynomialFeatures(2, include_bias=False).fit_transform(x)
    return Data(with_products, y, logistic=False)


def cancer() -> Data:
    x, y = datasets.load_breast_cancer(return_X_y=True)
    return Data(x, y, logistic=True)


def digits() -> Data:
    """Odd digits against even ones."""
    x, y = datasets.load_digits(return_X_y=True)
    return Data(x, y % 2, logistic=True)


def knex() -> Data:
    with tempfile.TemporaryDirectory() as folder:
        script = 'library(Matrix); data(KNex); writeMM(KNex$mm, "x.mtx"); writeBin(KNex$y, "y")'
        subprocess.run([RSCRIPT, "-e", script], cwd=folder, check=True, capture_output=True)
        return Data(io.mmread(f"{folder}/x.mtx").tocsc(), np.fromfile(f"{folder}/y"), logistic=False)


SOURCES: dict[str, Callable[[], Data]] = {
    "diabetes": diabetes,
    "knex": knex,
    "cancer": cancer,
    "digits": digits,
    "wide": lambda: gaussian(rows=500, columns=5000, logistic=False),
    "tall": lambda: gaussian(rows=20000, columns=300, logistic=False),
    "classes": lambda: gaussian(rows=3000, columns=500, logistic=True),
    "words": lambda: words(rows=10000, columns=20000, logistic=True),
}
NAMES = [f"{source}-{job}" for job in ("fit", "path") for source in SOURCES]


def make(name: str) -> Case:
    """Dense columns come standardised, so no solver is timed on that. A path ends at the single fit's lambda."""
    source, job = name.split("-")
    data = SOURCES[source]()
    x = data.x if sparse.issparse(data.x) else preprocessing.scale(data.x)
    ratio = WIDE_LAMBDA_RATIO if x.shape[1] > x.shape[0] else TALL_LAMBDA_RATIO
    fit = Case.at_ratio(x, data.y.astype(float), "logistic" if data.logistic else "squared", ratio)
    return fit.path_down() if job == "path" else fit
