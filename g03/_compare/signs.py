"""Explains changes of sign between two outputs as reversals of factors.

Reversing columns of FL by a diagonal matrix D turns each later table A into A D, D A D or D A.
Every number casts a vote: 1 if it agrees only as it stands, -1 if it agrees only when negated, and
otherwise 0. A table takes the form and the D that fit the most votes, so that one wrong number in a
reversed column is still one difference. An element of D is 0 while no vote has settled it.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._common.words import placed
from g03._compare.factors import FactorTable, Form, factor_table
from g03._compare.tables import Table
from g03._files.printout import Token
from g03._kernel.arguments import Reals

Vote = Callable[[Token], int]

_NEIGHBOURS = 8  # the tables on each side that may be of the same analysis; one prints about eight


class Reversal(NamedTuple):
    """The signs that fit a table best."""

    factors: FactorTable
    votes: Reals
    form: Form
    d: Reals

    def is_negated(self) -> NDArray[np.bool_]:
        """Flags each number of the table that the signs negate."""
        is_reversed = self.d < 0
        by_row = is_reversed[:, None] if self.form != Form.COLUMNS else False
        by_column = is_reversed if self.form != Form.ROWS else False
        return np.broadcast_to(by_row ^ by_column, self.votes.shape)

    def gain(self) -> float:
        """Counts how many more numbers agree with these signs than without them."""
        return -float(self.votes[self.is_negated()].sum())

    def negated_tokens(self) -> list[Token]:
        rows, columns = self.factors.table.rows, self.factors.columns
        return [rows[i][columns[j]] for i, j in np.argwhere(self.is_negated()).tolist()]

    def note(self) -> str:
        numbers = [self.factors.columns[j] + 1 for j in np.flatnonzero(self.d < 0)]
        parts = placed("row" if self.form == Form.ROWS else "column", numbers)
        if self.form == Form.BOTH:
            parts = f"{placed('row', numbers)} and {parts}"
        is_one = len(numbers) == 1 and self.form != Form.BOTH
        verb = "has its sign" if is_one else "have their signs"
        return f"{self.factors.table.place}: {parts} of the table {verb} reversed"


def _signs(form: Form, votes: Reals, known: Reals) -> Reals:
    """Completes the known elements of D from the votes."""
    if form != Form.BOTH:
        totals = votes.sum(axis=0 if form == Form.COLUMNS else 1)
        return np.where(known != 0, known, np.sign(totals))
    # Element (i, j) votes on d_i d_j. Settle first the sign on which the settled ones agree most.
    d, links = known.copy(), votes + votes.T
    while (unsettled := np.flatnonzero(d == 0)).size:
        totals = links[unsettled] @ d
        surest = np.abs(totals).argmax()
        d[unsettled[surest]] = -1 if totals[surest] < 0 else 1
    return d


def _best_fit(factors: FactorTable, forms: list[Form], votes: Reals, known: Reals) -> Reversal:
    fits = [Reversal(factors, votes, form, _signs(form, votes, known)) for form in forms]
    return max(fits, key=Reversal.gain)


def reversals(tables: list[Table], vote: Vote) -> Iterator[Reversal]:
    """Yields the best signs for each table that can reverse, whatever the other tables need."""
    for i, table in enumerate(tables):
        neighbours = tables[max(i - _NEIGHBOURS, 0) : i] + tables[i + 1 : i + 1 + _NEIGHBOURS]
        if factors := factor_table(table, neighbours):
            rows = factors.table.rows
            votes = np.array([[vote(row[j]) for j in factors.columns] for row in rows])
            yield _best_fit(factors, factors.forms, votes, np.zeros(len(factors.columns)))


def _following_the_factors(fits: Sequence[Reversal]) -> list[Reversal]:
    """Leaves out the unchanged tables that a reversal of the factors need not have changed."""
    changed = [fit for fit in fits if fit.gain() > 0]
    widths = {len(fit.d) for fit in changed}
    # A rotation of the form D R shows that there is a fixed target, which may be printed too.
    target_widths = {len(fit.d) for fit in changed if fit.form == Form.ROWS}

    def must_follow(fit: Reversal) -> bool:
        table, width = fit.factors, len(fit.d)
        if table.is_target:
            return False
        if table.is_loadings or table.is_rotation:
            return True
        may_be_target = width in target_widths and Form.BOTH not in table.forms
        return width in widths and not may_be_target

    return [fit for fit in fits if fit.gain() > 0 or must_follow(fit)]


def _conflicts(fits: Sequence[Reversal]) -> Iterator[str]:
    """Describes each table that needs another D than the tables before it have settled."""
    # A rectangle settles D outright. D A D comes last, since it cannot tell D from -D.
    fits = sorted(fits, key=lambda fit: (fit.form == Form.BOTH, len(fit.factors.forms)))
    d = np.zeros(max((len(fit.d) for fit in fits), default=0))
    for fit in fits:
        forms = fit.factors.forms
        if fit.factors.is_rotation:  # its rows belong to the columns of FL, so R D needs a second D
            forms = [form for form in forms if form != Form.COLUMNS]
        shared = _best_fit(fit.factors, forms, fit.votes, d[: len(fit.d)])
        if shared.gain() < fit.gain():
            first = fits[0].factors.table.place
            rule = "from a reversal of FL" if fit is fits[0] else f"those of the table at {first}"
            yield f"{fit.factors.table.place}: the signs of this table do not follow {rule}"
        else:
            d[: len(fit.d)] = shared.d


def conflicts(fits: Sequence[Reversal], is_one_analysis: bool) -> list[str]:
    """Describes the tables that one D cannot explain: of all, or among those of each width."""
    fits = _following_the_factors(fits)
    if is_one_analysis:
        return list(_conflicts(fits))
    widths = sorted({len(fit.d) for fit in fits})
    groups = [[fit for fit in fits if len(fit.d) == width] for width in widths]
    return [conflict for group in groups for conflict in _conflicts(group)]
