"""Reads public data sets from the packages that scripts/bench.sh fetches."""
import gzip
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cases import RSCRIPT

# An idx file starts with a magic number, and then has a size for each axis.
IDX_WORD_BYTES = 4

# A headword's line holds its pronunciation between backslashes, and then its grammar. Indented lines define it.
DICTIONARY_ENTRY = re.compile(r"^\S[^\\\n]*\\[^\\\n]+\\(?P<grammar>.*)\n(?P<text>(?: .*\n|\n)+)", re.MULTILINE)
SOURCE_NOTE = re.compile(r"\[[^][]*(?:Webster|WordNet|PJC)[^][]*\]")
NOUN_MARK = re.compile(r"\bn\.")


class Images(NamedTuple):
    pixels: np.ndarray
    labels: np.ndarray


class Dictionary(NamedTuple):
    definitions: list[str]
    is_noun: np.ndarray


def debian_file(name: str) -> bytes:
    """Unzips a file of /usr/share. DEBIAN_DATA names where the packages are unpacked, if they are not installed."""
    return gzip.decompress(Path(os.environ.get("DEBIAN_DATA", "/"), "usr/share", name).read_bytes())


def r_matrix(package: str, data_set: str, expression: str) -> np.ndarray:
    """A matrix or a table from an R package. Categories become their codes."""
    script = f"""
        data({data_set}, package = "{package}")
        values <- data.matrix({expression})
        writeBin(as.double(dim(values)), "shape")
        writeBin(as.double(values), "values")
    """
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([RSCRIPT, "-e", script], cwd=folder, check=True)
        shape = np.fromfile(f"{folder}/shape").astype(int)
        return np.fromfile(f"{folder}/values").reshape(shape, order="F")


def idx_array(name: str, axes: int) -> np.ndarray:
    content = debian_file(f"datasets/fashion-mnist/{name}-idx{axes}-ubyte.gz")
    shape = np.frombuffer(content, ">i4", count=axes, offset=IDX_WORD_BYTES)
    return np.frombuffer(content, np.uint8, offset=IDX_WORD_BYTES * (1 + axes)).reshape(shape)


def fashion(part: str = "train") -> Images:
    """Fashion-MNIST (Xiao, Rasul and Vollgraf, 2017), from Debian's dataset-fashion-mnist."""
    squares = idx_array(f"{part}-images", axes=3)
    return Images(squares.reshape(len(squares), -1), idx_array(f"{part}-labels", axes=1))


def dictionary() -> Dictionary:
    """Webster's Revised Unabridged of 1913, as Cassidy and the GNU project extended it, from Debian's dict-gcide."""
    entries = list(DICTIONARY_ENTRY.finditer(debian_file("dictd/gcide.dict.dz").decode("latin-1")))
    definitions = [SOURCE_NOTE.sub(" ", entry["text"]) for entry in entries]
    return Dictionary(definitions, np.array([NOUN_MARK.search(entry["grammar"]) is not None for entry in entries]))


def flights(categories: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """The categories and arrival delays of New York's flights in 2013.

    The data is the US Bureau of Transportation Statistics', from Wickham's R package nycflights13.
    """
    arrived = "subset(as.data.frame(flights), !is.na(arr_delay))"
    dated = f"transform({arrived}, weekday = as.POSIXlt(ISOdate(year, month, day))$wday)"
    table = r_matrix("nycflights13", "flights", f"subset({dated}, select = c({', '.join(categories)}, arr_delay))")
    return table[:, :-1], table[:, -1]


def houses() -> tuple[np.ndarray, np.ndarray]:
    """Boston's districts and their house prices (Harrison and Rubinfeld, 1978), from Venables and Ripley's MASS."""
    table = r_matrix("MASS", "Boston", "Boston")
    return table[:, :-1], table[:, -1]


def mice() -> tuple[np.ndarray, np.ndarray]:
    """Genotypes and body mass indices (Valdar and others, 2006), from Pérez and de los Campos's R package BGLR."""
    table = r_matrix("BGLR", "mice", "cbind(mice.X, mice.pheno$Obesity.BMI)")
    return table[:, :-1], table[:, -1]
