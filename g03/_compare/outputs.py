"""Compares the lines of two outputs, and describes each line that differs."""

import decimal
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from g03._common.words import quoted
from g03._compare.alignment import Match, align
from g03._compare.signs import conflicts, reversals
from g03._compare.tables import find_tables
from g03._files.printout import PrintedLine, Token

_ARITHMETIC = decimal.Context(prec=60, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
_MOST_IN_A_LINE = 3  # the rest of a line's differences are only counted


@dataclass(frozen=True)
class Rules:
    """What may differ between two outputs. `g03.testing.compare_output` describes the fields."""

    units: Decimal
    atol: Decimal
    rtol: Decimal
    strict_signs: bool
    same_signs: bool

    def agree(self, expected: Token, actual: Token, negated: bool = False) -> bool:
        if expected.text == actual.text and not negated:
            return True
        if expected.value is None or actual.value is None:
            return False
        if not expected.last_digit:
            return expected.value == actual.value
        slack = max(self.units * expected.last_digit, self.atol + self.rtol * abs(expected.value))
        found = actual.value.copy_negate() if negated else actual.value
        return abs(expected.value - found) <= slack

    def agree_in_size(self, expected: Token, actual: Token) -> bool:
        return self.agree(expected, actual) or self.agree(expected, actual, negated=True)


class Difference(NamedTuple):
    description: str
    line_text: str = ""


class Signs(NamedTuple):
    """The expected numbers that are negated in the actual output, and what to say of them."""

    negated: set[Token]
    notes: list[str]
    differences: list[Difference]


def _explain_signs(expected: Sequence[PrintedLine], matches: list[Match], rules: Rules) -> Signs:
    partner: dict[Token, Token] = {}
    for line, found in matches:
        if line:
            partner.update(zip(line.tokens, found, strict=False))
    if rules.strict_signs or all(itertools.starmap(rules.agree, partner.items())):
        return Signs(set(), [], [])

    def vote(token: Token) -> int:
        if token not in partner:
            return 0
        return rules.agree(token, partner[token]) - rules.agree(token, partner[token], negated=True)

    fits = list(reversals(find_tables(expected), vote))
    changed = [fit for fit in fits if fit.gain() > 0]
    negated = {token for fit in changed for token in fit.negated_tokens()}
    notes = [fit.note() for fit in changed]
    unexplained = conflicts(fits, rules.same_signs)
    if rules.same_signs:
        return Signs(negated, notes, [Difference(conflict) for conflict in unexplained])
    return Signs(negated, notes + unexplained, [])


def _place(token: Token) -> str:
    return f"line {token.line}, column {token.column}"


def _mismatch(expected: Token | None, actual: Token | None, is_negated: bool) -> str:
    end = "the end of the line"
    if expected and actual:
        there = "" if _place(expected) == _place(actual) else f" at {_place(actual)}"
        found = quoted(actual.text) + there
        sign = " with its sign reversed" if is_negated else ""
        return f"{_place(expected)}: expected {quoted(expected.text)}{sign}, found {found}"
    if expected:
        return f"{_place(expected)}: expected {quoted(expected.text)}, found {end}"
    assert actual
    return f"{_place(actual)} of the actual output: expected {end}, found {quoted(actual.text)}"


def _changed_line(line: PrintedLine, found: list[Token], rules: Rules, signs: Signs) -> str:
    """Describes how a line differs, or returns an empty string if it agrees."""
    wrong = [
        _mismatch(old, new, old in signs.negated)
        for old, new in itertools.zip_longest(line.tokens, found)
        if not (old and new and rules.agree(old, new, old in signs.negated))
    ]
    if len(wrong) > _MOST_IN_A_LINE:
        wrong[_MOST_IN_A_LINE:] = [f"and {len(wrong) - _MOST_IN_A_LINE} more in this line"]
    return "; ".join(wrong)


def compare_lines(
    expected: Sequence[PrintedLine], actual: Sequence[PrintedLine], rules: Rules
) -> tuple[list[Difference], list[str]]:
    """Returns one difference for each changed, extra or missing line, and the notes."""
    with decimal.localcontext(_ARITHMETIC):
        matches = list(align(expected, actual, rules.agree_in_size))
        signs = _explain_signs(expected, matches, rules)
        actual_text = {line.number: line.text for line in actual}
        differences = []
        for line, found in matches:
            if line is None:
                extra = f"line {found[0].line} of the actual output: this line is extra"
                differences.append(Difference(extra, actual_text[found[0].line]))
            elif not found:
                missing = f"line {line.number}: this line is missing from the actual output"
                differences.append(Difference(missing, line.text))
            elif changed := _changed_line(line, found, rules, signs):
                differences.append(Difference(changed, line.text))
    return differences + signs.differences, signs.notes
