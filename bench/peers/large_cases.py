"""Large problems with the structure of real ones. Each is fitted as it comes, without standardising."""
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import signal, sparse, special
from sklearn.feature_extraction.text import TfidfTransformer

from cases import LOG_ODDS, NOISE, Case, Matrix

# A quick run divides the rows and the columns by this.
QUICK_SHRINKAGE = 25

# The frequency of a word or a level falls as 1 / (its rank + this).
RANK_OFFSET = 20

# The mean length of a document, and the shape of the gamma distribution that the lengths follow.
WORDS_PER_ROW = 100
LENGTH_SHAPE = 3

# A document draws this share of its words from its subject's own ranking, so that words occur together.
SUBJECT_SHARE = 0.25
SUBJECTS = 30

NEIGHBOUR_CORRELATION = 0.6

# The chance that a chromosome keeps its ancestry from one marker to the next, and the range of allele frequencies.
LINKAGE = 0.85
ALLELE_FREQUENCIES = (0.05, 0.5)

# Each category has about this many times the levels of the one before.
LEVEL_GROWTH = 2.5
CATEGORIES = 9

# Counts are mostly 0 or 1, as those of insurance claims are.
BASE_RATE = 0.4
LOG_RATE_DEVIATION = 0.5

# The shape of the gamma distribution that one amount follows.
AMOUNT_SHAPE = 2


def falling_draws(choices: int, count: int, random: np.random.Generator) -> np.ndarray:
    frequencies = 1 / (np.arange(choices) + RANK_OFFSET)
    return random.choice(choices, count, p=frequencies / frequencies.sum())


def documents(rows: int, columns: int, random: np.random.Generator) -> Matrix:
    """Counts of words, as scikit-learn's tf-idf weighs them."""
    lengths = np.ceil(random.gamma(LENGTH_SHAPE, WORDS_PER_ROW / LENGTH_SHAPE, rows)).astype(int)
    owners = np.arange(rows).repeat(lengths)
    words = falling_draws(columns, len(owners), random)

    rankings = np.array([random.permutation(columns) for _ in range(SUBJECTS)])
    on_subject = random.random(len(words)) < SUBJECT_SHARE
    words[on_subject] = rankings[owners[on_subject] % SUBJECTS, words[on_subject]]

    counts = sparse.csr_matrix((np.ones(len(words)), (owners, words)), (rows, columns))
    return sparse.csc_matrix(TfidfTransformer(sublinear_tf=True).fit_transform(counts))


def measurements(rows: int, columns: int, random: np.random.Generator) -> Matrix:
    """Gaussian columns, each correlated with the one before."""
    fresh_share = np.sqrt(1 - NEIGHBOUR_CORRELATION**2)
    return signal.lfilter([fresh_share], [1, -NEIGHBOUR_CORRELATION], random.standard_normal((rows, columns)))


def markers(rows: int, columns: int, random: np.random.Generator) -> Matrix:
    """Each entry counts the rarer allele on two chromosomes."""
    x = np.empty((rows, columns), order="F")
    ancestries = random.random((2, rows))
    for column, frequency in enumerate(random.uniform(*ALLELE_FREQUENCIES, columns)):
        recombined = random.random(ancestries.shape) > LINKAGE
        ancestries[recombined] = random.random(recombined.sum())
        x[:, column] = (ancestries < frequency).sum(axis=0)
    return x


def indicators(rows: int, columns: int, random: np.random.Generator) -> Matrix:
    """About this many columns, one for each level of each category."""
    shares = LEVEL_GROWTH ** np.arange(CATEGORIES)
    level_counts = np.maximum(2, columns * shares / shares.sum()).astype(int)
    blocks = [sparse.identity(count, format="csr")[falling_draws(count, rows, random)] for count in level_counts]
    return sparse.hstack(blocks, format="csc")


class Recipe(NamedTuple):
    features: Callable[[int, int, np.random.Generator], Matrix]
    rows: int
    columns: int
    causes: int
    """The number of columns on which the target depends."""
    loss: str
    lambda_ratio: float = 0.01
    l1_ratio: float = 1


RECIPES = {
    "text-logistic": Recipe(documents, rows=20_000, columns=50_000, causes=2500, loss="logistic"),
    "text-lasso": Recipe(documents, rows=20_000, columns=50_000, causes=2500, loss="squared"),
    "text-elastic-net": Recipe(documents, rows=20_000, columns=50_000, causes=2500, loss="squared", l1_ratio=0.5),
    "wide-lasso": Recipe(measurements, rows=1000, columns=36_000, causes=120, loss="squared"),
    "genotypes-lasso": Recipe(markers, rows=2500, columns=16_000, causes=150, loss="squared", lambda_ratio=0.03),
    "tall-logistic": Recipe(measurements, rows=160_000, columns=250, causes=80, loss="logistic"),
    "broad-lasso": Recipe(measurements, rows=18_000, columns=2200, causes=400, loss="squared"),
    "categories-poisson": Recipe(
        indicators, rows=250_000, columns=7000, causes=2500, loss="poisson", lambda_ratio=1e-4),
    "tall-gamma": Recipe(measurements, rows=160_000, columns=250, causes=80, loss="gamma"),
    "categories-tweedie": Recipe(indicators, rows=250_000, columns=2000, causes=700, loss="tweedie", lambda_ratio=1e-3),
}


def draw_scores(x: Matrix, causes: int, random: np.random.Generator) -> np.ndarray:
    """Standardised scores. In sparse data, half of the causes are the commonest columns, and the rest are any."""
    columns = x.shape[1]
    chosen = random.permutation(columns)[:causes]
    if sparse.issparse(x):
        chosen[::2] = np.argsort(-x.getnnz(axis=0), kind="stable")[:len(chosen[::2])]

    truth = np.zeros(columns)
    truth[chosen] = random.standard_normal(len(chosen))
    scores = x @ truth
    return (scores - scores.mean()) / scores.std()


def draw_target(scores: np.ndarray, loss: str, random: np.random.Generator) -> np.ndarray:
    if loss == "logistic":
        return random.binomial(1, special.expit(LOG_ODDS * scores)).astype(float)
    if loss == "gamma":
        return random.gamma(AMOUNT_SHAPE, np.exp(LOG_RATE_DEVIATION * scores))
    if loss in ("poisson", "tweedie"):
        counts = random.poisson(BASE_RATE * np.exp(LOG_RATE_DEVIATION * scores)).astype(float)
        return counts if loss == "poisson" else random.gamma(AMOUNT_SHAPE * counts)

    # glmnet rescales the target, which would change an elastic net's problem unless the deviation is already 1.
    y = random.normal(scores, NOISE)
    return y / y.std()


def make(name: str, quick: bool) -> Case:
    recipe = RECIPES[name]
    shrinkage = QUICK_SHRINKAGE if quick else 1
    random = np.random.default_rng(3)
    x = recipe.features(recipe.rows // shrinkage, recipe.columns // shrinkage, random)
    y = draw_target(draw_scores(x, recipe.causes // shrinkage, random), recipe.loss, random)
    return Case.at_ratio(x, y, recipe.loss, recipe.lambda_ratio, recipe.l1_ratio)
