"""The part of the command line that the races share."""
import argparse
from collections.abc import Collection


def parse_with_cases(parser: argparse.ArgumentParser, cases: Collection[str]) -> argparse.Namespace:
    """Parses the command line, which ends in any number of the cases' names. They come back as `names`."""
    known = ", ".join(cases)
    parser.add_argument("names", nargs="*", metavar="CASE", help=f"any of {known} (default: all)")
    options = parser.parse_intermixed_args()

    unknown = sorted(set(options.names) - set(cases))
    if unknown:
        parser.error(f"unknown case {', '.join(unknown)}: expected any of {known}")
    return options
