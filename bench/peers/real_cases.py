"""Large problems on real data, whose credits are in real_sources.py. Each is fitted as it comes from here."""
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn import preprocessing
from sklearn.feature_extraction.text import TfidfVectorizer

import real_sources
from cases import Case, Matrix

# A quick run keeps one in so many of the rows and of the columns.
QUICK_STRIDE = 10

T_SHIRT = 0
SHIRT = 6
WHITE = 255

OPENING_LETTERS = 100
LATE_MINUTES = 15

# A rarer combination of levels gets no column.
LEAST_ROWS_PER_LEVEL = 10

# The categories that a carrier's flights share, when they leave one airport in one hour.
DEPARTURE = ["month", "day", "weekday", "hour", "carrier", "origin"]

Data = tuple[Matrix, np.ndarray]


def standardised(x: np.ndarray) -> np.ndarray:
    varies = x.min(axis=0) < x.max(axis=0)
    return preprocessing.scale(x[:, varies].astype(float, order="F"), copy=False)


def level_of_each_row(categories: np.ndarray) -> np.ndarray:
    return np.unique(categories, axis=0, return_inverse=True)[1].ravel()


def crossed(categories: np.ndarray, most_factors: int) -> sparse.csc_matrix:
    """Indicators of each category's levels, and of their combinations."""
    blocks = []
    for factors in range(1, most_factors + 1):
        for chosen in combinations(range(categories.shape[1]), factors):
            levels = level_of_each_row(categories[:, chosen])
            block = sparse.identity(levels.max() + 1, format="csr")[levels]
            blocks.append(block[:, np.bincount(levels) >= LEAST_ROWS_PER_LEVEL])
    return sparse.hstack(blocks, format="csc")


def weighted_terms(texts: list[str], analyzer: str, lengths: tuple[int, int]) -> sparse.csc_matrix:
    counter = TfidfVectorizer(analyzer=analyzer, ngram_range=lengths, min_df=2, sublinear_tf=True)
    return sparse.csc_matrix(counter.fit_transform(texts))


def fashion_shirt() -> Data:
    pixels, labels = real_sources.fashion()
    is_top = (labels == T_SHIRT) | (labels == SHIRT)
    return standardised(pixels[is_top]), labels[is_top] == SHIRT


def fashion_label() -> Data:
    pixels, labels = real_sources.fashion()
    return standardised(pixels), labels


def fashion_code() -> Data:
    """One picture as a sparse sum of all the others."""
    return standardised(real_sources.fashion().pixels.T), real_sources.fashion("t10k").pixels[0] / WHITE


def gcide_noun() -> Data:
    definitions, is_noun = real_sources.dictionary()
    return weighted_terms(definitions, "word", lengths=(1, 2)), is_noun


def gcide_letters() -> Data:
    """Runs of letters overlap, so their columns are nearly equal."""
    definitions, is_noun = real_sources.dictionary()
    openings = [" ".join(text.split())[:OPENING_LETTERS] for text in definitions]
    return weighted_terms(openings, "char_wb", lengths=(3, 5)), is_noun


def flights_delay() -> Data:
    categories, minutes = real_sources.flights([*DEPARTURE, "dest"])
    return preprocessing.scale(crossed(categories, most_factors=2), with_mean=False), minutes


def flights_late() -> Data:
    """How many of a departure's flights are late. Their number is one more category."""
    categories, minutes = real_sources.flights(DEPARTURE)
    departures, owners, sizes = np.unique(categories, axis=0, return_inverse=True, return_counts=True)
    late = np.bincount(owners.ravel(), weights=minutes > LATE_MINUTES)
    return crossed(np.column_stack([departures, sizes]), most_factors=3), late


def housing7() -> Data:
    """The polynomial of degree 7 on which Li, Sun and Toh (2018) tried their method."""
    districts, prices = real_sources.houses()
    monomials = preprocessing.PolynomialFeatures(degree=7, include_bias=False)
    return standardised(monomials.fit_transform(preprocessing.minmax_scale(districts, (-1, 1)))), prices


def mice_bmi() -> Data:
    genotypes, indices = real_sources.mice()
    return standardised(genotypes), preprocessing.scale(indices)


class Recipe(NamedTuple):
    build: Callable[[], Data]
    loss: str
    lambda_ratio: float


RECIPES = {
    "fashion-shirt": Recipe(fashion_shirt, "logistic", lambda_ratio=0.001),
    "fashion-label": Recipe(fashion_label, "squared", lambda_ratio=0.001),
    "fashion-code": Recipe(fashion_code, "squared", lambda_ratio=0.01),
    "gcide-noun": Recipe(gcide_noun, "logistic", lambda_ratio=0.001),
    "gcide-letters": Recipe(gcide_letters, "logistic", lambda_ratio=0.002),
    "flights-delay": Recipe(flights_delay, "squared", lambda_ratio=0.01),
    "flights-late": Recipe(flights_late, "poisson", lambda_ratio=0.001),
    "housing7": Recipe(housing7, "squared", lambda_ratio=0.001),
    "mice-bmi": Recipe(mice_bmi, "squared", lambda_ratio=0.03),
}


def make(name: str, quick: bool) -> Case:
    recipe = RECIPES[name]
    x, y = recipe.build()
    if quick:
        x = x[::QUICK_STRIDE, ::QUICK_STRIDE]
        y = y[::QUICK_STRIDE]
    if sparse.issparse(x):
        x.sort_indices()
    return Case.at_ratio(x, y.astype(float), recipe.loss, recipe.lambda_ratio)
