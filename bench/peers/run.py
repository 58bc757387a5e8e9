"""Times L1Native and its peers to equal accuracy, and prints a table of every case that the results folder holds."""
import argparse
import json
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

from scipy import sparse

import cases
import report
import specialists
from arguments import parse_with_cases
from peer import ACCURACY, TIME_LIMIT, Peer, Run

HERE = Path(__file__).parent
PEERS = ["glmnet", "scikit-learn", *specialists.INSTALLED, "LIBLINEAR", "ML.NET"]
QUICK_CASES = ["diabetes-fit", "cancer-fit", "diabetes-path"]

# LIBLINEAR's binding is Debian's, which only the system's interpreter sees.
SYSTEM_PYTHON = "/usr/bin/python3"

# The seconds for which a fit is repeated, to find its fastest time.
BUDGET = 0.4
QUICK_BUDGET = 0.05

# The reference is our own tight fit. It is trusted only if NumPy finds that it meets the optimality conditions.
REFERENCE_TOLERANCE = 1e-11
REFERENCE_VIOLATION = 1e-6
REFERENCE_TIME_LIMIT = 10 * TIME_LIMIT

# The search times each setting only once. So it keeps those within this factor of the fastest, plus some seconds
# for noise, and abandons a run only after a larger allowance.
CLOSE_FACTOR = 1.5
CLOSE_SECONDS = 0.03
ABANDON_SECONDS = 0.2


def settings(peer: str, case: cases.Case) -> list[str]:
    """Every algorithm of a peer that solves this case."""
    if peer == "glmnet":
        kinds = ["Newton", "modified.Newton"] if case.logistic else ["covariance", "naive"]
        return kinds if case.is_path else kinds + [f"{kind}+warm" for kind in kinds]
    if peer == "scikit-learn":
        return scikit_settings(case)
    if peer in specialists.INSTALLED:
        return specialists.settings(peer, case)
    if peer == "LIBLINEAR" and case.logistic:
        return ["bias=100", "bias=10", "bias=1000"]
    if peer == "ML.NET" and case.logistic and not case.is_path:
        return ["20", "5", "50"]  # The sizes of its L-BFGS history.
    return []


def scikit_settings(case: cases.Case) -> list[str]:
    if case.logistic:
        return ["liblinear=1000", "liblinear=100", "liblinear=10", "saga"]
    if sparse.issparse(case.x):
        return ["residuals"]
    rows, columns = case.x.shape
    return ["gram", "lars", "residuals"] if rows > columns else ["lars", "residuals"]


def tolerance_exponents(peer: str, setting: str) -> range:
    """The search tries the tolerance 10^-k for each of these k."""
    if peer == "glmnet":
        return range(4, 17)
    if setting == "lars":
        return range(1, 2)  # It has no tolerance.
    return specialists.EXPONENTS.get(peer, range(1, 11))


def worker_command(solver: str, program: str) -> list[str]:
    if solver == "glmnet":
        return [cases.RSCRIPT, str(HERE / "worker.R")]
    if solver in ("L1Native", "ML.NET"):
        return ["dotnet", program, "peer"]
    if solver in specialists.INSTALLED:
        return [sys.executable, str(HERE / "estimator_worker.py")]
    return [SYSTEM_PYTHON if solver == "LIBLINEAR" else sys.executable, str(HERE / "worker.py")]


def best_settings(name: str, peer: Peer) -> list[Run]:
    """The accurate settings that come close to the fastest, or else the one that is least inaccurate."""
    runs: list[Run] = []
    for setting in settings(name, peer.case):
        limits = [CLOSE_FACTOR * run.seconds + ABANDON_SECONDS for run in runs if run.accurate]
        best = peer.search(setting, tolerance_exponents(name, setting), min([TIME_LIMIT, *limits]))
        if best:
            runs.append(best)

    accurate = [run for run in runs if run.accurate]
    if not accurate:
        return sorted(runs, key=lambda run: run.error)[:1]
    fastest = min(run.seconds for run in accurate)
    return [run for run in accurate if run.seconds <= CLOSE_FACTOR * fastest + CLOSE_SECONDS]


def time_ours(ours: Peer, budget: float) -> Run:
    """Sets the case's reference objectives, and then times our default fit."""
    tight = ours.fit("reference", REFERENCE_TOLERANCE, budget=0, limit=REFERENCE_TIME_LIMIT)
    if not tight or not ours.case.violation(tight.models) <= REFERENCE_VIOLATION:
        raise SystemExit("The reference does not meet the optimality conditions.")
    ours.case.reference = ours.case.objectives(tight.models)

    run = ours.run("default", tolerance=0, budget=budget, limit=TIME_LIMIT)
    if not run or not run.accurate:
        raise SystemExit(f"L1Native's default fit is not accurate: {run}.")
    return run


def time_peer(peer: Peer, candidates: list[dict[str, Any]], budget: float) -> Run | None:
    """The fastest accurate run of the candidate settings, or else the fastest."""
    runs = [peer.run(each["setting"], each["tolerance"], budget, limit=2 * TIME_LIMIT) for each in candidates]
    return min(filter(None, runs), key=lambda run: (not run.accurate, run.seconds), default=None)


def compare(case: cases.Case, program: str, found: dict[str, list[dict[str, Any]]], budget: float) -> report.Runs:
    """Each solver's fastest run. Settings in `found` are checked again, and the others are searched for and added."""
    results: dict[str, Run | None] = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case.write(folder)
        with Peer(worker_command("L1Native", program), case, folder) as ours:
            results["L1Native"] = time_ours(ours, budget)

        for solver in PEERS:
            if not settings(solver, case):
                continue
            with Peer(worker_command(solver, program), case, folder) as peer:
                if solver not in found:
                    found[solver] = [asdict(run) for run in best_settings(solver, peer)]
                results[solver] = time_peer(peer, found[solver], budget)
    return {solver: run.to_json() if run else None for solver, run in results.items()}


def update_result(name: str, file: Path, program: str, budget: float) -> None:
    print(f"{name}...", file=sys.stderr)
    case = cases.make(name)
    found = json.loads(file.read_text())["settings"] if file.exists() else {}
    runs = compare(case, program, found, budget)
    file.write_text(json.dumps({"data": case.describe(), "runs": runs, "settings": found}, indent=1))


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="L1Native.Bench.dll")
    parser.add_argument("results", type=Path, help="keeps each case's times and settings; delete it to search afresh")
    parser.add_argument("--quick", action="store_true", help="three small cases, with fewer repeats")
    options = parse_with_cases(parser, cases.NAMES)
    if not options.names:
        options.names = QUICK_CASES if options.quick else cases.NAMES
    return options


def main() -> None:
    options = parse_options()
    options.results.mkdir(parents=True, exist_ok=True)
    files = {name: options.results / f"{name}.json" for name in cases.NAMES}
    for name in options.names:
        update_result(name, files[name], options.program, QUICK_BUDGET if options.quick else BUDGET)

    results = {name: json.loads(file.read_text()) for name, file in files.items() if file.exists()}
    print(f"Each peer's time over ours, to a relative error of {ACCURACY:g}, on one thread.",
          f"{report.peer_versions()}.\n")
    report.print_table(results, PEERS, unfinished=f"over {TIME_LIMIT} s")
    report.print_leads(results, PEERS)
    report.write_csv(results, PEERS, options.results / "peers.csv")


if __name__ == "__main__":
    main()
