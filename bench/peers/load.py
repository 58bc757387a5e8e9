"""Times loading against NumPy, scikit-learn and SciPy, and checks that both sides read the same numbers."""
import argparse
import io
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn.datasets import dump_svmlight_file, load_svmlight_file

MEGABYTE = 1_000_000
NPZ_SIDE = 1_000_000
BYTES_PER_NONZERO = 12

# The two sides add the numbers in different orders.
SUM_TOLERANCE = 1e-9

# The benchmark program optimises every method at once, but a load must be compiled as it is in the tool.
TOOL_RUNTIME = {"DOTNET_TieredCompilation": "1", "DOTNET_TieredPGO": "0"}

ALL_THREADS = 0
TITLES = ["Case", "File, MB", "Seconds", "Peer", "Times as fast", "On one thread", "Matrix, MB", "Peak / matrix"]


@dataclass
class Case:
    suffix: str
    write: Callable[[Path, int], None]
    peer: str
    load: Callable[[Path], list[np.ndarray]]


class OurLoad(NamedTuple):
    seconds: float
    matrix_bytes: float
    peak_bytes: float
    total: float


class PeerLoad(NamedTuple):
    seconds: float
    total: float


def write_repeated(path: Path, header: bytes, rows: bytes, size: int) -> None:
    """Formatting in Python is slow, so some megabytes of random rows are repeated."""
    with open(path, "wb") as file:
        file.write(header)
        for _ in range(max(1, round(size / len(rows)))):
            file.write(rows)


def random_rows(rows: int, columns: int, per_row: int) -> sparse.csr_matrix:
    """Each row has a Gaussian entry in one random column of each of some equal bands."""
    random = np.random.default_rng(1)
    band = columns // per_row
    indices = random.integers(band, size=(rows, per_row), dtype=np.int32)
    indices += band * np.arange(per_row, dtype=np.int32)
    values = random.standard_normal(indices.size)
    return sparse.csr_matrix((values, indices.ravel(), np.arange(rows + 1) * per_row), shape=(rows, columns))


def write_csv(number_format: str, path: Path, size: int) -> None:
    table = np.random.default_rng(1).standard_normal((5000, 100))
    header = ",".join(f"c{column}" for column in range(table.shape[1])) + "\n"
    rows = io.BytesIO()
    np.savetxt(rows, table, fmt=number_format, delimiter=",")
    write_repeated(path, header.encode(), rows.getvalue(), size)


def write_libsvm(decimals: int, path: Path, size: int) -> None:
    matrix = random_rows(rows=10_000, columns=50_000, per_row=50)
    matrix.data = matrix.data.round(decimals)
    labels = np.arange(matrix.shape[0]) % 2
    rows = io.BytesIO()
    dump_svmlight_file(matrix, labels, rows, zero_based=False)
    write_repeated(path, b"", rows.getvalue(), size)


def write_npz(path: Path, size: int) -> None:
    per_row = max(1, size // BYTES_PER_NONZERO // NPZ_SIDE)
    sparse.save_npz(path, random_rows(NPZ_SIDE, NPZ_SIDE, per_row), compressed=False)
    np.save(path.with_suffix(".npy"), np.zeros(NPZ_SIDE))


def load_csv(path: Path) -> list[np.ndarray]:
    return [np.loadtxt(path, delimiter=",", skiprows=1)]


def load_libsvm(path: Path) -> list[np.ndarray]:
    matrix, target = load_svmlight_file(str(path))
    return [matrix.data, target]


def load_npz(path: Path) -> list[np.ndarray]:
    return [sparse.load_npz(path).tocsc().data]


CASES = {
    "csv-17": Case(".csv", partial(write_csv, "%.17g"), "numpy.loadtxt", load_csv),
    "csv-6": Case(".csv", partial(write_csv, "%.6g"), "numpy.loadtxt", load_csv),
    "libsvm-16": Case(".svm", partial(write_libsvm, 16), "load_svmlight_file", load_libsvm),
    "libsvm-4": Case(".svm", partial(write_libsvm, 4), "load_svmlight_file", load_libsvm),
    "npz": Case(".npz", write_npz, "load_npz, tocsc", load_npz),
}


def time_ours(program: str, path: Path, threads: int) -> OurLoad:
    command = ["dotnet", program, "load-once", str(path), str(threads)]
    if path.suffix == ".npz":
        command.append(str(path.with_suffix(".npy")))
    output = subprocess.check_output(command, env=os.environ | TOOL_RUNTIME)
    return OurLoad(*map(float, output.split()))


def time_peer(case: Case, path: Path) -> PeerLoad:
    start = time.perf_counter()
    arrays = case.load(path)
    seconds = time.perf_counter() - start
    return PeerLoad(seconds, sum(float(array.sum()) for array in arrays))


def measure(program: str, name: str, megabytes: int, runs: int) -> list[str]:
    """The cells of one row of the table, from each side's fastest run."""
    case = CASES[name]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"data{case.suffix}"
        case.write(path, megabytes * MEGABYTE)
        file_bytes = path.stat().st_size
        ours = min(time_ours(program, path, ALL_THREADS) for _ in range(runs))
        serial = min(time_ours(program, path, threads=1) for _ in range(runs))
        peer = min(time_peer(case, path) for _ in range(runs))

    if not math.isclose(ours.total, peer.total, rel_tol=SUM_TOLERANCE):
        raise SystemExit(f"{name}: the sum of the numbers is {ours.total}, and {case.peer} finds {peer.total}.")
    return [
        name,
        f"{file_bytes / MEGABYTE:.0f}",
        f"{ours.seconds:.2f}",
        case.peer,
        f"{peer.seconds / ours.seconds:.1f}",
        f"{peer.seconds / serial.seconds:.1f}",
        f"{ours.matrix_bytes / MEGABYTE:.0f}",
        f"{ours.peak_bytes / ours.matrix_bytes:.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="L1Native.Bench.dll")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--megabytes", nargs="+", type=int, default=[500])
    parser.add_argument("--runs", type=int, default=2, help="each side's fastest run counts")
    parser.add_argument("--quick", action="store_true", help="by default, small files and one run")
    if parser.parse_args().quick:
        parser.set_defaults(megabytes=[20], runs=1)
    options = parser.parse_args()

    print(f"| {' | '.join(TITLES)} |")
    print("|---" * len(TITLES) + "|")
    for name in options.cases:
        for megabytes in options.megabytes:
            cells = measure(options.program, name, megabytes, options.runs)
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
