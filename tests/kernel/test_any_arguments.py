"""No call may crash or write outside an array. Under ASan this also catches stray reads."""

import numpy as np
import pytest
from catalogue import VALID
from support import trials

SIZES = [-(2**70), -(2**63), -1, 0, 1, 2, 3, 5, 7, 10, 31, 20001, 2**31, 2**32 + 6, 2**61, 2**64]
REALS = [0.0, -1.0, 1e-320, 1e-170, 1e170, 1.7e308, -1.7e308, np.inf, np.nan]
GUARD = 77


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def spoiled(rng, value):
    if isinstance(value, str):
        return pick(rng, [*"CDSUWVRBNZMLG", "", "\u20ac", "\0", None])
    if isinstance(value, int):
        return pick(rng, [*SIZES, *[value - 1, value + 1] * 4])
    if isinstance(value, float):
        return pick(rng, REALS)
    if not isinstance(value, np.ndarray) or not value.size:
        return pick(rng, [None, np.empty(0), np.ones(3)])
    poisoned = value.copy()
    if value.dtype.kind == "f":
        poisoned.flat[rng.integers(value.size, size=pick(rng, [1, 99]))] = pick(rng, REALS)
    else:
        poisoned.flat[rng.integers(value.size)] = pick(rng, [-1, 0, 2, 2**31 - 1])
    shapes = [value.ravel(), value.ravel()[:-1], value[:-1], value[..., :-1], value[:0], value.T]
    return pick(rng, [*shapes, None, value[None], np.ones_like(value, np.float32), *[poisoned] * 5])


def guarded(a):
    """A copy of the array as a view inside a border, and the whole with the border."""
    whole = np.pad(a, 2, constant_values=GUARD)
    return whole[tuple(slice(2, 2 + length) for length in a.shape)], whole


@pytest.mark.parametrize("name", VALID)
def test_wild_arguments_end_in_a_code_or_an_exception(name):
    routine, valid = VALID[name]
    rng, endings = np.random.default_rng(0), set()
    for trial in range(trials(400, 1000)):
        given, borders = valid(), []
        names = [key for key in given if key != "ifail"]
        for key in rng.choice(names, rng.integers(1, 4), replace=False):
            given[key] = spoiled(rng, given[key])
        for key, value in given.items():
            if isinstance(value, np.ndarray) and trial % 2:
                given[key], whole = guarded(value)
                borders.append((given[key], whole))
            elif isinstance(value, np.ndarray):
                given[key] = value.copy()  # exactly its own size, for ASan
        try:
            endings.add(routine(**given))
        except (TypeError, ValueError) as error:
            assert str(error).split()[0] in given
            endings.add(type(error))
        for inside, whole in borders:
            inside[...] = GUARD
            assert (whole == GUARD).all()
    assert {0, 1, TypeError, ValueError} <= endings
