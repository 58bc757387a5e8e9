"""NumPy's side of `scripts/bench.sh scaling`: it writes the problems' files, and checks L1Native's answers.

Dense problems are written and read in pieces, so that they may be larger than memory.
"""
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse, special

# The entries of a dense matrix that are in memory at once.
PIECE_ENTRIES = 1 << 22

# Each dense column is a uniform one plus this much of the one before, which gives a correlation of 0.47.
NEIGHBOUR_SHARE = np.float32(0.7)

# The noise's deviation, as a share of the signal's.
NOISE = 0.5

# Of the dense columns that are in neither the model nor the truth, one in so many is checked.
CHECK_STEP = 100


def draw_truth(random: np.random.Generator, columns: int, nonzeros: int) -> np.ndarray:
    values = random.choice([-1, 1], nonzeros) * random.uniform(0.5, 2, nonzeros)
    truth = np.zeros(columns)
    truth[random.choice(columns, nonzeros, replace=False)] = values
    return truth


def draw_target(random: np.random.Generator, signal: np.ndarray, loss: str) -> np.ndarray:
    signal = (signal - signal.mean()) / signal.std()
    if loss == "logistic":
        unit_noise = random.logistic(scale=3 ** 0.5 / np.pi, size=signal.size)
        return (signal + NOISE * unit_noise > 0).astype(float)
    return signal + NOISE * random.standard_normal(signal.size)


def uniform_pieces(random: np.random.Generator, lines: int, length: int) -> Iterator[tuple[slice, np.ndarray]]:
    """Draws a matrix some lines at a time, and says which lines each piece holds."""
    step = max(1, PIECE_ENTRIES // length)
    for first in range(0, lines, step):
        count = min(step, lines - first)
        yield slice(first, first + count), random.random((count, length), np.float32)


def write_dense(folder: Path, rows: int, columns: int, nonzeros: int, order: str, loss: str) -> None:
    """Float32 entries, all drawn afresh, and stored by rows (order C) or by columns (order F)."""
    random = np.random.default_rng(1)
    truth = draw_truth(random, columns, nonzeros)
    signal = np.zeros(rows)
    lines, length = (rows, columns) if order == "C" else (columns, rows)
    previous_line = random.random((1, length), np.float32)

    with open(folder / "x.npy", "wb") as file:
        header = {"descr": "<f4", "fortran_order": order == "F", "shape": (rows, columns)}
        np.lib.format.write_array_header_1_0(file, header)
        for place, piece in uniform_pieces(random, lines, length):
            if order == "C":
                piece += NEIGHBOUR_SHARE * np.roll(piece, 1, axis=1)
                signal[place] = piece[:, truth != 0] @ truth[truth != 0]
            else:
                neighbours = np.vstack([previous_line, piece[:-1]])
                previous_line = piece[-1:].copy()
                piece += NEIGHBOUR_SHARE * neighbours
                weights = truth[place]
                signal += weights[weights != 0] @ piece[weights != 0]
            piece.tofile(file)

    np.save(folder / "y.npy", draw_target(random, signal, loss))
    np.save(folder / "truth.npy", truth)


def write_sparse(folder: Path, side: int, per_column: int, nonzeros: int, loss: str) -> None:
    """A square matrix. Each column has a Gaussian entry in one random row of each of some equal bands."""
    random = np.random.default_rng(1)
    band = side // per_column
    indices = random.integers(0, band, (side, per_column), np.int32)
    indices += band * np.arange(per_column, dtype=np.int32)
    pointers = per_column * np.arange(side + 1, dtype=np.int32)
    values = random.standard_normal(indices.size)
    matrix = sparse.csc_matrix((values, indices.ravel(), pointers), shape=(side, side))

    truth = draw_truth(random, side, nonzeros)
    sparse.save_npz(folder / "x.npz", matrix, compressed=False)
    np.save(folder / "y.npy", draw_target(random, matrix @ truth, loss))


def write_shards(source: Path, pattern: str, shards: int, share: float) -> None:
    """Cuts the first rows of a file into equal shards. Each one's number replaces {rank} in the pattern."""
    whole = np.load(source, mmap_mode="r")
    kept = whole[:int(share * len(whole))]
    for rank, part in enumerate(np.array_split(kept, shards)):
        np.save(pattern.replace("{rank}", str(rank)), np.asfortranarray(part))


def read_columns(path: Path, columns: np.ndarray) -> np.ndarray:
    """NumPy gathers one column after another, which in a file stored by rows would be a pass for each."""
    whole = np.load(path, mmap_mode="r")
    pieces = [whole] if np.isfortran(whole) else np.array_split(whole, whole.size // PIECE_ENTRIES)
    return np.vstack([piece[:, columns] for piece in pieces]).astype(float)


def kkt_error(matrix: Any, target: np.ndarray, weights: np.ndarray, fit: dict[str, Any]) -> float:
    """The worst violation of the optimality conditions in the matrix's columns, as a share of the penalty."""
    scores = matrix @ weights + fit["intercept"]
    predictions = special.expit(scores) if fit["loss"]["kind"] == "logistic" else scores

    squares = matrix.power(2) if sparse.issparse(matrix) else matrix ** 2
    deviations = np.sqrt(np.ravel(squares.mean(axis=0)) - np.ravel(matrix.mean(axis=0)) ** 2)

    pull = matrix.T @ (target - predictions) / len(target) / deviations / fit["lambda"]
    allowed = np.where(weights == 0, pull.clip(-1, 1), np.sign(weights))
    return float(np.abs(pull - allowed).max())


def check(features: Path, fit: dict[str, Any]) -> float:
    """The KKT error on all sparse columns, or on a sample of dense ones, since all would not fit in memory."""
    target = np.load(features.with_name("y.npy"))
    weights = np.array(fit["coefficients"])
    if features.suffix == ".npz":
        return kkt_error(sparse.load_npz(features), target, weights, fit)

    chosen = (weights != 0) | (np.load(features.with_name("truth.npy")) != 0)
    chosen[::CHECK_STEP] = True
    columns = np.flatnonzero(chosen)
    return kkt_error(read_columns(features, columns), target, weights[columns], fit)


def main() -> None:
    match sys.argv[1:]:
        case ["dense", folder, rows, columns, nonzeros, order, loss]:
            write_dense(Path(folder), int(rows), int(columns), int(nonzeros), order, loss)
        case ["sparse", folder, side, per_column, nonzeros, loss]:
            write_sparse(Path(folder), int(side), int(per_column), int(nonzeros), loss)
        case ["shards", source, pattern, shards, share]:
            write_shards(Path(source), pattern, int(shards), float(share))
        case ["check", features, fit]:
            print(check(Path(features), json.loads(Path(fit).read_text())))
        case _:
            sys.exit("Run this through scripts/bench.sh scaling.")


if __name__ == "__main__":
    main()
