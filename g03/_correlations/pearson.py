"""Pearson's correlations of complete rows, and the choice between those, pairs and wide data."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from g03._common.notes import MINRES, ML, Advice, Note
from g03._correlations.gaps import FREQUENCIES, account_for_gaps, too_few_rows, usable_rows
from g03._correlations.pairwise import Pairwise, _Pairwise
from g03._correlations.sample import Observed, with_scale
from g03._data import screen as screening
from g03._data.blocks import Block, joined
from g03._data.screen import Screen
from g03._kernel.arguments import Reals, output_pointer, pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib


class _Complete:
    """The kernel's moments of complete rows."""

    __module__ = "g03._moments"  # it is pickled inside `Moments`, so its attributes are a format

    def __init__(self, p: int) -> None:
        self.p, self.state = p, np.zeros(1 + 3 * p + p * p)

    def _call(self, *rest: Any, usable: tuple[int, ...] = ()) -> int:
        if not (self.state.flags.writeable and self.state.flags.owndata):
            self.state = np.array(self.state)  # unpickling may have mapped it from a file
        return run(lib.g03_moments_run, self.p, output_pointer(self.state), *rest, usable=usable)

    def _try_to_add(self, rows: Reals, weights: Reals | None) -> bool:
        """False on a value that is not finite, which spoils the state."""
        return not self._call(len(rows), reals(rows), reals(weights), usable=(1,))

    def add(self, block: Block) -> None:
        """To moments that are empty. Most blocks have no gap, and are read where they lie."""
        if block.is_native and self._try_to_add(block.values, block.weights):
            return
        self.state = np.zeros_like(self.state)
        for chunk in block.chunks():
            is_complete = ~np.isnan(chunk.values).any(axis=1)
            if not self._try_to_add(chunk.values, chunk.frequencies * is_complete):
                raise ValueError("data has values that differ by more than 1e307. Rescale them.")

    def merge(self, other: Any) -> None:
        self._call(0, reals(None), reals(None), pointer(other.state.copy()))

    def weight(self) -> float:
        return float(self.state[0])

    def summary(self) -> tuple[Reals, Reals, Reals]:
        origin, offset = self.state[1 : 1 + 2 * self.p].reshape(2, -1)
        std, corr = np.empty(self.p), np.empty((self.p, self.p))
        self._call(
            0, reals(None), reals(None), pointer(None), output_pointer(std), output_pointer(corr)
        )
        return origin + offset, std, corr


Sums = _Complete | _Pairwise


def sums_of(block: Block, missing: str, earlier: Sums | None = None) -> Sums:
    """Merged into `earlier`, if that is given."""
    p = block.values.shape[1]
    if p > lib.G03_LARGEST_ORDER:
        raise ValueError(f"{p} variables are past the limit of {lib.G03_LARGEST_ORDER}")
    sums = _Pairwise(p) if missing == "pairwise" else _Complete(p)
    sums.add(block)
    if earlier:
        earlier.merge(sums)
    return earlier or sums


class Listwise(Observed):
    """Complete rows, more of them than variables."""

    def recomputed(self, block: Block) -> Reals:
        return sums_of(block, "listwise").summary()[2]


def of_sums(sums: Sums | None, variables: list[Any], has_gaps: bool, shortage: str) -> Observed:
    """`shortage` is why the rows would be too few."""
    if isinstance(sums, _Pairwise):
        sums.require_defined(variables)
    n = sums.weight() if sums else 0
    if not sums or n <= 1:
        raise too_few_rows(n, shortage)
    mean, std, corr = sums.summary()
    shared: dict[str, Any] = {"labels": None, "n": n, "values": corr, "mean": mean, "std": std}
    if isinstance(sums, _Pairwise) and has_gaps:
        return Pairwise(**shared, missing="pairwise", sums=sums)
    return Listwise(**shared)


@dataclass(eq=False, kw_only=True)
class Wide(Observed):
    """Complete rows, no more of them than variables, whose matrix is best never formed."""

    is_wide = True

    rows: Block

    @property
    def weights(self) -> Reals | None:
        return self.rows.weights

    @property
    def n_rows(self) -> float:
        return self.rows.n_counted

    def covariance(self) -> Reals:
        _, std, corr = sums_of(self.rows, "listwise").summary()
        return with_scale(corr, std)

    def remedy_for_few_rows(self) -> Advice:
        return Advice("Use {}, or {}.", MINRES, ML)


def _gathered(screen: Screen, missing: str) -> tuple[Sums | None, Block | None]:
    """The rows if they are few or may be wide data, and otherwise their sums."""
    sums, kept, size = None, list[Block](), 0
    for block in screen.blocks():
        # The last block stays, in case it is the only one.
        is_tall = size > screening.SEEN_WHOLE and usable_rows(screen, missing) > screen.rows.width
        if sums or is_tall:
            for earlier in (*kept, block):
                sums = sums_of(earlier, missing, sums)
            kept.clear()
        else:
            kept.append(block)
            size += block.values.size
    return sums, joined(kept) if kept else None


def pearson(screen: Screen, missing: str) -> Observed:
    sums, kept = _gathered(screen, missing)
    shortage, has_gaps = account_for_gaps(screen, missing), bool(screen.incomplete.count)
    if not shortage and screen.weights.has_fractions and screen.weight_unit == 1:
        shortage = FREQUENCIES
    by_pairs, usable = has_gaps and missing == "pairwise", usable_rows(screen, missing)
    sample: Observed
    if kept and usable <= screen.rows.width and not by_pairs:
        rows = kept.complete_rows() if has_gaps else kept.as_real()
        sample = Wide(labels=None, n=float(rows.frequencies.sum()), values=rows.values, rows=rows)
        if screen.n_rows > sample.p:
            seen = f"Only {usable} of {screen.n_rows} rows are complete."
            screen.rows.notes.doubt(Note(seen, shortage))
    else:
        sums = sums_of(kept, "pairwise" if by_pairs else "listwise") if kept else sums
        sample = of_sums(sums, screen.rows.variables, has_gaps, FREQUENCIES)
        sample.rows = None if by_pairs else kept
    sample.shortage = shortage
    return sample
