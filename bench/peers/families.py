"""Races multinomial and Cox paths against glmnet, at equal accuracy on one thread."""
import argparse
import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from arguments import parse_with_cases
from family_cases import FamilyCase, FashionCase
from pair_cases import PairCase
from peer import Peer
from penalties import QUICK_SHRINKAGE, run_tool

WORKER = str(Path(__file__).parent / "families.R")

# The processor seconds after which glmnet's run is stopped.
LIMIT = 180

# The search tries the tolerance 10^-k for each of these k, which start at glmnet's default.
EXPONENTS = range(7, 14)

CASES = {
    "multinomial-tall": FamilyCase(10000, 200, classes=5, min_ratio=0.001),
    "multinomial-wide": FamilyCase(1000, 4000, classes=4, min_ratio=0.05),
    "multinomial-many": FamilyCase(4000, 100, classes=20, active=10),
    "multinomial-sparse": FamilyCase(10000, 5000, classes=6, density=0.005, active=500, min_ratio=0.05),
    "multinomial-fashion": FashionCase(10000, 784, classes=10),
    "cox-tall": FamilyCase(30000, 300, min_ratio=0.001),
    "cox-wide": FamilyCase(1000, 5000, min_ratio=0.05),
    "cox-sparse": FamilyCase(20000, 5000, density=0.005, active=500, min_ratio=0.05),
    "cox-strata": FamilyCase(30000, 300, min_ratio=0.001, strata=20),
    "cox-matched": FamilyCase(10000, 200, strata=2000),
    "cox-entry": FamilyCase(30000, 300, min_ratio=0.001, late_share=0.7),
    "cox-both-wide": FamilyCase(1000, 5000, min_ratio=0.05, strata=5, late_share=0.7),
    "cox-both-sparse": FamilyCase(20000, 5000, density=0.005, active=500, min_ratio=0.05, strata=20, late_share=0.7),
}


def our_path(tool: str, case: FamilyCase | PairCase, folder: Path) -> tuple[float, np.ndarray]:
    """The seconds that a path takes once its code is compiled, and its models. Its lambdas become the case's."""
    result = run_tool(tool, "path", *case.write(folder), "--repeat", "2")
    case.lambdas = np.array([point["lambda"] for point in result["points"]])
    case.lambdas.tofile(folder / "lambdas")

    models = np.zeros((case.count, case.classes, 1 + case.columns))
    for model, point in zip(models, result["points"], strict=True):
        classes, columns = np.divmod(np.array(point["indices"], int), case.columns)
        model[:, 0] = point.get("intercepts", point.get("intercept", 0))
        model[classes, 1 + columns] = point["values"]
    return result["seconds"], models


def race(name: str, case: FamilyCase | PairCase, tool: str, folder: Path) -> None:
    """Our own objectives are the reference, since each is proved by its gap."""
    case.draw(seed=1)
    seconds, models = our_path(tool, case, folder)
    case.reference = case.objectives(models)
    with Peer([os.environ["RSCRIPT"], WORKER], case, folder) as peer:
        run = peer.search(case.loss, EXPONENTS, LIMIT)

    outcome = f"stopped at {LIMIT} s"
    if run:
        outcome = f"{run.seconds:.2f} s at a threshold of {run.tolerance:.0e}, {run.seconds / seconds:.1f} times ours,"
        outcome += f" at most {run.error:.0e} above"
    print(f"{name}: ours {seconds:.2f} s, glmnet {outcome}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", help="l1native")
    parser.add_argument("--quick", action="store_true", help="versions of the cases with few rows")
    options = parse_with_cases(parser, CASES)

    for name in options.names or CASES:
        case = CASES[name]
        with tempfile.TemporaryDirectory() as folder:
            sized = replace(case, rows=case.rows // QUICK_SHRINKAGE) if options.quick else case
            race(name, sized, options.tool, Path(folder))


if __name__ == "__main__":
    main()
