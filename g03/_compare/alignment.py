"""Pairs the lines of two outputs as `diff` does, but allows for rounding, signs and wrapping."""

import difflib
import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from g03._files.printout import PrintedLine, Token

Lines = Sequence[PrintedLine]
Alike = Callable[[Token, Token], bool]
Key = Callable[[PrintedLine], Hashable]

_FIRST_WINDOW = 16  # lines: enough that a shared heading alone does not fill half


class Match(NamedTuple):
    """A line of the expected output, and the tokens that stand for it in the actual output."""

    line: PrintedLine | None  # None where the actual output has an extra line
    found: list[Token]  # empty where the line is missing


def _magnitudes(line: PrintedLine) -> Hashable:
    return tuple(t.text if t.value is None else t.value.copy_abs() for t in line.tokens)


def _layout(line: PrintedLine) -> Hashable:
    return tuple(None if t.last_digit else t.text for t in line.tokens)


def _tokens(lines: Lines) -> list[Token]:
    return [token for line in lines for token in line.tokens]


def _common_start(
    expected: list[list[Token]], actual: list[list[Token]], alike: Alike
) -> tuple[int, int]:
    """Counts the first lines of each output that hold the same tokens, however they wrap."""
    pairs = zip(itertools.chain(*expected), itertools.chain(*actual), strict=False)
    agreeing = sum(1 for _ in itertools.takewhile(lambda pair: alike(*pair), pairs))
    expected_ends = list(itertools.accumulate(map(len, expected), initial=0))
    actual_ends = list(itertools.accumulate(map(len, actual), initial=0))
    end = max(end for end in set(expected_ends).intersection(actual_ends) if end <= agreeing)
    return expected_ends.index(end), actual_ends.index(end)


def _in_order(expected: Lines, actual: Lines) -> Iterator[Match]:
    """Pairs token with token if their counts are equal, and otherwise line with line."""
    tokens = _tokens(actual)
    if len(tokens) == len(_tokens(expected)):
        remaining = iter(tokens)
        for line in expected:
            yield Match(line, list(itertools.islice(remaining, len(line.tokens))))
    else:
        for old, new in itertools.zip_longest(expected, actual):
            yield Match(old, new.tokens if new else [])


def _stretches(old: list[Hashable], new: list[Hashable]) -> Iterator[tuple[slice, slice]]:
    """Cuts two lists into pairs of stretches, each pair equal or else wholly different.

    difflib starts from the longest match, which in a repetitive output may be with another copy of
    a block. So it is shown a window, which widens only until a match fills half of it.
    """
    i, j, window = 0, 0, _FIRST_WINDOW
    while i < len(old) or j < len(new):
        matcher = difflib.SequenceMatcher(None, old[i : i + window], new[j : j + window])
        longest = max(matcher.get_matching_blocks(), key=lambda block: block.size)
        is_last = i + window >= len(old) and j + window >= len(new)
        if not is_last and longest.size < window // 2:
            window *= 2
            continue
        for _, old_from, old_to, new_from, new_to in matcher.get_opcodes():
            yield slice(i + old_from, i + old_to), slice(j + new_from, j + new_to)
            if not is_last and old_to == longest.a + longest.size:
                break
        i, j, window = i + old_to, j + new_to, _FIRST_WINDOW


def align(
    expected: Lines, actual: Lines, alike: Alike, keys: Sequence[Key] = (_magnitudes, _layout)
) -> Iterator[Match]:
    """Yields a match for each expected line and each extra line, in order.

    The lines that are alike at the start and at the end are paired first. Outputs that agree need
    nothing more, so the verdict does not depend on difflib's heuristics. difflib can only match
    equal keys, and so pairs what is left by each key in turn, from the strictest to the loosest.
    """
    old, new = [line.tokens for line in expected], [line.tokens for line in actual]
    old_start, new_start = _common_start(old, new, alike)
    old_tail, new_tail = _common_start(
        [tokens[::-1] for tokens in reversed(old[old_start:])],
        [tokens[::-1] for tokens in reversed(new[new_start:])],
        alike,
    )
    old_end, new_end = len(old) - old_tail, len(new) - new_tail
    old_middle, new_middle = expected[old_start:old_end], actual[new_start:new_end]

    yield from _in_order(expected[:old_start], actual[:new_start])
    if keys and old_middle and new_middle:
        key, *looser = keys
        for here, there in _stretches([*map(key, old_middle)], [*map(key, new_middle)]):
            old_part, new_part = old_middle[here], new_middle[there]
            if len(_tokens(old_part)) == len(_tokens(new_part)):
                yield from _in_order(old_part, new_part)
            else:
                yield from align(old_part, new_part, alike, looser)
    else:
        yield from _in_order(old_middle, new_middle)
    yield from _in_order(expected[old_end:], actual[new_end:])
