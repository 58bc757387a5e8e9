"""Checks on each real case that a fit at any lambda is no slower than the path down to it."""
import argparse
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import real_cases
from arguments import parse_with_cases
from cases import PATH_LENGTH, Case
from peer import Peer

# A fit is timed at each of these places along the path.
PLACES = (5, 10, 20, 35, 50, 65, 80, PATH_LENGTH)

# The seconds for which a call is repeated, and the processor seconds after which it is stopped.
BUDGET = 1
LIMIT = 120

# Equal times can differ by this factor.
NOISE = 1.1


def seconds(case: Case, folder: Path, program: str) -> float:
    case.write_lambdas(folder)
    with Peer(["dotnet", program, "peer"], case, folder) as ours:
        ours.warm_up(LIMIT)
        answer = ours.fit("default", tolerance=0, budget=BUDGET, limit=LIMIT)
    if not answer:
        raise SystemExit(f"A call took over {LIMIT} s.")
    return answer.seconds


def fits_over_paths(case: Case, program: str) -> list[float]:
    lambdas = case.path_down().lambdas
    ratios = []
    with tempfile.TemporaryDirectory() as folder_name:
        folder = Path(folder_name)
        case.write(folder)
        for place in PLACES:
            fit = seconds(replace(case, lambdas=lambdas[place - 1:place]), folder, program)
            path = seconds(replace(case, lambdas=lambdas[:place]), folder, program)
            ratios.append(fit / path)
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="L1Native.Bench.dll")
    parser.add_argument("--quick", action="store_true", help="small versions of the cases")
    options = parse_with_cases(parser, real_cases.RECIPES)

    print(f"A fit's time over the path's, at these of {PATH_LENGTH} lambdas.\n")
    print(f"| Case | {' | '.join(map(str, PLACES))} |")
    print("|---" * (1 + len(PLACES)) + "|")
    cliffs = []
    for name in options.names or real_cases.RECIPES:
        ratios = fits_over_paths(real_cases.make(name, options.quick), options.program)
        print(f"| {name} | {' | '.join(f'{ratio:.2f}' for ratio in ratios)} |", flush=True)
        if max(ratios) > NOISE:
            cliffs.append(name)

    if cliffs:
        sys.exit(f"A fit is slower than its path on {', '.join(cliffs)}.")


if __name__ == "__main__":
    main()
