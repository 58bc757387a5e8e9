"""Times tall problems on one and two ranks of one thread each, and sets the times beside a cost model."""
import math
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import problems
import runs

LEAST_SPEEDUP = 1.6
SMALL_SHARE = 1 / 16
ROUNDS = 3
GROWTHS = (1, 64)


@dataclass
class Link:
    latency: float
    bytes_per_second: float

    def seconds(self, ranks: int, reductions: int, size: int) -> float:
        """All-reduces by recursive halving and then doubling."""
        return reductions * 2 * math.log2(ranks) * self.latency + 2 * (ranks - 1) / ranks * size / self.bytes_per_second


# Assumed, not measured.
NETWORKS = {"10 Gb Ethernet": Link(25e-6, 1.1e9), "100 Gb InfiniBand": Link(2e-6, 11e9)}


@dataclass
class Workload:
    name: str
    rows: int
    columns: int
    loss: str
    arguments: str


WORKLOADS = [
    Workload("logistic fit", 200_000, 1000, "logistic", "fit --lambda-ratio 0.003"),
    Workload("Huber cross-validation", 100_000, 100, "huber", "fit --count 20 --min-ratio 0.01 --folds 5"),
    Workload("logistic fit by PGN2CM", 50_000, 100, "logistic", "fit --lambda-ratio 0.01 --solver pgn2cm"),
]


def measure_link() -> Link:
    command = [*runs.mpirun(2), sys.executable, str(Path(__file__).with_name("link.py"))]
    short, per_byte = map(float, subprocess.run(command, capture_output=True, check=True).stdout.split())
    return Link(short / 2, 1 / per_byte)


def fastest(cli: Path, workload: Workload, problem: problems.Problem) -> list[dict[str, Any]]:
    """One process on all rows, one on a small share of them, and two ranks: in turns, so that noise falls on all alike."""
    commands = []
    for name, ranks, share in (("whole", 1, 1), ("small", 1, SMALL_SHARE), ("half", 2, 1)):
        features, target = (str(pattern) for pattern in problems.write_shards(problem, name, ranks, share))
        line = [*workload.arguments.split(), features, "--target-file", target, "--loss", workload.loss, "--threads", "1"]
        alone = [cli, *(word.format(rank=0) for word in line)]
        commands.append([*runs.mpirun(ranks), cli, *line, "--mpi"] if ranks > 1 else alone)
    rounds = [[runs.measure(command).result for command in commands] for _ in range(ROUNDS)]
    return [min(results, key=lambda result: result["seconds"]) for results in zip(*rounds)]


def compare(cli: Path, folder: Path, quick: bool) -> bool:
    """Returns whether the first workload, which is compute-bound, speeds up enough, and all give the same objectives."""
    link, speedups, agree = measure_link(), [], True
    print(f"Between two ranks here: {1e6 * link.latency:.2f} us a message, {link.bytes_per_second / 1e9:.1f} GB/s.\n")
    print("| Problem | Reductions | Bytes | W | R | 1 process | 2 ranks | Model, 2 ranks | Speed-up | "
          + " | ".join(f"Predicted on 64, rows x {growth}, {name}" for growth in GROWTHS for name in NETWORKS)
          + " |\n" + "|---" * (9 + len(GROWTHS) * len(NETWORKS)) + "|")
    for workload in WORKLOADS:
        rows = workload.rows // (4 if quick else 1)
        problem = problems.write_dense(folder, rows, workload.columns, workload.columns // 2, "F", workload.loss)
        whole, small, halves = fastest(cli, workload, problem)
        on_rows = (whole["seconds"] - small["seconds"]) / (1 - SMALL_SHARE)
        repeated, traffic = whole["seconds"] - on_rows, (halves["mpi"]["reductions"], halves["mpi"]["bytes"])
        speedups.append(whole["seconds"] / halves["seconds"])
        agree &= math.isclose(whole["objective"], halves["objective"], rel_tol=1e-6)
        times = [on_rows, repeated, whole["seconds"], halves["seconds"], on_rows / 2 + repeated + link.seconds(2, *traffic)]
        predictions = [growth * on_rows / 64 + repeated + network.seconds(64, *traffic)
                       for growth in GROWTHS for network in NETWORKS.values()]
        cells = [f"{workload.name}, {rows:,} x {workload.columns:,}", f"{traffic[0]:,}", f"{traffic[1] / 1e6:.1f} MB",
                 *(f"{time:.2f} s" for time in times), f"{speedups[-1]:.2f}", *(f"{time:.2f} s" for time in predictions)]
        print(f"| {' | '.join(cells)} |", flush=True)
    return agree and (quick or speedups[0] >= LEAST_SPEEDUP)
