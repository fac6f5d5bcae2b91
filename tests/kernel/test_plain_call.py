"""Plain arguments take a short way into the kernel, which must agree with the general one."""

import sys

import numpy as np
import pytest
from catalogue import VALID
from support import NINE, arguments

import g03
from g03._kernel import routine as kernel_routine


@pytest.fixture
def described(monkeypatch):
    """The calls that took the general way."""
    calls, call = [], kernel_routine.call
    monkeypatch.setattr(kernel_routine, "call", lambda *given: calls.append(1) or call(*given))
    return calls


def plain(value, order):
    if isinstance(value, np.generic):
        return value.item()
    return np.array(value, order=order) if isinstance(value, np.ndarray | list | tuple) else value


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("name", sorted(VALID.keys() - {"x04caf"}))
def test_both_ways_write_the_same_results(name, order, described):
    routine, valid = VALID[name]
    short = {key: plain(value, order) for key, value in valid().items()}
    boxed = {key: np.int64(v) if type(v) is int else plain(v, order) for key, v in short.items()}
    assert routine(**short) == 0 and not described
    assert routine(**boxed) == 0 and described
    np.testing.assert_equal(short, boxed)


@pytest.mark.parametrize(
    "change",
    [
        {"x": NINE.astype(np.float32)},
        {"x": NINE.astype(">f8")},
        {"x": np.ma.array(NINE)},
        {"isx": np.ones(9, dtype=np.int16)},
        {"isx": np.ones(9, dtype=np.uint32)},
        {"isx": np.ones(9)},
        {"e": np.empty(18)[::2]},
        {"lwk": 2**64},
        {"matrix": b"C"},
    ],
)
def test_what_needs_converting_takes_the_general_way(change, described):
    assert g03.g03caf(**arguments(NINE, 3) | change) == 0 and described


def test_no_reference_is_gained_or_lost():
    given = arguments(NINE.copy(), 3)
    arrays = [value for value in given.values() if isinstance(value, np.ndarray)]
    before = [sys.getrefcount(a) for a in arrays]
    for change, ifail in ({}, 0), ({"nfac": 0}, 1), ({"lwk": 1e6}, 0):
        assert g03.g03caf(**given | change) == ifail
    assert [sys.getrefcount(a) for a in arrays] == before
