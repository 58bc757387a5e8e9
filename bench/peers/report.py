"""Prints and saves the results of run.py and large.py, as each peer's time over ours."""
import csv
import subprocess
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import specialists
from cases import RSCRIPT

# Each solver's fastest run. It is None if the solver ran out of time, and absent if it cannot solve the case.
Runs = dict[str, dict[str, Any] | None]

# For each case, a description under "data" and its Runs under "runs".
Results = dict[str, dict[str, Any]]


def our_milliseconds(runs: Runs) -> str:
    rounded = float(f"{1e3 * runs['L1Native']['seconds']:.3g}")
    return f"{rounded:g}"


def ratio(runs: Runs, peer: str) -> float:
    return runs[peer]["seconds"] / runs["L1Native"]["seconds"]


def cell(runs: Runs, peer: str, unfinished: str) -> str:
    if peer not in runs:
        return ""
    if runs[peer] is None:
        return unfinished
    if runs[peer]["accurate"]:
        return f"{ratio(runs, peer):,.1f}"
    return f"({ratio(runs, peer):,.1f}, error {runs[peer]['error']:.0e})"


def glmnet_version() -> str:
    return subprocess.check_output([RSCRIPT, "-e", 'cat(format(packageVersion("glmnet")))'], text=True)


def peer_versions() -> str:
    in_python = [f"{peer} {version(peer)}" for peer in ["scikit-learn", *specialists.INSTALLED]]
    return ", ".join([f"glmnet {glmnet_version()}", *in_python])


def print_table(results: Results, peers: list[str], unfinished: str) -> None:
    titles = ["Case", "Data", "L1Native, ms", *peers]
    print(f"| {' | '.join(titles)} |")
    print("|---" * len(titles) + "|")
    for name, result in results.items():
        runs = result["runs"]
        cells = [name, result["data"], our_milliseconds(runs), *(cell(runs, peer, unfinished) for peer in peers)]
        print(f"| {' | '.join(cells)} |")


def print_leads(results: Results, peers: list[str], only_accurate: bool = True) -> None:
    """Our lead over each case's fastest peer, summed up for single fits and for paths."""
    leads: dict[str, list[float]] = {}
    for name, result in results.items():
        runs = result["runs"]
        ratios = [ratio(runs, peer) for peer in filter(runs.get, peers) if runs[peer]["accurate"] or not only_accurate]
        if ratios:
            job = name.split("-")[-1]
            leads.setdefault(job, []).append(min(ratios))

    for job, ratios in leads.items():
        print(f"\nOver each {job}'s fastest peer: geometric mean {geometric_mean(ratios):.1f},",
              f"least {min(ratios):.2f}, of {len(ratios)} cases.")


def write_csv(results: Results, peers: list[str], path: Path) -> None:
    """A row for each peer that finished a case, in the form of docs/data/peers.csv."""
    with open(path, "w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["Case", "Data", "L1Native, ms", "Peer", "Time over ours", "Error if inaccurate"])
        for name, result in results.items():
            runs = result["runs"]
            for peer in filter(runs.get, peers):
                error = "" if runs[peer]["accurate"] else f"{runs[peer]['error']:.0e}"
                writer.writerow([name, result["data"], our_milliseconds(runs), peer, f"{ratio(runs, peer):.3g}", error])
