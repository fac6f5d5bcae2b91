"""How arrays of every kind get in and out, and calls from threads and forks."""

import io
import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.lib.stride_tricks import as_strided
from support import (
    NINE,
    OUTPUTS,
    arguments,
    assert_same_results,
    close,
    iop,
    run,
    solved,
    synthetic,
    synthetic_data,
)

import g03
from g03._kernel.host import has_wide_integers

DATA = synthetic_data(9, 3, n=600)


def in_storage(a, leading):
    padded = np.full((leading, a.shape[1]), np.nan)
    padded[: len(a)] = a
    return padded.ravel(order="F")


def unaligned(a):
    moved = np.zeros(a.nbytes + 1, dtype=np.uint8)[1:].view(np.float64).reshape(a.shape)
    moved[...] = a
    return moved


LAYOUTS = {
    "fortran": np.asfortranarray,
    "list": np.ndarray.tolist,
    "strided": lambda a: np.repeat(np.repeat(a, 2, axis=0), 3, axis=1)[::2, ::3],
    "reversed": lambda a: a[::-1, ::-1].copy()[::-1, ::-1],
    "oversized": lambda a: np.pad(a, (0, 2), constant_values=np.nan),
    "swapped": lambda a: a.astype(">f8"),
    "unaligned": unaligned,
    "objects": lambda a: a.astype(object),
    "storage": lambda a: in_storage(a, len(a) + 3)[:-3],
    "strided storage": lambda a: np.repeat(in_storage(a, len(a) + 3), 2)[::2],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("matrix", "x"), [("C", NINE), ("D", DATA)])
def test_any_layout_of_x_gives_the_same_results(layout, matrix, x):
    given = arguments(x, 3, matrix) | {"x": LAYOUTS[layout](x), "ldx": len(x) + 3}
    assert g03.g03caf(**given) == 0
    close(given["fl"], solved(x, 3, matrix).fl, 0)


def test_what_is_not_referenced_may_hold_anything():
    x = np.full((11, 11), np.nan)
    chosen = np.array([0, 1, 2, 4, 5, 6, 7, 9, 10])
    x[np.ix_(chosen, chosen)] = np.where(np.tri(9, k=-1), np.nan, NINE)
    isx = [1, 7, 1, 0, 1, 1, 1, 1, -1, 1, 1]
    before = x.copy()
    out = solved(x, 3, nvar=9, isx=isx, n=190, weight=None, wt="unused", iwk=[], wk=np.empty(0))
    assert_same_results(out, solved(NINE, 3), 0)
    np.testing.assert_array_equal(x, before)


@pytest.mark.parametrize("matrix", ["c", "Correlation", b"C", np.str_("C")])
def test_only_the_first_letter_counts(matrix):
    assert g03.g03caf(**arguments(NINE, 3) | {"matrix": matrix}) == 0


def test_sizes_may_be_numpy_integers_or_whole_floats():
    assert run(NINE, 3, n=np.int32(211), lwk=349.0, isx=np.ones(9), m=np.array([9])).ifail == 0
    with pytest.raises(TypeError, match="nfac must be an integer"):
        run(NINE, 3, nfac=2.5)


def test_outputs_may_be_views_and_their_padding_is_kept():
    expected = solved(NINE, 3)
    flat, grid, both = np.full(36, 7.0), np.full((12, 8), 7.0), np.full((9, 2), 7.0)
    solved(NINE, 3, fl=flat, ldfl=12, psi=both[::-1, 0], com=both[:, 1:])
    solved(NINE, 3, fl=grid[:, ::2])
    close(flat.reshape(3, 12).T, np.pad(expected.fl, ((0, 3), (0, 0)), constant_values=7), 0)
    close(grid[:9, :6:2], expected.fl, 0)
    assert np.sum(grid == 7) == grid.size - 27
    close(both, np.column_stack([expected.psi[::-1], expected.com]), 0)


@pytest.mark.parametrize("ifail", [0, 1, -1])
@pytest.mark.parametrize(
    "bad",
    [
        None,
        [0.0] * 9,
        np.zeros(9, dtype=np.float32),
        np.zeros(9, dtype=int),
        np.zeros(9, dtype=">f8"),
        np.broadcast_to(0.0, 9),
        as_strided(np.zeros(9), (9,), (0,)),
        unaligned(np.zeros(9)),
    ],
)
def test_an_output_that_cannot_be_written_is_a_type_error(bad, ifail):
    with pytest.raises(TypeError, match=r"^psi "):
        run(NINE, 3, psi=bad, ifail=ifail)


@pytest.mark.parametrize("bad", [None, NINE + 0j, NINE.astype(str), NINE[None], [[1], [1, 2]]])
def test_an_input_that_is_not_real_is_a_type_error(bad):
    with pytest.raises(TypeError, match=r"^x "):
        g03.g03caf(**arguments(NINE, 3) | {"x": bad})


def test_a_masked_value_is_not_read_as_data():
    assert run(np.ma.masked_equal(DATA, DATA[3, 3]), 3, "D").ifail == 4


@pytest.mark.parametrize("name", ["x", "isx", "wt", "iop", *OUTPUTS])
def test_an_array_that_is_too_small_is_a_value_error(name):
    given = arguments(DATA, 3, "D", wt=np.ones(600))
    given[name] = given[name][:-1]
    with pytest.raises(ValueError, match=f"^{name} has"):
        g03.g03caf(**given)
    assert g03.g03caf(**given | {"lwk": 0}) == 1


def test_an_error_while_printing_reaches_the_caller(monkeypatch):
    closed = io.StringIO()
    closed.close()
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="closed file"):
        patch.setattr(sys, "stdout", closed)
        run(NINE, 3, iop=iop(iprint=1))
    solved(NINE, 3)


@pytest.mark.parametrize(
    ("order", "wide"), [("int", False), ("int64_t", True), ("blas_int", False)]
)
def test_the_width_of_lapacks_integers_is_detected(order, wide):
    assert has_wide_integers(f"void (char *, {order} *, d *, {order} *, {order} *)") == wide


def loadings_for(seed):
    return solved(synthetic((9, 30, 80, 220)[seed % 4], 3, seed=seed), 3).fl


def test_eight_threads_get_the_serial_results():
    with ThreadPoolExecutor(8) as pool:
        for seed, fl in enumerate(pool.map(loadings_for, range(32))):
            close(fl, loadings_for(seed), 1e-12)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_gets_the_serial_results():
    serial = [loadings_for(seed) for seed in range(4)]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        forked = pool.map_async(loadings_for, range(4)).get(timeout=120)
    for ours, theirs in zip(serial, forked, strict=True):
        close(theirs, ours, 0)


def test_scipy_linalg_is_not_imported_and_is_whole_afterwards():
    program = """
import sys, numpy as np, g03
assert g03.fit(cov=0.5 + np.eye(300) / 2, n_obs=999, n_factors=1, starts=1).converged
assert "scipy.linalg" not in sys.modules
import scipy.linalg.cython_blas, scipy.linalg.cython_lapack
assert scipy.linalg.cython_blas.__pyx_capi__ and scipy.linalg.cython_lapack.__pyx_capi__
assert abs(scipy.linalg.expm(np.eye(3))[0, 0] - np.e) < 1e-12
"""
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)
