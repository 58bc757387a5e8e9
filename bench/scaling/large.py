"""Fits problems that strain one machine's memory, and checks each answer with NumPy."""
import os
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

import problems
import runs

HEADER = ("| Problem | Matrix | Nonzeros | Time | Of which solving | Passes | Read from disk | Private memory | Limit "
          "| KKT error |\n" + "|---" * 10 + "|")
LAMBDA_RATIO = 0.1
KKT_LIMIT = 1e-4


def kkt_error(matrix: Any, target: np.ndarray, result: dict[str, Any], columns: np.ndarray) -> float:
    """The worst violation of the optimality conditions in the given columns, as a share of the penalty."""
    weights = np.array(result["coefficients"])[columns]
    z = matrix @ weights + result["intercept"]
    slopes = (1 / (1 + np.exp(-z)) if result["loss"]["kind"] == "logistic" else z) - target
    squares = (matrix.power(2) if sp.issparse(matrix) else matrix ** 2).mean(axis=0)
    deviations = np.sqrt(np.ravel(squares) - np.ravel(matrix.mean(axis=0)) ** 2)
    pull = -(matrix.T @ slopes) / len(target) / deviations / result["lambda"]
    return float(np.abs(pull - np.where(weights == 0, pull.clip(-1, 1), np.sign(weights))).max())


def read_columns(path: Path, columns: np.ndarray) -> np.ndarray:
    """NumPy gathers one column after another, which in a file stored by rows would be a pass for each."""
    whole = np.load(path, mmap_mode="r")
    pieces = [whole] if np.isfortran(whole) else np.array_split(whole, whole.size // problems.PIECE_ENTRIES)
    return np.vstack([piece[:, columns] for piece in pieces]).astype(float)


def fit(cli: Path, name: str, problem: problems.Problem, loss: str, limit: float) -> bool:
    """Prints a row of the table, and returns whether the answer is right and the memory within the limit."""
    runs.evict(problem.features)
    run = runs.measure([cli, "fit", problem.features, "--target-file", problem.target, "--loss", loss,
                        "--lambda-ratio", str(LAMBDA_RATIO)])
    if problem.features.suffix == ".npz":
        matrix, columns = sp.load_npz(problem.features), np.arange(problem.truth.size)
    else:
        # The columns in the model, in the truth and at even steps: all of them would not fit in memory.
        chosen = (np.array(run.result["coefficients"]) != 0) | (problem.truth != 0)
        chosen[::100] = True
        columns = np.flatnonzero(chosen)
        matrix = read_columns(problem.features, columns)
    error = kkt_error(matrix, np.load(problem.target), run.result, columns)
    print(f"| {name}, {loss} | {problem.matrix_bytes / 1e9:.1f} GB | {run.result['nonzeros']:,} | {run.wall_seconds:.1f} s "
          f"| {run.result['seconds']:.1f} s | {run.result['work']['passes']} | {run.disk_bytes / 1e9:.1f} GB "
          f"| {run.private_bytes / 1e9:.2f} GB | {limit / 1e9:.2f} GB | {error:.0e} |", flush=True)
    return error < KKT_LIMIT and run.private_bytes < limit


def dense(cli: Path, folder: Path, quick: bool, order: str) -> bool:
    """A tenth larger than memory if the disk has room, and else just past 2^31 entries."""
    columns, free = 10_000 if quick else 50_000, 0.9 * shutil.disk_usage(folder).free
    memory, least = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), 1.05 * 4 * 2 ** 31
    size = 1.6e9 if quick else max(least, 1.1 * memory) if 1.1 * memory < free else least
    if size > free:
        raise SystemExit(f"The dense problem needs {size / 1e9:.0f} GB in {folder}. Give another with --folder.")
    rows = 1000 * round(size / 4 / columns / 1000)
    problem = problems.write_dense(folder, rows, columns, 200, order)
    return fit(cli, f"dense {rows:,} x {columns:,}, {order} order", problem, "squared", problem.matrix_bytes / 10)


def sparse(cli: Path, folder: Path, quick: bool) -> bool:
    side, passed = 200_000 if quick else 1_000_000, True
    for loss in ("squared", "logistic"):
        problem = problems.write_sparse(folder, side, 100, side // 200, loss)
        passed &= fit(cli, f"sparse {side:,} x {side:,}", problem, loss, 2 * problem.matrix_bytes)
    return passed
