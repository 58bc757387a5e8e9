"""A solver in a process of its own, and the search for the loosest tolerance at which it is accurate."""
import os
import select
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cases import Case

ACCURACY = 1e-6
TICK = 1 / os.sysconf("SC_CLK_TCK")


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


def environment() -> dict[str, str]:
    """One thread, and OpenBLAS's widest kernels: a version older than the processor would fall back to slow ones."""
    variables = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    flags = Path("/proc/cpuinfo").read_text().split()
    if "avx2" in flags:
        variables["OPENBLAS_CORETYPE"] = "SkylakeX" if "avx512f" in flags else "Haswell"
    return variables | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class Peer:
    def __init__(self, command: list[str], case: Case, folder: Path) -> None:
        self.command, self.case, self.folder = command, case, folder
        self.process: subprocess.Popen | None = None

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
        self.process = None

    def fit(self, setting: str, tolerance: float, budget: float, limit: float) -> tuple[float, np.ndarray] | None:
        """Its fastest time and its models, or None if it takes longer than the limit."""
        if not self.process:
            self.process = subprocess.Popen([*self.command, self.folder], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                            bufsize=0, env=environment())
        self.process.stdin.write(f"{setting} {tolerance} {budget}\n".encode())
        self.read_line()
        start = self.processor_seconds()
        while not select.select([self.process.stdout], [], [], 0.1)[0]:
            if self.processor_seconds() - start > budget + limit:
                self.stop()
                return None
        seconds = min(float(self.read_line()), self.processor_seconds() - start + 2 * TICK)
        return seconds, np.fromfile(self.folder / "answer").reshape(len(self.case.lambdas), -1)

    def processor_seconds(self) -> float:
        """A busy machine must not make the search drop a peer's best setting."""
        user, system = Path(f"/proc/{self.process.pid}/stat").read_text().split()[13:15]
        return (int(user) + int(system)) * TICK

    def read_line(self) -> bytes:
        line = self.process.stdout.readline()
        if not line:
            raise SystemExit(f"'{' '.join(self.command)}' ended early: see its message above.")
        return line

    def run(self, setting: str, tolerance: float, reference: np.ndarray, budget: float, limit: float) -> Run | None:
        result = self.fit(setting, tolerance, budget, limit)
        return result and Run(setting, tolerance, result[0], float((self.case.objectives(result[1]) / reference).max() - 1))

    def search(self, setting: str, exponents: range, reference: np.ndarray, limit: float) -> Run | None:
        """The loosest accurate tolerance, to within half a power of ten. Failing that, the most accurate run."""
        runs: list[Run] = []
        for exponent in exponents:
            run = self.run(setting, 10.0 ** -exponent, reference, 0, limit)
            if not run:
                break
            if run.accurate:
                looser = self.run(setting, 3 * run.tolerance, reference, 0, limit)
                return looser if looser and looser.accurate else run
            runs.append(run)
        return min(runs, key=lambda run: run.error, default=None)
