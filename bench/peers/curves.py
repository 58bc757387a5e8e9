"""Sets the default fit's curve, its two lambdas and its error on new rows beside cv.glmnet's, on the same folds."""
import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from arguments import parse_with_cases
from deviances import mean_deviance

WORKER = str(Path(__file__).parent / "curves.R")
FOLDS = 10

# One row in this many is kept for the test.
TEST_PARTS = 4

TITLES = [
    "Data", "Loss", "Training rows x columns", "Curve differs by", "Errors differ by",
    "Best lambda", "Its test deviance", "Sparser lambda", "Its test deviance", "Its nonzeros",
]


def table(source: str, target: str, drop: str = "", event: str = "") -> str:
    """An R expression for a package's data, with its target as y and without the columns that the target gives away."""
    events = f", event = {event}" if event else ""
    return f"subset(transform({source}, y = {target}{events}), select = -c({drop or target}))"


# R's datasets, MASS, survival and modeldata packages hold these data sets, and their help pages credit them.
CASES = {
    "boston": ("squared", table("MASS::Boston", "medv")),
    "ames": ("squared", table("modeldata::ames", "log(Sale_Price)", drop="Sale_Price")),
    "meats": ("squared", table("modeldata::meats", "fat", drop="water, fat, protein")),
    "credit": ("logistic", table("modeldata::credit_data", "Status")),
    "alzheimer": ("logistic", table("modeldata::ad_data", "Class")),
    "seatbelts": ("poisson", table("data.frame(Seatbelts, month = factor(cycle(Seatbelts)))", "DriversKilled",
                                   drop="DriversKilled, drivers")),
    "solder": ("poisson", table("survival::solder", "skips")),
    "ozone": ("gamma", table("airquality", "Ozone")),
    "sacramento": ("gamma", table("modeldata::Sacramento", "price", drop="price, zip")),
    "absences": ("tweedie", table("MASS::quine", "Days")),
    "glass": ("multinomial", table("MASS::fgl", "type")),
    "jobs": ("multinomial", table("modeldata::hpc_data", "class")),
    "pbc": ("cox", table("survival::pbc", "time", drop="id, time, status", event="status == 2")),
    "rotterdam": ("cox", table("survival::rotterdam", "dtime", drop="pid, rtime, recur, dtime, death", event="death")),
}


class Choice(NamedTuple):
    """A lambda, and a model with a row for each class: its intercept, and then its coefficients."""
    level: float
    model: np.ndarray


def split(folder: Path, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Writes the training rows with their folds. Dealing in order of the target spreads each class over them."""
    header = (folder / "all.csv").read_text().partition("\n")[0].replace('"', "")
    rows = np.random.default_rng(seed).permutation(np.loadtxt(folder / "all.csv", delimiter=",", skiprows=1))
    has_classes = len(np.unique(rows[:, -1])) < FOLDS
    if has_classes:
        rows = rows[np.argsort(rows[:, -1], kind="stable")]

    is_test = np.arange(len(rows)) % TEST_PARTS == 0
    train = rows[~is_test]
    with_folds = np.column_stack([np.arange(len(train)) % FOLDS, train])
    np.savetxt(folder / "train.csv", with_folds, fmt="%.17g", delimiter=",", header=f"fold,{header}", comments="")
    return train, rows[is_test]


def our_fit(tool: str, folder: Path, loss: str, *options: str) -> dict[str, Any]:
    # cv.glmnet scores its folds by Breslow's rule, whichever it fits by.
    events = ["--ties", "breslow", "--event"] if loss == "cox" else ["--ignore"]
    command = [tool, "fit", str(folder / "train.csv"), "--loss", loss, "--fold-column", "fold", *events, "event"]
    return json.loads(subprocess.run([*command, *options, "--json"], check=True, capture_output=True).stdout)


def our_choice(fit: dict[str, Any]) -> Choice:
    if "classCoefficients" in fit:
        return Choice(fit["lambda"], np.column_stack([fit["intercepts"], fit["classCoefficients"]]))
    return Choice(fit["lambda"], np.array([[fit["intercept"], *fit["coefficients"]]]))


def their_choices(folder: Path) -> list[Choice]:
    lambdas, scores, errors = np.loadtxt(folder / "default").T
    best = scores.argmin()
    sparser = np.argmax(scores <= scores[best] + errors[best])
    return [Choice(lambdas[place], np.loadtxt(folder / name, ndmin=2))
            for place, name in [(best, "lambda.min"), (sparser, "lambda.1se")]]


def differences(loss: str, curve: dict[str, Any], folder: Path) -> list[str]:
    """The largest relative ones, in the deviance and in its standard error, from the top down to our best lambda."""
    theirs = np.loadtxt(folder / "tight")[:, 1:]
    ours = 2 * np.array([[point["score"], point["standardError"]] for point in curve["points"][:len(theirs)]])

    # Our score is the loss, which for these exceeds half the deviance by a constant.
    if loss in ("poisson", "gamma", "tweedie", "cox"):
        ours[:, 0] += theirs[0, 0] - ours[0, 0]
    return [f"{largest:.0e}" for largest in abs(ours / theirs - 1).max(0)]


def compare(name: str, tool: str, folder: Path, seed: int) -> list[str]:
    loss, expression = CASES[name]
    glmnet = [os.environ["RSCRIPT"], WORKER, str(folder), loss, expression]
    subprocess.run(glmnet, check=True)
    train, test = split(folder, seed)

    fits = [our_fit(tool, folder, loss), our_fit(tool, folder, loss, "--select", "1se")]
    curve = fits[0]["crossValidation"]
    lambdas = np.array([point["lambda"] for point in curve["points"]])
    np.savetxt(folder / "lambdas", lambdas[lambdas >= curve["bestLambda"]])
    subprocess.run(glmnet, check=True)

    cells = [name, loss, f"{len(train)} x {train.shape[1] - 2}", *differences(loss, curve, folder)]
    for pair in zip(map(our_choice, fits), their_choices(folder), strict=True):
        cells.append(" / ".join(f"{choice.level:.3g}" for choice in pair))
        cells.append(" / ".join(f"{mean_deviance(loss, choice.model, test):.4g}" for choice in pair))
    return [*cells, " / ".join(str(np.count_nonzero(choice.model[:, 1:])) for choice in pair)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", help="l1native")
    parser.add_argument("--seed", type=int, default=1, help="decides the test rows and the folds")
    parser.add_argument("--quick", action="store_true", help="one data set for each loss")
    options = parse_with_cases(parser, CASES)
    first_of_each = {loss: name for name, (loss, _) in reversed(CASES.items())}.values()

    print("Each pair is ours / glmnet's.\n")
    print(f"| {' | '.join(TITLES)} |")
    print("|---" * len(TITLES) + "|")
    for name in options.names or CASES:
        if options.quick and name not in first_of_each:
            continue
        with tempfile.TemporaryDirectory() as folder:
            print(f"| {' | '.join(compare(name, options.tool, Path(folder), options.seed))} |", flush=True)


if __name__ == "__main__":
    main()
