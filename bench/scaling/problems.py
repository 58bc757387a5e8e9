"""Writes generated regression problems to disk in pieces, so that they may be larger than memory."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse as sp

PIECE_ENTRIES = 1 << 22


@dataclass
class Problem:
    features: Path
    target: Path
    truth: np.ndarray
    matrix_bytes: int


def draw_truth(random: np.random.Generator, columns: int, nonzeros: int) -> np.ndarray:
    truth = np.zeros(columns)
    truth[random.choice(columns, nonzeros, replace=False)] = random.choice([-1, 1], nonzeros) * random.uniform(0.5, 2, nonzeros)
    return truth


def draw_target(random: np.random.Generator, signal: np.ndarray, loss: str) -> np.ndarray:
    """The noise has half the signal's deviation."""
    signal = (signal - signal.mean()) / signal.std()
    if loss == "logistic":
        return (signal + 0.5 * random.logistic(scale=3 ** 0.5 / np.pi, size=signal.size) > 0).astype(float)
    return signal + 0.5 * random.standard_normal(signal.size)


def write_dense(folder: Path, rows: int, columns: int, nonzeros: int, order: str, loss: str = "squared") -> Problem:
    """Float32 entries, all drawn afresh. Each column is a uniform one plus 0.7 of the one before, a correlation of 0.47."""
    random = np.random.default_rng(1)
    truth, signal = draw_truth(random, columns, nonzeros), np.zeros(rows)
    lines, length = (rows, columns) if order == "C" else (columns, rows)
    step, previous = max(1, PIECE_ENTRIES // length), random.random((1, length), np.float32)
    with open(folder / "x.npy", "wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f4", "fortran_order": order == "F", "shape": (rows, columns)})
        for first in range(0, lines, step):
            piece = random.random((min(step, lines - first), length), np.float32)
            here = slice(first, first + len(piece))
            if order == "C":
                piece += np.float32(0.7) * np.roll(piece, 1, axis=1)
                signal[here] = piece[:, truth != 0] @ truth[truth != 0]
            else:
                before, previous = np.vstack([previous, piece[:-1]]), piece[-1:].copy()
                piece += np.float32(0.7) * before
                signal += truth[here][truth[here] != 0] @ piece[truth[here] != 0]
            piece.tofile(file)
    np.save(folder / "y.npy", draw_target(random, signal, loss))
    return Problem(folder / "x.npy", folder / "y.npy", truth, 4 * rows * columns)


def write_sparse(folder: Path, side: int, per_column: int, nonzeros: int, loss: str) -> Problem:
    """A square matrix. Each column has a Gaussian entry in one random row of each of some equal bands."""
    random = np.random.default_rng(1)
    band = side // per_column
    indices = random.integers(0, band, (side, per_column), np.int32)
    indices += band * np.arange(per_column, dtype=np.int32)
    pointers = per_column * np.arange(side + 1, dtype=np.int32)
    matrix = sp.csc_matrix((random.standard_normal(indices.size), indices.ravel(), pointers), shape=(side, side))
    truth = draw_truth(random, side, nonzeros)
    sp.save_npz(folder / "x.npz", matrix, compressed=False)
    np.save(folder / "y.npy", draw_target(random, matrix @ truth, loss))
    return Problem(folder / "x.npz", folder / "y.npy", truth, matrix.data.nbytes + matrix.indices.nbytes + pointers.nbytes)


def write_shards(problem: Problem, name: str, shards: int, share: float = 1) -> tuple[Path, Path]:
    """Cuts the first rows of a dense problem into equal shards, and returns the patterns of their names."""
    patterns = problem.features.with_name(f"{name}-x{{rank}}.npy"), problem.target.with_name(f"{name}-y{{rank}}.npy")
    for source, pattern in zip((problem.features, problem.target), patterns):
        whole = np.load(source, mmap_mode="r")
        for rank, part in enumerate(np.array_split(whole[:int(share * len(whole))], shards)):
            np.save(pattern.with_name(pattern.name.format(rank=rank)), np.asfortranarray(part))
    return patterns
