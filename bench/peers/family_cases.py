"""Multinomial and Cox paths, with their objectives written out in NumPy."""
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy import signal, sparse, special

import real_sources

# The deviation of each true linear prediction.
SIGNAL = 1.5

# Times are rounded up to this many distinct values, so that some are tied.
TIME_STEPS = 1000


def write_column(folder: Path, name: str, values: np.ndarray) -> list[str]:
    """Writes a value for each row for both sides, and returns l1native's option for it."""
    values.astype(float).tofile(folder / name)
    np.save(folder / f"{name}.npy", values)
    return [f"--{name}-file", str(folder / f"{name}.npy")]


@dataclass
class FamilyCase:
    rows: int
    columns: int
    classes: int = 1
    """With 1, the target is a time."""
    density: float = 1
    correlation: float = 0.5
    active: int = 30
    min_ratio: float = 0.01
    count: int = 100
    strata: int = 1
    late_share: float = 0
    """The share of the rows that enter at a random time before their own."""
    x: np.ndarray | sparse.csc_matrix = field(init=False)
    y: np.ndarray = field(init=False)
    events: np.ndarray = field(init=False)
    sites: np.ndarray = field(init=False)
    entries: np.ndarray = field(init=False)
    scales: np.ndarray = field(init=False)
    lambdas: np.ndarray = field(init=False)
    reference: np.ndarray = field(init=False)

    @property
    def loss(self) -> str:
        return "cox" if self.classes == 1 else "multinomial"

    def draw(self, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.draw_features(random)
        truth = np.zeros((self.columns, self.classes))
        for column in truth.T:
            column[random.choice(self.columns, self.active, replace=False)] = random.standard_normal(self.active)
        z = self.x @ truth
        z *= SIGNAL / z.std(0)

        # Gumbel noise gives softmax chances to the classes, and exponential times to the risks.
        noisy = z + random.gumbel(size=z.shape)
        if self.classes > 1:
            self.y = noisy.argmax(1).astype(float)
            return
        ends = np.exp(-noisy[:, 0])
        cuts = random.exponential(3 * np.median(ends), self.rows)
        self.events = (ends <= cuts).astype(float)
        self.y = 1.0 + np.minimum(ends, cuts).argsort().argsort() * TIME_STEPS // self.rows
        self.sites = random.permutation(self.rows) % self.strata
        is_late = random.random(self.rows) < self.late_share
        self.entries = is_late * np.floor(random.random(self.rows) * self.y)

    def draw_features(self, random: np.random.Generator) -> None:
        if self.density < 1:
            entries = round(self.density * self.rows * self.columns)
            places = random.integers(self.rows, size=entries), random.integers(self.columns, size=entries)
            self.x = sparse.csc_matrix((random.exponential(size=entries), places), (self.rows, self.columns))
            self.scales = np.sqrt(np.asarray(self.x.power(2).mean(0) - np.square(self.x.mean(0))).ravel())
        else:
            noise = random.standard_normal((self.columns, self.rows))
            self.x = np.asfortranarray(signal.lfilter([1], [1, -self.correlation], noise, axis=0).T)
            self.scales = self.x.std(0)

    def write(self, folder: Path) -> list[str]:
        """Writes the problem for both sides, and returns it as l1native's arguments."""
        self.y.tofile(folder / "y")
        np.save(folder / "y.npy", self.y)
        words = [self.write_features(folder), "--target-file", folder / "y.npy", "--loss", self.loss, "--threads", 1]
        if self.classes == 1:
            words += write_column(folder, "event", self.events)
        if self.strata > 1:
            words += write_column(folder, "strata", self.sites)
        if self.late_share > 0:
            words += write_column(folder, "entry", self.entries)
        return [str(word) for word in [*words, "--count", self.count, "--min-ratio", self.min_ratio]]

    def write_features(self, folder: Path) -> Path:
        if self.density == 1:
            self.x.T.tofile(folder / "values")
            np.save(folder / "x.npy", self.x)
            return folder / "x.npy"
        for name, values in (("values", self.x.data), ("indices", self.x.indices), ("pointers", self.x.indptr)):
            values.astype(float).tofile(folder / name)
        sparse.save_npz(folder / "x.npz", self.x, compressed=False)
        return folder / "x.npz"

    def objectives(self, models: np.ndarray) -> np.ndarray:
        """Takes a row for each lambda, in which each class has its intercept and then its coefficients."""
        values = []
        for model, level in zip(models.reshape(len(models), self.classes, -1), self.lambdas, strict=True):
            z = self.x @ model[:, 1:].T + model[:, 0]
            loss = self.partial_likelihood(z[:, 0]) if self.classes == 1 else self.cross_entropy(z)
            values.append(loss + level * (np.abs(model[:, 1:]) @ self.scales).sum())
        return np.array(values)

    def error(self, models: np.ndarray) -> float:
        return float((self.objectives(models) / self.reference - 1).max())

    def cross_entropy(self, z: np.ndarray) -> float:
        return (special.logsumexp(z, 1) - z[np.arange(self.rows), self.y.astype(int)]).mean()

    def partial_likelihood(self, z: np.ndarray) -> float:
        """By Efron's rule. Each stratum has a stretch of its own on one line of times."""
        z = z - z.max()
        steps = TIME_STEPS + 1
        times = self.sites * steps + self.y.astype(int)
        entries = self.sites * steps + self.entries.astype(int)
        size = self.strata * steps
        changes = np.bincount(times, np.exp(z), size) - np.bincount(entries, np.exp(z), size)
        at_risk = changes.reshape(-1, steps)[:, ::-1].cumsum(1)[:, ::-1].ravel()
        tied_risk = np.bincount(times, self.events * np.exp(z))
        ended = np.sort(times[self.events > 0])
        gone = (np.arange(len(ended)) - np.searchsorted(ended, ended)) / np.bincount(ended)[ended]
        return (np.log(at_risk[ended] - gone * tied_risk[ended]).sum() - self.events @ z) / self.rows


class FashionCase(FamilyCase):
    """The first pictures of Fashion-MNIST, in all its classes."""

    def draw(self, seed: int) -> None:
        pixels, labels = real_sources.fashion()
        self.x = pixels[:self.rows].astype(float, order="F")
        self.y = labels[:self.rows].astype(float)
        self.scales = self.x.std(0)
