"""Times PyWavelets or NumPy for the transform benchmark, and prints the seconds of a product and its adjoint.

    arrays.py wavelet HEIGHT WIDTH FAMILY LEVELS
    arrays.py select LENGTH
"""
import sys
import timeit
from typing import Callable

import numpy as np
import pywt

REPEATS = 30


def wavelet(height: str, width: str, family: str, levels: str) -> Callable[[], object]:
    """The bands stay apart, so the peer is spared the copy that would make them one vector."""
    image = np.random.default_rng(1).standard_normal((int(height), int(width))).squeeze()

    def both_ways() -> object:
        bands = pywt.wavedecn(image, family, "periodization", int(levels))
        return pywt.waverecn(bands, family, "periodization")

    return both_ways


def select(length: str) -> Callable[[], object]:
    whole = np.random.default_rng(1).standard_normal(int(length))
    rows = np.flatnonzero(whole > 0)
    kept = np.empty(len(rows))
    spread = np.empty_like(whole)

    def both_ways() -> None:
        whole.take(rows, out=kept, mode="clip")
        spread.fill(0)
        spread[rows] = kept

    return both_ways


if __name__ == "__main__":
    job = {"wavelet": wavelet, "select": select}[sys.argv[1]](*sys.argv[2:])
    print(min(timeit.repeat(job, number=1, repeat=REPEATS)))
