#!/usr/bin/python3
"""Times loading against NumPy, scikit-learn and SciPy, checks that both read the same numbers, and prints a table."""
import argparse
import io
import math
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from sklearn.datasets import dump_svmlight_file, load_svmlight_file

PROJECT = Path(__file__).resolve().parents[1] / "bench/L1Native.LoadTimer"
TIMER = PROJECT / "bin/Release/net10.0/L1Native.LoadTimer.dll"
SIDE = 1_000_000


@dataclass
class Case:
    suffix: str
    write: Callable[[Path, int], None]
    peer: str
    load: Callable[[Path], list[np.ndarray]]


def repeat(path: Path, header: bytes, rows: bytes, size: int) -> None:
    """Formatting in Python is slow, so some megabytes of random rows are repeated."""
    with open(path, "wb") as file:
        file.write(header)
        for _ in range(max(1, round(size / len(rows)))):
            file.write(rows)


def write_csv(number_format: str, path: Path, size: int) -> None:
    rows = io.BytesIO()
    np.savetxt(rows, np.random.default_rng(1).standard_normal((5000, 100)), fmt=number_format, delimiter=",")
    repeat(path, ",".join(f"c{j}" for j in range(100)).encode() + b"\n", rows.getvalue(), size)


def random_rows(rows: int, columns: int, per_row: int) -> sp.csr_matrix:
    random, band = np.random.default_rng(1), columns // per_row
    indices = random.integers(band, size=(rows, per_row), dtype=np.int32) + np.arange(per_row, dtype=np.int32) * band
    values = random.standard_normal(indices.size)
    return sp.csr_matrix((values, indices.ravel(), np.arange(rows + 1) * per_row), shape=(rows, columns))


def write_libsvm(decimals: int, path: Path, size: int) -> None:
    rows, matrix = io.BytesIO(), random_rows(10_000, 50_000, 50)
    matrix.data = matrix.data.round(decimals)
    dump_svmlight_file(matrix, np.arange(10_000) % 2, rows, zero_based=False)
    repeat(path, b"", rows.getvalue(), size)


def write_npz(path: Path, size: int) -> None:
    sp.save_npz(path, random_rows(SIDE, SIDE, max(1, size // 12 // SIDE)), compressed=False)
    np.save(path.with_suffix(".npy"), np.zeros(SIDE))


def load_csv(path: Path) -> list[np.ndarray]:
    return [np.loadtxt(path, delimiter=",", skiprows=1)]


def load_libsvm(path: Path) -> list[np.ndarray]:
    matrix, target = load_svmlight_file(str(path))
    return [matrix.data, target]


CASES = {
    "csv-17": Case(".csv", partial(write_csv, "%.17g"), "numpy.loadtxt", load_csv),
    "csv-6": Case(".csv", partial(write_csv, "%.6g"), "numpy.loadtxt", load_csv),
    "libsvm-16": Case(".svm", partial(write_libsvm, 16), "load_svmlight_file", load_libsvm),
    "libsvm-4": Case(".svm", partial(write_libsvm, 4), "load_svmlight_file", load_libsvm),
    "npz": Case(".npz", write_npz, "load_npz, tocsc", lambda path: [sp.load_npz(path).tocsc().data]),
}


def time_ours(path: Path, threads: int, runs: int) -> list[float]:
    """The fastest run's seconds, matrix bytes, peak bytes and sum."""
    command = ["dotnet", str(TIMER), str(path), str(threads)] + ([str(path.with_suffix(".npy"))] if path.suffix == ".npz" else [])
    return min([float(word) for word in subprocess.check_output(command).split()] for _ in range(runs))


def time_peer(case: Case, path: Path) -> tuple[float, float]:
    start = time.perf_counter()
    arrays = case.load(path)
    return time.perf_counter() - start, sum(float(array.sum()) for array in arrays)


def measure(name: str, megabytes: int, runs: int) -> str:
    case = CASES[name]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"data{case.suffix}"
        case.write(path, megabytes * 1_000_000)
        seconds, matrix, peak, total = time_ours(path, 0, runs)
        serial = time_ours(path, 1, runs)[0]
        peer, expected = min(time_peer(case, path) for _ in range(runs))
        size = path.stat().st_size
    if not math.isclose(total, expected, rel_tol=1e-9):
        raise SystemExit(f"{name}: the sum of the numbers is {total}, and {case.peer} finds {expected}.")
    return (f"| {name} | {size / 1e6:.0f} | {seconds:.2f} | {case.peer} | {peer / seconds:.1f} | {peer / serial:.1f} "
            f"| {matrix / 1e6:.0f} | {peak / matrix:.2f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--megabytes", nargs="+", type=int, default=[500])
    parser.add_argument("--runs", type=int, default=2, help="each side's fastest run counts")
    parser.add_argument("--no-build", action="store_true")
    options = parser.parse_args()
    if not options.no_build:
        subprocess.run(["dotnet", "build", PROJECT, "-c", "Release", "-v", "quiet"], check=True)
    print("| Case | File, MB | Seconds | Peer | Times as fast | On one thread | Matrix, MB | Peak / matrix |")
    print("|---" * 8 + "|")
    for case_name in options.cases:
        for file_size in options.megabytes:
            print(measure(case_name, file_size, options.runs), flush=True)
