"""Plain arguments are read in C and others converted in Python, and the two must agree."""

import sys

import numpy as np
import pytest
from catalogue import VALID
from support import NINE, arguments

import g03
from g03._kernel import routine as kernel_routine


@pytest.fixture
def converted(monkeypatch):
    """The names of the arguments that were handed back to Python."""
    names, convert = [], kernel_routine._convert

    def record(name, kind, value):
        names.append(name)
        return convert(name, kind, value)

    monkeypatch.setattr(kernel_routine, "_convert", record)
    return names


def disguised(value):
    """An equal value that is not plain."""
    if isinstance(value, np.ndarray):
        return value.copy(order="K").view(np.memmap)
    return value if value is None else np.array([value])[0]


def plain(value, order):
    if isinstance(value, np.generic):
        return value.item()
    return np.array(value, order=order) if isinstance(value, np.ndarray | list | tuple) else value


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("name", sorted(VALID.keys() - {"x04caf"}))
def test_both_ways_write_the_same_results(name, order, converted):
    routine, valid = VALID[name]
    short = {key: plain(value, order) for key, value in valid().items()}
    boxed = {key: disguised(value) for key, value in short.items()}
    assert routine(**short) == 0 and not converted
    assert routine(**boxed) == 0 and converted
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
def test_only_what_needs_converting_is_converted(change, converted):
    assert g03.g03caf(**arguments(NINE, 3) | change) == 0 and converted == list(change)


def test_no_reference_is_gained_or_lost():
    given = arguments(NINE.copy(), 3)
    arrays = [value for value in given.values() if isinstance(value, np.ndarray)]
    before = [sys.getrefcount(a) for a in arrays]
    assert g03.g03caf(**given) == 0
    assert g03.g03caf(**given | {"nfac": 0, "e": given["e"].view(np.memmap)}) == 1
    with pytest.raises(TypeError, match="lwk"):
        g03.g03caf(**given | {"lwk": "many", "e": given["e"].view(np.memmap)})
    assert [sys.getrefcount(a) for a in arrays] == before
