"""The problems on which peers are compared: mean loss + lambda |w|_1, with a free intercept."""
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np
from scipy import io, signal, sparse, special
from sklearn import datasets, preprocessing

Matrix = np.ndarray | sparse.csc_matrix
Data = tuple[Matrix, np.ndarray, bool]


@dataclass
class Case:
    x: Matrix
    y: np.ndarray
    logistic: bool
    lambdas: np.ndarray

    def objectives(self, models: np.ndarray) -> np.ndarray:
        """Each row of `models` is an intercept and then the coefficients, for one lambda."""
        z, y = self.predict(models), self.y[:, None]
        losses = np.logaddexp(0, z) - y * z if self.logistic else (y - z) ** 2 / 2
        return losses.mean(axis=0) + self.lambdas * np.abs(models[:, 1:]).sum(axis=1)

    def violation(self, models: np.ndarray) -> float:
        """The largest entry of any model's minimum-norm subgradient, over its lambda."""
        z, w = self.predict(models), models[:, 1:].T
        slopes = ((special.expit(z) if self.logistic else z) - self.y[:, None]) / (len(self.y) * self.lambdas)
        gradient = self.x.T @ slopes
        return max(np.where(w != 0, np.abs(gradient + np.sign(w)), np.abs(gradient) - 1).max(), np.abs(slopes.sum(axis=0)).max())

    def predict(self, models: np.ndarray) -> np.ndarray:
        return self.x @ models[:, 1:].T + models[:, 0]

    def write(self, folder: Path) -> None:
        """Raw arrays, which R and C# read in a line each."""
        is_sparse = sparse.issparse(self.x)
        np.array([*self.x.shape, is_sparse, self.logistic], np.int32).tofile(folder / "shape")
        (self.x.data if is_sparse else self.x.ravel("F")).tofile(folder / "values")
        if is_sparse:
            self.x.indptr.astype(np.int32).tofile(folder / "pointers")
            self.x.indices.astype(np.int32).tofile(folder / "indices")
        self.y.tofile(folder / "y")
        self.lambdas.tofile(folder / "lambdas")

    @staticmethod
    def read(folder: Path) -> "Case":
        rows, columns, is_sparse, logistic = np.fromfile(folder / "shape", np.int32)
        values = np.fromfile(folder / "values")
        if is_sparse:
            places = [np.fromfile(folder / name, np.int32) for name in ("indices", "pointers")]
            x = sparse.csc_matrix((values, *places), (rows, columns))
        else:
            x = values.reshape((rows, columns), order="F")
        return Case(x, np.fromfile(folder / "y"), bool(logistic), np.fromfile(folder / "lambdas"))


def with_target(x: Matrix, logistic: bool, random: np.random.Generator) -> Data:
    truth = np.zeros(x.shape[1])
    support = random.choice(min(x.shape), min(x.shape) // 10, replace=False)
    truth[support] = random.standard_normal(len(support))
    z = x @ truth
    z = (z - z.mean()) / z.std()
    return x, random.binomial(1, special.expit(4 * z)) if logistic else z + 0.3 * random.standard_normal(len(z)), logistic


def gaussian(rows: int, columns: int, logistic: bool) -> Data:
    """Neighbouring columns have a correlation of 0.6."""
    random = np.random.default_rng(1)
    return with_target(signal.lfilter([0.8], [1, -0.6], random.standard_normal((rows, columns))), logistic, random)


def words(rows: int, columns: int, logistic: bool) -> Data:
    """Forty draws a row from columns whose frequencies fall off as those of words do."""
    random = np.random.default_rng(2)
    frequencies = 1 / (np.arange(columns) + 50)
    drawn = random.choice(columns, 40 * rows, p=frequencies / frequencies.sum())
    x = sparse.csc_matrix((np.ones(len(drawn)), (np.repeat(np.arange(rows), 40), drawn)), (rows, columns))
    return with_target(x, logistic, random)


def diabetes() -> Data:
    x, y = datasets.load_diabetes(return_X_y=True)
    return preprocessing.PolynomialFeatures(2, include_bias=False).fit_transform(x), y, False


def digits() -> Data:
    x, y = datasets.load_digits(return_X_y=True)
    return x, y % 2, True


def knex() -> Data:
    with tempfile.TemporaryDirectory() as folder:
        script = 'library(Matrix); data(KNex); writeMM(KNex$mm, "x.mtx"); writeBin(KNex$y, "y")'
        subprocess.run(["Rscript", "-e", script], cwd=folder, check=True, capture_output=True)
        return io.mmread(f"{folder}/x.mtx").tocsc(), np.fromfile(f"{folder}/y"), False


SOURCES: dict[str, Callable[[], Data]] = {
    "diabetes": diabetes,
    "knex": knex,
    "cancer": lambda: (*datasets.load_breast_cancer(return_X_y=True), True),
    "digits": digits,
    "wide": lambda: gaussian(500, 5000, False),
    "tall": lambda: gaussian(20000, 300, False),
    "classes": lambda: gaussian(3000, 500, True),
    "words": lambda: words(10000, 20000, True),
}
NAMES = [f"{source}-{job}" for job in ("fit", "path") for source in SOURCES]


def make(name: str) -> Case:
    """Dense columns come standardised, so no solver is timed on that. A path ends at the single fit's lambda."""
    source, job = name.split("-")
    x, y, logistic = SOURCES[source]()
    x, y = x if sparse.issparse(x) else preprocessing.scale(x), y.astype(float)
    lambda_max = np.abs(x.T @ (y - y.mean())).max() / len(y)
    least = 0.02 if x.shape[1] > x.shape[0] else 0.002
    return Case(x, y, logistic, lambda_max * (np.geomspace(1, least, 100) if job == "path" else np.array([least])))
