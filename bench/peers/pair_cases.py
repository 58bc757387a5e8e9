"""Paths on all pairs of some columns. l1native gets a formula, and glmnet a stored copy of the pairs."""
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy import signal

import real_sources

# The deviation of the true linear prediction, beside noise of about 1.
SIGNAL = 2

# Fashion-MNIST's number for a shirt, which is its hardest class to tell from the rest.
SHIRT = 6


@dataclass
class PairCase:
    rows: int
    factors: int
    loss: str = "gaussian"
    """glmnet's name for it."""
    correlation: float = 0.5
    active: int = 30
    min_ratio: float = 0.01
    count: int = 100
    classes: int = 1
    table: np.ndarray = field(init=False)
    y: np.ndarray = field(init=False)
    lambdas: np.ndarray = field(init=False)
    reference: np.ndarray = field(init=False)

    @property
    def columns(self) -> int:
        return self.factors * (self.factors + 1) // 2

    @cached_property
    def x(self) -> np.ndarray:
        """The columns, and then each centred one times those after it."""
        centred = np.ascontiguousarray((self.table - self.table.mean(0)).T)
        return np.vstack([self.table.T, *(column * centred[k + 1:] for k, column in enumerate(centred))]).T

    @cached_property
    def scales(self) -> np.ndarray:
        return np.array([column.std() for column in self.x.T])

    def draw(self, seed: int) -> None:
        random = np.random.default_rng(seed)
        noise = random.standard_normal((self.rows, self.factors))
        self.table = signal.lfilter([1], [1, -self.correlation], noise, axis=1).round(3)
        first, second, alone = self.table.T[random.integers(self.factors, size=(3, self.active))]
        z = random.standard_normal(self.active) @ (first * second) + random.standard_normal(self.active) @ alone
        z *= SIGNAL / z.std()
        if self.loss == "gaussian":
            self.y = z + random.standard_normal(self.rows)
        else:
            self.y = (z + random.logistic(size=self.rows) > 0).astype(float)

    def write_table(self, folder: Path) -> list[str]:
        """Writes our side of the problem, and returns it as l1native's arguments."""
        names = ",".join([*(f"x{k}" for k in range(self.factors)), "y"])
        np.savetxt(folder / "table.csv", np.column_stack([self.table, self.y]), "%.17g", ",", header=names, comments="")
        loss = "squared" if self.loss == "gaussian" else "logistic"
        words = [folder / "table.csv", "--formula", "y ~ .^2", "--loss", loss]
        return [str(word) for word in [*words, "--count", self.count, "--min-ratio", self.min_ratio]]

    def write(self, folder: Path) -> list[str]:
        self.y.tofile(folder / "y")
        self.x.T.tofile(folder / "values")
        return [*self.write_table(folder), "--threads", "1"]

    def objectives(self, models: np.ndarray) -> np.ndarray:
        """Takes a row for each lambda, with its intercept and then its coefficients."""
        models = models.reshape(len(models), -1)
        z = models[:, 1:] @ self.x.T + models[:, :1]
        losses = (self.y - z) ** 2 / 2 if self.loss == "gaussian" else np.logaddexp(0, z) - self.y * z
        return losses.mean(1) + self.lambdas * (np.abs(models[:, 1:]) @ self.scales)

    def error(self, models: np.ndarray) -> float:
        return float((self.objectives(models) / self.reference - 1).max())


class PixelPairCase(PairCase):
    """Evenly spread pixels of the first pictures of Fashion-MNIST."""

    def draw(self, seed: int) -> None:
        pixels, labels = real_sources.fashion()
        self.table = pixels[:self.rows, np.linspace(0, pixels.shape[1] - 1, self.factors, dtype=int)].astype(float)
        self.y = (labels[:self.rows] == SHIRT).astype(float)
