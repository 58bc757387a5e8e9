"""Paths under bounds, groups, MCP and SCAD, with their objectives written out in NumPy."""
import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy import signal, special

CONCAVITIES = {"mcp": 3, "scad": 3.7}

# The signal has this many times the noise's deviation, or is this large in log odds.
SIGNAL = 2


@dataclass
class PenaltyCase:
    rows: int
    columns: int
    logistic: bool = False
    group_size: int = 1
    orthonormal: bool = False
    """Whether each group's columns are. grpreg makes them so, and solves another problem unless they already were."""
    shape: str = "l1"
    lower: float = -math.inf
    upper: float = math.inf
    correlation: float = 0.6
    active: int = 100
    min_ratio: float = 0.05
    count: int = 100
    x: np.ndarray = field(init=False)
    y: np.ndarray = field(init=False)
    lambdas: np.ndarray = field(init=False)
    reference: np.ndarray = field(init=False)

    def draw(self, seed: int) -> None:
        """Standardised Gaussian columns, each correlated with the one before, and a few groups that matter."""
        random = np.random.default_rng(seed)
        noise = random.standard_normal((self.columns, self.rows))
        x = signal.lfilter([1], [1, -self.correlation], noise, axis=0).T
        self.x = np.asfortranarray((x - x.mean(0)) / x.std(0))
        for first in range(0, self.columns, self.group_size) if self.orthonormal else ():
            group = slice(first, first + self.group_size)
            self.x[:, group] = np.linalg.qr(self.x[:, group])[0] * math.sqrt(self.rows)

        truth = np.zeros((self.columns // self.group_size, self.group_size))
        chosen = random.choice(len(truth), self.active // self.group_size, replace=False)
        truth[chosen] = random.standard_normal((len(chosen), self.group_size))
        z = self.x @ (np.abs(truth) if self.lower == 0 else truth).ravel()
        z *= SIGNAL / z.std()
        if self.logistic:
            self.y = (random.random(self.rows) < special.expit(z)).astype(float)
        else:
            self.y = z + random.standard_normal(self.rows)

        gradient = self.x.T @ (self.y - self.y.mean()) / self.rows
        top = self.group_norms(gradient).max() / math.sqrt(self.group_size)
        self.lambdas = np.geomspace(top, self.min_ratio * top, self.count)

    def write(self, folder: Path) -> None:
        self.x.T.tofile(folder / "values")
        self.y.tofile(folder / "y")
        self.lambdas.tofile(folder / "lambdas")
        np.array([self.logistic, self.group_size, self.lower, self.upper], float).tofile(folder / "facts")
        np.save(folder / "x.npy", self.x)
        np.save(folder / "y.npy", self.y)
        np.save(folder / "lambdas.npy", self.lambdas)
        np.savetxt(folder / "groups.txt", np.arange(self.columns) // self.group_size, "%d")

    def options(self, folder: Path) -> list[str]:
        """The problem, as l1native's arguments."""
        words = [folder / "x.npy", "--target-file", folder / "y.npy", "--shape", self.shape, "--threads", 1]
        words += ["--loss", "logistic" if self.logistic else "squared"]
        if self.group_size > 1:
            words += ["--groups", folder / "groups.txt"]
        if self.lower > -math.inf:
            words += ["--lower", self.lower, "--upper", self.upper]
        return [str(word) for word in words]

    def objectives(self, models: np.ndarray) -> np.ndarray:
        """Takes a row for each of the last lambdas, with the intercept first."""
        z = models[:, 1:] @ self.x.T + models[:, :1]
        losses = np.logaddexp(0, z) - self.y * z if self.logistic else (z - self.y) ** 2 / 2
        levels = self.lambdas[-len(models):]
        return losses.mean(1) + [self.penalty(model[1:], level) for model, level in zip(models, levels)]

    def error(self, models: np.ndarray) -> float:
        return float((self.objectives(models) / self.reference - 1).max())

    def penalty(self, coefficients: np.ndarray, level: float) -> float:
        sizes = self.group_norms(coefficients)
        if self.shape == "l1":
            return level * math.sqrt(self.group_size) * sizes.sum()
        concavity = CONCAVITIES[self.shape]
        inner = 1 if self.shape == "scad" else 0
        capped = np.minimum(sizes, concavity * level)
        bent = np.maximum(capped - inner * level, 0)
        return (level * capped - bent**2 / (2 * (concavity - inner))).sum()

    def group_norms(self, vector: np.ndarray) -> np.ndarray:
        return np.linalg.norm(vector.reshape(-1, self.group_size), axis=1)
