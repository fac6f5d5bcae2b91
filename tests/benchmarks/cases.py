"""The real matrices, and the numbers of factors that each is fitted with.

A matrix is here for being real and of a useful size. None is chosen or dropped for its timings.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from support import CORPUS, NINE


class Source(NamedTuple):
    package: str
    dataset: str
    expression: str
    """In R, the observations. Only complete rows are used."""
    factors: tuple[int, ...] = (2, 5, 10)
    published_n: int | None = None
    """Given where the expression is itself a correlation matrix."""


class Case(NamedTuple):
    name: str
    k: int
    s: np.ndarray
    n: int

    @property
    def p(self):
        return len(self.s)

    @property
    def label(self):
        return f"{self.name}, k = {self.k}"


SOURCES = {
    "icar": Source("psychTools", "ability", "ability"),  # the corpus has another `ability`
    "vehicle": Source("mlbench", "Vehicle", "Vehicle[, 1:18]"),
    "sai": Source("psychTools", "sai", "sai[sai$time == 1, 4:23]"),
    "tai": Source("psychTools", "tai", "tai[, 4:23]"),
    "neo": Source("psychTools", "neo", "neo", published_n=1000),
    "ionosphere": Source("mlbench", "Ionosphere", "Ionosphere[, 3:34]"),
    "blot": Source("psychTools", "blot", "blot"),
    "satellite": Source("mlbench", "Satellite", "Satellite[, 1:36]"),
    "geras": Source("psychTools", "GERAS", "GERAS.items[, 1:50]"),
    "epi": Source("psychTools", "epi", "epi"),
    "spam": Source("kernlab", "spam", "spam[, 1:57]"),
    "sonar": Source("mlbench", "Sonar", "Sonar[, 1:60]", factors=(5, 10, 20)),
    "athenstaedt": Source("psychTools", "Athenstaedt", "Athenstaedt[, 3:76]"),
    "adjectives": Source("psychTools", "big5.100.adjectives", "big5.100.adjectives[, 3:102]"),
    "musk": Source("kernlab", "musk", "musk[, 1:166]", factors=(5, 10, 20)),
    "stocks": Source("huge", "stockdata", "diff(log(stockdata$data))", factors=(10, 20, 40)),
}


def symmetric(s):
    return (s + s.T) / 2


@cache
def cases_of(r, name):
    """Those of one matrix in SOURCES."""
    source = SOURCES[name]
    x = r.matrix(source.package, source.dataset, f"na.omit({source.expression})")
    s = x if source.published_n else np.corrcoef(x, rowvar=False)
    return [Case(name, k, symmetric(s), source.published_n or len(x)) for k in source.factors]


def real_cases(r):
    """NAG's example, every ML case of the corpus if it is present, and SOURCES: smallest first."""
    cases = [Case("emmett", 3, NINE, 211)]
    cases += [
        Case(name, case["k"], symmetric(np.array(entry["corr"])), entry["n"])
        for name, entry in CORPUS.items()
        for case in entry["cases"]
        if "ml" in case
    ]
    for name in SOURCES:
        cases += cases_of(r, name)
    return sorted(cases, key=lambda case: (case.p, case.name, case.k))
