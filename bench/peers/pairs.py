"""Races paths on all pairs of columns against glmnet on a stored copy, and times some that no copy would fit."""
import argparse
import json
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from arguments import parse_with_cases
from families import race
from pair_cases import PairCase, PixelPairCase
from penalties import QUICK_SHRINKAGE

RACED = {
    "squared": PairCase(5000, 200, min_ratio=0.02),
    "logistic": PairCase(5000, 200, "binomial", min_ratio=0.05),
    "squared-tall": PairCase(20000, 100),
    "fashion": PixelPairCase(10000, 140, "binomial", min_ratio=0.02),
}

ALONE = {
    "many-rows": PairCase(20000, 300),
    "million": PairCase(10000, 1415, min_ratio=0.02),
}


def run_alone(name: str, case: PairCase, tool: str, folder: Path) -> None:
    """On all threads. GNU time measures the memory, since a child of this process would start from its own peak."""
    case.draw(seed=1)
    command = ["/usr/bin/time", "--format", "%M", tool, "path", *case.write_table(folder), "--json"]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    result = json.loads(done.stdout)
    megabytes = int(done.stderr.split()[-1]) / 1e3
    print(f"{name}: {case.rows:,} x {case.columns:,}, which would take {8e-9 * case.rows * case.columns:.1f} GB: "
          f"{result['seconds']:.1f} s in {megabytes:.0f} MB, down to {len(result['points'][-1]['indices']):,} nonzeros",
          flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", help="l1native")
    parser.add_argument("--quick", action="store_true", help="versions of the cases with few rows")
    cases = RACED | ALONE
    options = parse_with_cases(parser, cases)

    for name in options.names or cases:
        case = replace(cases[name], rows=cases[name].rows // (QUICK_SHRINKAGE if options.quick else 1))
        with tempfile.TemporaryDirectory() as folder:
            (race if name in RACED else run_alone)(name, case, options.tool, Path(folder))


if __name__ == "__main__":
    main()
