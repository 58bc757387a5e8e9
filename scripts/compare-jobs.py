#!/usr/bin/env python3
"""Runs whole jobs with two builds of the tool, and checks that they agree and can use each other's files.

    scripts/compare-jobs.py 'FIRST COMMAND' 'SECOND COMMAND'
"""
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
DATA = [
    "samples/diabetes.csv",
    "samples/heart_scale.libsvm",
    "samples/rentals.csv",
    "tests/L1Native.Cli.Tests/heart.csv",
    "tests/L1Native.IO.Tests/Fixtures/zstd.parquet",
    "tests/L1Native.IO.Tests/Fixtures/f8-c.npy",
    "tests/L1Native.IO.Tests/Fixtures/y.npy",
]

# Vectors of another width round differently, so two solves agree only as far as each is proved.
PROVED = 1e-6
ROUNDING = 1e-12


class Job(NamedTuple):
    """In the arguments, OWN starts a file that this build writes, and OTHER one that the other build wrote."""

    arguments: str
    field: str
    tolerance: float


JOBS = [
    Job("fit diabetes.csv --plot OWN.png --trace OWN.csv", "objective", PROVED),
    Job("fit heart_scale.libsvm --loss logistic --lambda-ratio 0.02 --threads 2 --out OWN.json", "objective", PROVED),
    Job("predict second.json heart_scale.libsvm", "probabilities", ROUNDING),
    Job("fit rentals.csv --formula 'log(rent) ~ spline(area, 3) * layout + month(listed)' --missing impute "
        "--lambda-ratio 0.01 --out OWN.json.gz", "objective", PROVED),
    Job("predict first.json.gz rentals.csv", "predictions", ROUNDING),
    Job("fit rentals.csv --loss multinomial --formula 'layout ~ rent + floor' --missing drop --lambda-ratio 0.1",
        "objective", PROVED),
    Job("fit heart.csv --loss cox --target stop --entry start --event event --strata surgery --lambda-ratio 0.1",
        "objective", PROVED),
    Job("fit diabetes.csv --loss huber --folds 3 --checkpoint OWN.checkpoint", "objective", PROVED),
    Job("fit diabetes.csv --loss huber --folds 3 --checkpoint OTHER.checkpoint", "objective", PROVED),
    Job("fit zstd.parquet --lambda 0.1", "objective", PROVED),
    Job("fit f8-c.npy --target-file y.npy --lambda 0.1", "objective", PROVED),
    Job("solve problem.json", "objective", PROVED),
    Job("fit diabetes.csv --solver pgn2cm --lambda-ratio 0.1", "objective", PROVED),
]


def run(command: str, arguments: str, folder: str) -> str:
    done = subprocess.run(shlex.split(f"{command} {arguments}"), cwd=folder, stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, timeout=300)
    if done.returncode != 0:
        sys.exit(f"FAILED with exit code {done.returncode}: {command} {arguments}\n{done.stderr}")
    return done.stdout


def numbers_in(value: Any) -> list[float]:
    return [number for item in value for number in numbers_in(item)] if isinstance(value, list) else [value]


def result_of(job: Job, command: str, own: str, other: str, folder: str) -> list[float]:
    arguments = job.arguments.replace("OWN", own).replace("OTHER", other)
    return numbers_in(json.loads(run(command, f"{arguments} --json", folder))[job.field])


def main(first: str, second: str) -> int:
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name in DATA:
            shutil.copy(ROOT / name, folder)
        run(second, "generate --columns 256 --out problem.json", folder)

        for job in JOBS:
            expected = result_of(job, first, "first", "second", folder)
            actual = result_of(job, second, "second", "first", folder)
            difference = max(abs(a / b - 1) for a, b in zip(actual, expected, strict=True))
            agrees = difference <= job.tolerance
            failures += not agrees
            print(f"{'ok' if agrees else 'FAILED'}: off by {difference:.0e}: {job.arguments}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
