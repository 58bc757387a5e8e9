#!/usr/bin/python3
"""Measures large and distributed fits, prints their tables, and fails if one misses its limit. Needs Linux, NumPy and SciPy."""
import argparse
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import large
import ranks

ROOT = Path(__file__).resolve().parents[2]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=["dense", "sparse", "ranks"])
    parser.add_argument("--quick", action="store_true", help="small sizes, to try the script")
    parser.add_argument("--order", choices=["F", "C"], default="F", help="the dense file's: by columns (default) or by rows")
    parser.add_argument("--folder", type=Path, default=ROOT / "artifacts", help="a disk for the data, which is deleted after")
    parser.add_argument("--cli", type=Path, help="a published l1native (default: publish one)")
    options = parser.parse_args()
    cli = options.cli or ROOT / "artifacts/cli/l1native"
    if not options.cli:
        publish = ["dotnet", "publish", ROOT / "src/L1Native.Cli", "-c", "Release", "-o", cli.parent, "-v", "quiet"]
        subprocess.run(publish, check=True, stdout=sys.stderr)

    # Leaving by an exception deletes the data.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    options.folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=options.folder) as folder:
        common = cli, Path(folder), options.quick
        if options.benchmark == "ranks":
            passed = ranks.compare(*common)
        else:
            print(large.HEADER, flush=True)
            passed = large.sparse(*common) if options.benchmark == "sparse" else large.dense(*common, options.order)
    if not passed:
        print("A fit missed its limit, or gave a wrong answer.", file=sys.stderr)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
