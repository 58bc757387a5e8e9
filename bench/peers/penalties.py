"""Races paths under bounds, groups, MCP and SCAD against glmnet, gglasso and grpreg, and compares concave minima."""
import argparse
import json
import os
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from arguments import parse_with_cases
from peer import ACCURACY, Peer, Run
from penalty_cases import PenaltyCase

WORKER = str(Path(__file__).parent / "penalties.R")

# The processor seconds after which a peer's run is stopped.
LIMIT = 40

# The search tries the tolerance 10^-k for each of these k, which start at each package's default or looser.
EXPONENTS = {"glmnet": range(7, 14), "gglasso": range(7, 14), "grpreg": range(3, 9)}
GRPREG_DEFAULT_TOLERANCE = 1e-4
GRPREG_PENALTIES = {"l1": "grLasso", "mcp": "grMCP", "scad": "grSCAD"}

CASES = {
    "non-negative-wide": PenaltyCase(2000, 10000, lower=0, active=400, min_ratio=0.01),
    "box-logistic": PenaltyCase(8000, 2000, logistic=True, lower=-0.1, upper=0.1, active=200, min_ratio=0.01),
    "groups-wide": PenaltyCase(1000, 10000, group_size=5, orthonormal=True),
    "groups-logistic": PenaltyCase(4000, 2000, logistic=True, group_size=10, orthonormal=True),
    "groups-correlated": PenaltyCase(1000, 5000, group_size=10),
    "mcp-wide": PenaltyCase(1000, 10000, shape="mcp"),
    "scad-tall": PenaltyCase(10000, 1000, shape="scad", min_ratio=0.01),
}

# The designs on which minima are compared: wide, small and strongly correlated.
MINIMA_CASE = PenaltyCase(100, 300, correlation=0.9, active=15, min_ratio=0.1)
MINIMA_DESIGNS = 50

# A quick run divides the rows, the columns and the number of designs by this.
QUICK_SHRINKAGE = 10


def worker(setting: str, case: PenaltyCase, folder: Path) -> Peer:
    """grpreg's build needs an older R than gglasso's, so it has an interpreter of its own."""
    return Peer([os.environ["GRPREG_RSCRIPT" if "grpreg" in setting else "RSCRIPT"], WORKER], case, folder)


def grpreg_setting(case: PenaltyCase) -> str:
    return f"grpreg:{GRPREG_PENALTIES[case.shape]}"


def peers_of(case: PenaltyCase) -> list[str]:
    if case.group_size == 1:
        return ["glmnet"] if case.shape == "l1" else [grpreg_setting(case)]
    return [grpreg_setting(case), "gglasso"] if case.orthonormal else ["gglasso"]


def run_tool(tool: str, *arguments: str) -> dict[str, Any]:
    return json.loads(subprocess.run([tool, *arguments, "--json"], check=True, capture_output=True).stdout)


def our_path(tool: str, case: PenaltyCase, folder: Path) -> tuple[float, np.ndarray]:
    """The seconds that a path takes once its code is compiled, and its models."""
    result = run_tool(tool, "path", *case.options(folder), "--lambdas", str(folder / "lambdas.npy"), "--repeat", "2")
    models = np.zeros((len(case.lambdas), 1 + case.columns))
    for model, point in zip(models, result["points"], strict=True):
        model[0] = point["intercept"]
        model[1:][point["indices"]] = point["values"]
    return result["seconds"], models


def time_peer(setting: str, case: PenaltyCase, folder: Path, limit: float) -> Run | None:
    """Concave paths end in different minima, so there no error can be matched, and the peer keeps its default."""
    with worker(setting, case, folder) as peer:
        if case.shape != "l1":
            return peer.run(setting, GRPREG_DEFAULT_TOLERANCE, budget=0, limit=limit)
        return peer.search(setting, EXPONENTS[setting.split(":")[0]], limit)


def race(name: str, case: PenaltyCase, tool: str, folder: Path) -> None:
    """Our own objectives are the reference, since each convex one is proved by its gap."""
    case.draw(seed=1)
    case.write(folder)
    seconds, models = our_path(tool, case, folder)
    case.reference = case.objectives(models)
    limit = LIMIT
    for setting in peers_of(case):
        run = time_peer(setting, case, folder, limit)
        outcome = f"stopped at {limit:.2f} s"
        if run:
            outcome = f"{run.seconds:.2f} s, {run.seconds / seconds:.1f} times ours, at most {run.error:.0e} above"
            limit = min(limit, run.seconds) if run.accurate else limit
        print(f"{name}: ours {seconds:.2f} s, {setting} {outcome}", flush=True)


def compare_minima(shape: str, designs: int, tool: str, folder: Path) -> None:
    """Sets our fit at one lambda beside coordinate descent that has followed the path down to it."""
    case = replace(MINIMA_CASE, shape=shape)
    ratios = []
    with worker(grpreg_setting(case), case, folder) as peer:
        for seed in range(designs):
            case.draw(seed)
            case.write(folder)
            theirs = peer.fit(grpreg_setting(case), tolerance=1e-8, budget=0, limit=LIMIT).models[-1:]
            fit = run_tool(tool, "fit", *case.options(folder), "--lambda", str(case.lambdas[-1]))
            ours = np.array([[fit["intercept"], *fit["coefficients"]]])
            ratios.append(case.objectives(ours)[0] / case.objectives(theirs)[0] - 1)

    changes = np.array(ratios)
    print(f"{shape}: of {designs} designs, lower in {(changes < -ACCURACY).sum()}, higher in",
          f"{(changes > ACCURACY).sum()}; the objective changes by {changes.mean():+.2%} on average", flush=True)


def main() -> None:
    known = [*CASES, "minima"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", help="l1native")
    parser.add_argument("--quick", action="store_true", help="tiny versions of the cases")
    options = parse_with_cases(parser, known)

    shrinkage = QUICK_SHRINKAGE if options.quick else 1
    with tempfile.TemporaryDirectory() as folder:
        for name in options.names or known:
            if name == "minima":
                for shape in ("mcp", "scad"):
                    compare_minima(shape, MINIMA_DESIGNS // shrinkage, options.tool, Path(folder))
            else:
                case = CASES[name]
                sized = replace(case, rows=case.rows // shrinkage, columns=case.columns // shrinkage)
                race(name, sized, options.tool, Path(folder))


if __name__ == "__main__":
    main()
