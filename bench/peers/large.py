"""Races L1Native against the current glmnet, scikit-learn and glum on large cases, and prints the results.

adelie, skglm and celer race too, where they are installed.
"""
import argparse
import json
import math
import sys
import tempfile
from pathlib import Path

from scipy import sparse

import large_cases
import real_cases
import report
import specialists
from arguments import parse_with_cases
from cases import PATH_LENGTH, RSCRIPT, Case
from peer import ACCURACY, Peer, Run

HERE = Path(__file__).parent
PEERS = ["glmnet", "scikit-learn", *specialists.INSTALLED]

# The module that makes each case.
MAKERS = {name: module for module in (real_cases, large_cases) for name in module.RECIPES}

# The reference is our own tight fit. NumPy checks its optimality conditions, and the objective's error is of the order
# of the square of their violation.
REFERENCE_TOLERANCE = 1e-9
REFERENCE_VIOLATION = 1e-4

# The processor seconds after which a run is stopped: a peer's fit while no peer has finished, and any other run.
FIT_LIMIT = 40
LONG_LIMIT = 120

# A peer is stopped once it has taken this multiple of the best peer's time. The excess allows for noise.
PATIENCE = 1.1

GLMNET_DEFAULT_TOLERANCE = 1e-7

# glmnet fits other families by a far slower route, so those race glum alone, and have no path.
GLMNET_LOSSES = ("squared", "logistic", "poisson")

# glmnet advises its covariance updates for fewer columns than this.
COVARIANCE_COLUMNS = 500

# The search tries the tolerance 10^-k for each of these k.
EXPONENTS = {"glmnet": range(6, 15), "scikit-learn": range(2, 10)} | specialists.EXPONENTS


def is_tall_and_dense(case: Case) -> bool:
    return not sparse.issparse(case.x) and case.x.shape[0] > case.x.shape[1]


def glmnet_default(case: Case) -> str:
    if case.loss != "squared":
        return "Newton"
    return "covariance" if case.x.shape[1] < COVARIANCE_COLUMNS else "naive"


def settings(solver: str, case: Case) -> list[str]:
    """The algorithms of a peer that suit this case."""
    if solver == "glmnet":
        if case.loss not in GLMNET_LOSSES:
            return []
        cold = glmnet_default(case)
        return [cold, f"{cold}+warm"] if is_tall_and_dense(case) else [f"{cold}+warm", cold]
    if solver in specialists.INSTALLED:
        return specialists.settings(solver, case)
    if case.loss == "squared":
        return ["residuals", "gram"] if is_tall_and_dense(case) else ["residuals"]
    return ["liblinear"] if case.logistic else []


def starting_order(case: Case) -> list[str]:
    """The likely winner goes first, because its time cuts the others short."""
    is_smooth_and_dense = case.loss != "squared" and not sparse.issparse(case.x)
    order = ["glmnet", "glum", "scikit-learn"] if is_smooth_and_dense else ["scikit-learn", "glmnet", "glum"]
    return [solver for solver in ["adelie", "skglm", *order, "celer"] if solver in PEERS]


def worker_command(solver: str) -> list[str]:
    if solver == "glmnet":
        return [RSCRIPT, str(HERE / "worker.R")]
    return [sys.executable, str(HERE / "estimator_worker.py")]


def set_reference(ours: Peer) -> None:
    tight = ours.fit("reference", REFERENCE_TOLERANCE, budget=0, limit=LONG_LIMIT)
    if not tight or not ours.case.violation(tight.models) <= REFERENCE_VIOLATION:
        raise SystemExit("The reference does not meet the optimality conditions.")
    ours.case.reference = ours.case.objectives(tight.models)


def faster_of_two(peer: Peer, first: Run, limit: float) -> Run:
    second = peer.run(first.setting, first.tolerance, budget=0, limit=limit)
    return second if second and second.accurate and second.seconds < first.seconds else first


def checked(ours: Run | None) -> Run:
    if not ours or not ours.accurate:
        raise SystemExit(f"L1Native's default answer is late or not accurate: {ours}.")
    return ours


def race_fit(case: Case, folder: Path, our_command: list[str]) -> dict[str, Run | None]:
    """Each solver's fastest accurate fit, or None for a peer that was stopped before it had one."""
    with Peer(our_command, case, folder) as ours:
        set_reference(ours)
        first = checked(ours.run("default", tolerance=0, budget=0, limit=LONG_LIMIT))
        runs: dict[str, Run | None] = {"L1Native": faster_of_two(ours, first, LONG_LIMIT)}

    limit = FIT_LIMIT
    for solver in starting_order(case):
        with Peer(worker_command(solver), case, folder) as peer:
            for setting in settings(solver, case):
                best = runs.setdefault(solver, None)
                run = peer.search(setting, EXPONENTS[solver], limit)
                if run and run.accurate and run.seconds < (best.seconds if best else math.inf):
                    runs[solver] = faster_of_two(peer, run, limit)
                    limit = min(limit, PATIENCE * runs[solver].seconds)
    return runs


def time_path(peer: Peer, setting: str, tolerance: float, last: Case) -> Run | None:
    """A path's error is that of its last point, which is the single fit's problem."""
    answer = peer.fit(setting, tolerance, budget=0, limit=LONG_LIMIT)
    return Run(setting, tolerance, answer.seconds, last.error(answer.models[-1:])) if answer else None


def race_path(case: Case, folder: Path, our_command: list[str]) -> dict[str, Run | None]:
    """Both run at their defaults."""
    path = case.path_down()
    path.write_lambdas(folder)

    with Peer(our_command, path, folder) as ours:
        ours.warm_up(LONG_LIMIT)
        our_run = checked(time_path(ours, "default", tolerance=0, last=case))
    with Peer(worker_command("glmnet"), path, folder) as glmnet:
        glmnet_run = time_path(glmnet, glmnet_default(case), GLMNET_DEFAULT_TOLERANCE, last=case)
    return {"L1Native": our_run, "glmnet": glmnet_run}


def update_results(name: str, options: argparse.Namespace) -> None:
    print(f"{name}...", file=sys.stderr)
    case = MAKERS[name].make(name, options.quick)
    our_command = ["dotnet", options.program, "peer"]
    with tempfile.TemporaryDirectory() as folder_name:
        folder = Path(folder_name)
        case.write(folder)
        jobs = {"fit": race_fit(case, folder, our_command)}
        if case.loss in GLMNET_LOSSES:
            jobs["path"] = race_path(case, folder, our_command)

    for job, runs in jobs.items():
        saved = {solver: run.to_json() if run else None for solver, run in runs.items()}
        result = {"data": case.describe(), "runs": saved}
        (options.results / f"{name}-{job}.json").write_text(json.dumps(result, indent=1))


def read_results(folder: Path, job: str) -> report.Results:
    files = [folder / f"{name}-{job}.json" for name in MAKERS]
    return {file.stem: json.loads(file.read_text()) for file in files if file.exists()}


def print_results(fits: report.Results, paths: report.Results) -> None:
    print(f"Each peer's time over ours, on one thread. {report.peer_versions()}.")

    print(f"\nFits to a relative error of {ACCURACY:g}. A peer is stopped once it is slower than the best so far.\n")
    report.print_table(fits, PEERS, unfinished="stopped")
    report.print_leads(fits, PEERS)

    print(f"\nPaths of {PATH_LENGTH} lambdas, with both at their defaults. An error is that of the last point.\n")
    report.print_table(paths, ["glmnet"], unfinished=f"over {LONG_LIMIT} s")
    report.print_leads(paths, ["glmnet"], only_accurate=False)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="L1Native.Bench.dll")
    parser.add_argument("results", type=Path, help="keeps each case's latest times")
    parser.add_argument("--quick", action="store_true", help="tiny versions of the cases")
    parser.add_argument("--real", action="store_true", help="the real cases, if none is named")
    return parse_with_cases(parser, MAKERS)


def main() -> None:
    options = parse_options()
    options.results.mkdir(parents=True, exist_ok=True)
    for name in options.names or (real_cases if options.real else large_cases).RECIPES:
        update_results(name, options)

    fits = read_results(options.results, "fit")
    paths = read_results(options.results, "path")
    print_results(fits, paths)
    kind = "real" if options.real else "large"
    report.write_csv(fits | paths, PEERS, options.results / f"{kind}-peers.csv")


if __name__ == "__main__":
    main()
