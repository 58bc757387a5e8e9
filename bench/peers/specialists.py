"""glum, adelie, skglm and celer: which of them are installed, and which cases and tolerances suit each."""
from importlib.util import find_spec

from cases import Case

# The search tries the tolerance 10^-k for each of these k.
EXPONENTS = {"glum": range(3, 11), "adelie": range(6, 15), "skglm": range(1, 8), "celer": range(2, 10)}

INSTALLED = list(filter(find_spec, EXPONENTS))

# glum holds a matrix of all pairs of columns.
MOST_GLUM_COLUMNS = 10_000


def settings(peer: str, case: Case) -> list[str]:
    """The peer's algorithm, if it suits the case. Only adelie follows a path."""
    if peer == "adelie":
        return [peer] if case.loss in ("squared", "logistic", "poisson") else []
    if case.is_path:
        return []
    if peer == "glum":
        return ["irls-cd"] if case.x.shape[1] < MOST_GLUM_COLUMNS else []
    if peer == "skglm":
        return [peer] if case.loss in ("squared", "logistic") else []
    return [peer] if case.loss == "squared" else []
