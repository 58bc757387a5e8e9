"""A solver in a process of its own, and the search for the loosest tolerance at which it is accurate."""
import os
import select
import subprocess
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cases import Case

# The relative excess over the reference objective that still counts as accurate.
ACCURACY = 1e-6

# The processor seconds after which the search abandons a fit.
TIME_LIMIT = 5

# About half a power of ten, which is the search's last step.
HALF_DECADE = 3

POLL_SECONDS = 0.1
TICK_SECONDS = 1 / os.sysconf("SC_CLK_TCK")

# Where /proc/PID/stat holds the ticks spent in user and in system mode.
TICK_FIELDS = slice(13, 15)


class Answer(NamedTuple):
    seconds: float
    models: np.ndarray


@dataclass
class Run:
    setting: str
    tolerance: float
    seconds: float
    error: float
    """The worst relative excess of the objective over the reference, along the case's lambdas."""

    @property
    def accurate(self) -> bool:
        return self.error <= ACCURACY

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"accurate": self.accurate}


def environment() -> dict[str, str]:
    """One thread, and OpenBLAS's widest kernels: a version older than the processor would fall back to slow ones."""
    variables = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    flags = Path("/proc/cpuinfo").read_text().split()
    if "avx2" in flags:
        variables["OPENBLAS_CORETYPE"] = "SkylakeX" if "avx512f" in flags else "Haswell"
    return variables | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class Peer:
    """The driver's side of the exchange that worker.py describes. The worker starts when it is first needed."""

    def __init__(self, command: list[str], case: Case, folder: Path) -> None:
        self.command = command
        self.case = case
        self.folder = folder
        self.process: subprocess.Popen | None = None

    def __enter__(self) -> "Peer":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def search(self, setting: str, exponents: range, limit: float) -> Run | None:
        """The loosest accurate tolerance, to within half a power of ten. Failing that, the most accurate run."""
        runs: list[Run] = []
        for exponent in exponents:
            run = self.run(setting, 10.0 ** -exponent, budget=0, limit=limit)
            if not run:
                break
            if run.accurate:
                looser = self.run(setting, HALF_DECADE * run.tolerance, budget=0, limit=limit)
                return looser if looser and looser.accurate else run
            runs.append(run)
        return min(runs, key=lambda run: run.error, default=None)

    def run(self, setting: str, tolerance: float, budget: float, limit: float) -> Run | None:
        answer = self.fit(setting, tolerance, budget, limit)
        if not answer:
            return None
        return Run(setting, tolerance, answer.seconds, self.case.error(answer.models))

    def fit(self, setting: str, tolerance: float, budget: float, limit: float) -> Answer | None:
        """Its fastest time and its models, or None if it takes longer than the limit."""
        if not self.process:
            self.start()
        self.process.stdin.write(f"{setting} {tolerance} {budget}\n".encode())
        self.read_line()

        start = self.processor_seconds()
        while not self.has_answered():
            if self.processor_seconds() - start > budget + limit:
                self.stop()
                return None

        wall_seconds = float(self.read_line())
        most_processor_seconds = self.processor_seconds() - start + 2 * TICK_SECONDS
        models = np.fromfile(self.folder / "answer").reshape(len(self.case.lambdas), -1)
        return Answer(min(wall_seconds, most_processor_seconds), models)

    def warm_up(self, limit: float) -> None:
        """Our first call compiles the code, so it is not the one to time."""
        if not self.fit("default", tolerance=0, budget=0, limit=limit):
            raise SystemExit(f"Our first call took over {limit} s.")

    def start(self) -> None:
        self.process = subprocess.Popen(
            [*self.command, self.folder], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, env=environment())

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
        self.process = None

    def has_answered(self) -> bool:
        readable, _, _ = select.select([self.process.stdout], [], [], POLL_SECONDS)
        return bool(readable)

    def processor_seconds(self) -> float:
        """A busy machine must not make the search drop a peer's best setting."""
        user, system = Path(f"/proc/{self.process.pid}/stat").read_text().split()[TICK_FIELDS]
        return (int(user) + int(system)) * TICK_SECONDS

    def read_line(self) -> bytes:
        line = self.process.stdout.readline()
        if not line:
            raise SystemExit(f"'{' '.join(self.command)}' ended early: see its message above.")
        return line
