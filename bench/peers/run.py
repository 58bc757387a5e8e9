"""Times L1Native and its peers to equal accuracy, and prints a table of every case that the results folder holds."""
import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import sklearn
from scipy import sparse

import cases
from peer import ACCURACY, Peer, Run

HERE = Path(__file__).parent
PEERS = ["glmnet", "scikit-learn", "LIBLINEAR", "ML.NET"]
TIME_LIMIT = 5


def settings(peer: str, case: cases.Case) -> list[str]:
    """Every algorithm of a peer that solves this case."""
    single, dense = len(case.lambdas) == 1, not sparse.issparse(case.x)
    if peer == "glmnet":
        kinds = ["Newton", "modified.Newton"] if case.logistic else ["covariance", "naive"]
        return kinds + [f"{kind}+warm" for kind in kinds if single]
    if not case.logistic:
        gram = ["gram"] if case.x.shape[0] > case.x.shape[1] else []
        return [] if peer != "scikit-learn" else [*gram, "lars", "residuals"] if dense else ["residuals"]
    return {
        "scikit-learn": ["liblinear=1000", "liblinear=100", "liblinear=10", "saga"],
        "LIBLINEAR": ["bias=100", "bias=10", "bias=1000"],
        "ML.NET": ["20", "5", "50"] if single else [],
    }[peer]


def best_settings(name: str, peer: Peer, reference: np.ndarray) -> list[Run]:
    """The accurate settings that come close to the fastest, or else the one that is least inaccurate."""
    runs: list[Run] = []
    for setting in settings(name, peer.case):
        limit = min([TIME_LIMIT] + [1.5 * run.seconds + 0.2 for run in runs if run.accurate])
        exponents = range(4, 17) if name == "glmnet" else range(1, 2 if setting == "lars" else 11)
        runs += filter(None, [peer.search(setting, exponents, reference, limit)])
    accurate = [run for run in runs if run.accurate]
    close = [run for run in accurate if run.seconds <= 1.5 * min(other.seconds for other in accurate) + 0.03]
    return close or sorted(runs, key=lambda run: run.error)[:1]


def compare(case: cases.Case, program: str, found: dict[str, list[dict]], budget: float) -> dict[str, dict | None]:
    """Each solver's fastest run. Settings in `found` are reused, and checked again; the others are searched for and added."""
    dotnet, python = ["dotnet", program, "peer"], [sys.executable, str(HERE / "worker.py")]
    commands = {"glmnet": ["Rscript", str(HERE / "worker.R")], "scikit-learn": python, "LIBLINEAR": python, "ML.NET": dotnet}
    with tempfile.TemporaryDirectory() as folder:
        case.write(Path(folder))
        ours = Peer(dotnet, case, Path(folder))
        tight = ours.fit("reference", 1e-11, 0, 10 * TIME_LIMIT)
        if not tight or not case.violation(tight[1]) <= 1e-6:
            raise SystemExit("The reference does not meet the optimality conditions.")
        reference = case.objectives(tight[1])
        results = {"L1Native": ours.run("default", 0, reference, budget, TIME_LIMIT)}
        ours.stop()
        if not results["L1Native"] or not results["L1Native"].accurate:
            raise SystemExit(f"L1Native's default fit is not accurate: {results['L1Native']}.")
        for name in (name for name in PEERS if settings(name, case)):
            peer = Peer(commands[name], case, Path(folder))
            if name not in found:
                found[name] = [asdict(run) for run in best_settings(name, peer, reference)]
            runs = [peer.run(run["setting"], run["tolerance"], reference, budget, 2 * TIME_LIMIT) for run in found[name]]
            results[name] = min(filter(None, runs), key=lambda run: (not run.accurate, run.seconds), default=None)
            peer.stop()
    return {name: run and asdict(run) | {"accurate": run.accurate} for name, run in results.items()}


def cell(runs: dict[str, dict | None], peer: str) -> str:
    if not runs.get(peer):
        return f"over {TIME_LIMIT} s" if peer in runs else ""
    ratio = f"{runs[peer]['seconds'] / runs['L1Native']['seconds']:,.1f}"
    return ratio if runs[peer]["accurate"] else f"({ratio}, error {runs[peer]['error']:.0e})"


def report(results: dict[str, dict]) -> None:
    glmnet = subprocess.check_output(["Rscript", "-e", 'cat(format(packageVersion("glmnet")))'], text=True)
    print(f"Each peer's time over ours, to a relative error of {ACCURACY:g}, on one thread.",
          f"glmnet {glmnet}, scikit-learn {sklearn.__version__}.\n")
    print(f"| Case | Data | L1Native, ms | {' | '.join(PEERS)} |\n|{'---|' * (3 + len(PEERS))}")
    leads: dict[str, list[float]] = {}
    for name, result in results.items():
        runs, ours = result["runs"], result["runs"]["L1Native"]["seconds"]
        print(f"| {name} | {result['data']} | {1e3 * ours:.3g} | {' | '.join(cell(runs, peer) for peer in PEERS)} |")
        ratios = [runs[peer]["seconds"] / ours for peer in PEERS if runs.get(peer) and runs[peer]["accurate"]]
        leads.setdefault(name.split("-")[1], []).extend(sorted(ratios)[:1])
    for job, ratios in leads.items():
        print(f"\nOver each {job}'s fastest peer: geometric mean {geometric_mean(ratios):.1f}, least {min(ratios):.2f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="L1Native.Bench.dll")
    parser.add_argument("results", type=Path, help="keeps each case's times and settings; delete it to search afresh")
    parser.add_argument("names", nargs="*", metavar="CASE", help=f"any of {', '.join(cases.NAMES)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="three small cases, with fewer repeats")
    options = parser.parse_intermixed_args()
    if unknown := set(options.names) - set(cases.NAMES):
        parser.error(f"unknown case {', '.join(sorted(unknown))}: expected any of {', '.join(cases.NAMES)}")
    options.results.mkdir(parents=True, exist_ok=True)
    files = {name: options.results / f"{name}.json" for name in cases.NAMES}
    for name in options.names or (["diabetes-fit", "cancer-fit", "diabetes-path"] if options.quick else cases.NAMES):
        print(f"{name}...", file=sys.stderr)
        case = cases.make(name)
        found = json.loads(files[name].read_text())["settings"] if files[name].exists() else {}
        runs = compare(case, options.program, found, 0.05 if options.quick else 0.4)
        kind = ("sparse " if sparse.issparse(case.x) else "") + ("logistic" if case.logistic else "squared")
        data = f"{case.x.shape[0]:,} x {case.x.shape[1]:,}, {kind}"
        files[name].write_text(json.dumps({"data": data, "runs": runs, "settings": found}, indent=1))
    report({name: json.loads(file.read_text()) for name, file in files.items() if file.exists()})


if __name__ == "__main__":
    main()
