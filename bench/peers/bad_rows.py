"""Sets Tukey's fit beside robustHD's sparse least trimmed squares, in error and in time, on data with bad rows."""
import argparse
import itertools
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from cases import NOISE, RSCRIPT
from large_cases import measurements
from peer import environment

SIZES = [(200, 50), (100, 300)]
KINDS = ["targets", "cluster"]
BAD_SHARE = 0.2
SEEDS = 3
TRUTH = [2, 0, -1, 0, 0, 1.5, 0, 0, 0.5, -1]

# Bad targets move this far. A cluster of bad rows lies this far out in the columns that matter, and in its targets.
TARGET_SHIFT = 25
CLUSTER_PLACE = 7

# The grid is the one in the package's own example, and the BIC chooses from it.
SPARSE_LTS = """
folder <- commandArgs(TRUE)[1]
table <- as.matrix(read.csv(file.path(folder, "data.csv"), header = FALSE))
suppressMessages(library(robustHD))
set.seed(1)
seconds <- system.time(
  fit <- sparseLTS(table[, -ncol(table)], table[, ncol(table)], lambda = seq(0.2, 0.05, by = -0.05), mode = "fraction")
)[["elapsed"]]
cat(seconds, coef(fit)[-1])
"""


def write_table(rows: int, columns: int, kind: str, seed: int, folder: Path) -> np.ndarray:
    """Returns the true coefficients."""
    random = np.random.default_rng(seed)
    x = measurements(rows, columns, random)
    truth = np.pad(TRUTH, (0, columns - len(TRUTH)))
    y = random.normal(x @ truth, NOISE)
    bad = slice(int(BAD_SHARE * rows))
    y[bad] -= TARGET_SHIFT
    if kind == "cluster":
        x[bad, :len(TRUTH)] = CLUSTER_PLACE + NOISE * x[bad, :len(TRUTH)]
    np.savetxt(folder / "data.csv", np.column_stack([x, y]), delimiter=",")
    return truth


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, env=environment()).stdout


def trial(tool: str, truth: np.ndarray, folder: Path) -> list[float]:
    """Our error and seconds, and then the peer's."""
    options = ["--loss", "tukey", "--threads", "1", "--repeat", "2", "--json"]
    ours = json.loads(output_of(tool, "fit", folder / "data.csv", *options))
    seconds, *theirs = map(float, output_of(RSCRIPT, "-e", SPARSE_LTS, folder).split())
    return [np.linalg.norm(ours["coefficients"] - truth), ours["seconds"], np.linalg.norm(theirs - truth), seconds]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", help="l1native")
    parser.add_argument("--quick", action="store_true", help="one seed")
    options = parser.parse_args()

    print("| Rows × columns | What is bad | Our error | Our seconds | Its error | Its seconds |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for (rows, columns), kind in itertools.product(SIZES, KINDS):
            seeds = range(1 if options.quick else SEEDS)
            trials = [trial(options.tool, write_table(rows, columns, kind, seed, folder), folder) for seed in seeds]
            means = " | ".join(f"{mean:.2g}" for mean in np.mean(trials, axis=0))
            print(f"| {rows} × {columns} | {kind} | {means} |", flush=True)


if __name__ == "__main__":
    main()
