"""What polychoric and mixed correlations share: latent variables, fitted pair by pair."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from g03._common.notes import FIML, MINRES, PAIRWISE, Advice, Note, Option
from g03._common.words import listed
from g03._correlations.gaps import WIDE_WITH_GAPS
from g03._correlations.sample import Defect, Observed, Test
from g03._data.blocks import Flags
from g03._data.screen import Screen
from g03._kernel.arguments import Reals
from g03._kernel.host import lib

_MOST_NAMED_PAIRS = 20


def named_pairs(variables: list[Any], corr: Reals, flags: Flags) -> str:
    """Those whose flag is set, with their correlations."""
    pairs = np.argwhere(np.triu(flags))
    first = pairs[:_MOST_NAMED_PAIRS].tolist()
    names = [f"{variables[i]} with {variables[j]} ({corr[i, j]:.3f})" for i, j in first]
    return listed(names, count=len(pairs))


def refuse_fiml(missing: str, kind: str) -> None:
    if missing == "fiml":
        remedy = f"{{}} is for Pearson's correlations. With {kind} ones, use {{}}."
        raise ValueError(Note(Advice(remedy, FIML, PAIRWISE)))


@dataclass(eq=False, kw_only=True)
class Latent(Observed):
    """Its means and deviations are those of the ratings as numbers."""

    may_contradict = True

    pair_counts: Reals
    kept_variance: Reals
    """The share of each latent variable's variance that its values explain."""
    empty: float
    """What the empty cell of a 2 x 2 table counts for."""
    filled: str
    """The pairs that had one, if any."""
    pushed: str
    """The pairs whose empty cells push their correlation to 1 or -1, if any."""

    @property
    def source(self) -> str:
        prefix = "pairwise " if self.missing == "pairwise" else ""
        return f"{prefix}{self.correlation_kind} correlations"

    def account_for(self, screen: Screen, missing: str, shortage: str) -> None:
        """Records the treatment of gaps, and notes that of empty cells."""
        self.missing = missing if screen.incomplete.count else "listwise"
        self.shortage = "" if shortage is WIDE_WITH_GAPS else shortage  # which is of Pearson's
        if self.filled:
            screen.rows.notes.add(
                f"An empty cell of a 2 x 2 table was counted as {self.empty:g}, with the margins "
                f"kept, for {self.filled}. The data say little about those correlations."
            )
        if self.pushed:
            screen.rows.notes.doubt(
                "Empty cells push these correlations towards 1 or -1, and the data hardly "
                f"determine them: {self.pushed}. Merge rare values, or leave out one item of each "
                "pair."
            )

    def pair_weights(self) -> Reals:
        return self.pair_counts

    def question_correction(self) -> None:
        super().question_correction()
        if self.filled or self.pushed:
            self.notes.add(
                "The test and standard errors take the correlations with empty cells at face "
                "value. Do not rely on the errors of those items' loadings, which may be far too "
                "small."
            )

    def covariance(self) -> Reals:
        """Of the variables behind the items, and of any others as standard scores."""
        return self.values

    def noise_scale(self) -> Reals:
        information = self.pair_counts * np.outer(self.kept_variance, self.kept_variance)
        return np.where(np.eye(self.p), 1, np.sqrt(self.n / information))

    def test_of_independence(self) -> Test:
        self.notes.doubt(
            f"Bartlett's test does not hold for {self.correlation_kind} correlations. On Pearson's "
            "correlations of the same items, it tests the same hypothesis."
        )
        return Test(math.nan, self.p * (self.p - 1) // 2)

    def describe(self, defect: Defect) -> str:
        if defect.kind not in (lib.G03_DEPENDENT, lib.G03_INDEFINITE):
            return super().describe(defect)
        return Note(
            f"the {self.correlation_kind} correlations are singular or indefinite: their smallest "
            f"eigenvalue is {defect.smallest:.3g}. Each comes from its own pair of variables, and "
            "nothing is smoothed.",
            f"Empty cells push {self.pushed} towards the limit." if self.pushed else "",
            Advice("Fit with {}, merge rare values, or leave out items.", MINRES),
        )

    def remedy_for_few_rows(self) -> Advice:
        return Advice(
            "Only Pearson's correlations can do without that matrix, and not "
            f"{self.correlation_kind} ones. Use {{}}, or leave out {{}}.",
            MINRES,
            Option("correlation", self.correlation_kind),
        )
