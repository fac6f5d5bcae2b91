"""Inputs on which LAPACK gives up, or OpenBLAS crashes or hangs, if it is called plainly."""

import contextlib
import os
import subprocess
import sys

import numpy as np
import pytest
from hooks import probe
from support import ROOT, assert_same_results, close, solved, synthetic, synthetic_data

import g03
from g03._kernel.host import ffi, lib


@contextlib.contextmanager
def intercepted(name, count, after):
    """Shows `after` the first `count` arguments of each call to a LAPACK routine, as int *."""
    table, kind = lib.g03_host.lapack, f"void(*)({', '.join(['int *'] * count)})"
    real = getattr(table, name)

    @ffi.callback(kind)
    def routine(*arguments):
        ffi.cast(kind, real)(*arguments)
        after(arguments)

    setattr(table, name, ffi.cast("g03_any_function", routine))
    try:
        yield
    finally:
        setattr(table, name, real)


@pytest.mark.parametrize("method", ["ml", "gls", "minres", "rao"])
@pytest.mark.parametrize(
    ("p", "k", "r"),
    [(200, 5, 0.1), (130, 2, 0.5), pytest.param(257, 9, 0.3, marks=pytest.mark.long)],
)
def test_tied_eigenvalues_are_fitted_exactly(method, p, k, r):
    s = np.full((p, p), r) + (1 - r) * np.eye(p)
    model = g03.fit(cov=s, n_obs=5000, n_factors=k, method=method, starts=1)
    assert model.converged
    close(model.loadings @ model.loadings.T + np.diag(model.uniquenesses), s, 1e-5)


@pytest.mark.parametrize("routine", [g03.g03caf_minres, g03.g03caf_rao])
def test_a_fit_is_the_same_when_dsyevr_finds_too_few(routine):
    s, calls = synthetic(140, 2), []

    def lose_one(arguments):
        arguments[11][0] -= 1
        calls.append(1)

    with intercepted("dsyevr", 21, lose_one):
        fallen_back = solved(s, 2, routine=routine)
    assert calls
    assert_same_results(fallen_back, solved(s, 2, routine=routine), 1e-6)


def inverted(c, x, by_rows=False, panel=4096, in_crew=False):
    """Whether C could be replaced by the inverse of C + X'X."""
    return probe("invert", len(c), len(x), x.T.copy() if by_rows else x, by_rows, c, panel, in_crew)


panels = pytest.mark.parametrize("panel", [64, 229])


@panels
@pytest.mark.parametrize("by_rows", [False, True])
def test_moments_and_inverses_in_panels_are_numpys(panel, by_rows):
    x, inverse, orders = synthetic_data(230, 3), np.eye(230), []
    with (
        intercepted("dsyrk", 10, lambda arguments: orders.append(arguments[2][0])),
        intercepted("dpotrf", 5, lambda arguments: orders.append(arguments[1][0])),
        intercepted("dlauum", 5, lambda arguments: orders.append(arguments[1][0])),
    ):
        assert inverted(inverse, x, by_rows, panel)
    assert max(orders) == panel
    close(inverse @ (np.eye(230) + x.T @ x), np.eye(230), 1e-12)


@panels
def test_a_matrix_that_is_indefinite_only_in_its_last_panel_is_refused(panel):
    s, nothing = synthetic(230, 3).copy(), np.zeros((1, 230))
    assert inverted(s.copy(), nothing, panel=panel)
    s[0, -1] = s[-1, 0] = -0.999
    assert not inverted(s, nothing, panel=panel)


@pytest.mark.parametrize("by_rows", [False, True])
@pytest.mark.parametrize("p", [150, 230])
def test_a_crews_products_and_inverses_do_not_wake_blas(p, by_rows):
    x, inverse, calls = synthetic_data(p, 3), np.eye(p), []
    with contextlib.ExitStack() as stack:
        for name, count in {"dgemm": 13, "dsyrk": 10, "dtrtri": 6, "dlauum": 5}.items():
            stack.enter_context(intercepted(name, count, calls.append))
        assert inverted(inverse, x, by_rows, in_crew=True)
    assert not calls
    close(inverse @ (np.eye(p) + x.T @ x), np.eye(p), 1e-12)


def survives(program):
    """Runs in a process of its own, where OpenBLAS has threads and a crash harms no other test."""
    opening = "import os, threading, numpy as np, g03\nfrom support import solved, synthetic\n"
    path = os.pathsep.join([str(ROOT / "tests"), *sys.path])
    done = subprocess.run(
        [sys.executable, "-c", opening + program],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "2", "PYTHONPATH": path},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    assert "OpenBLAS" not in done.stdout + done.stderr


@pytest.mark.long
def test_150_threads_may_call_a_routine_at_once():
    survives("""
s, start, found = synthetic(260, 2), threading.Barrier(150), []
def work():
    start.wait()
    found.append(solved(s, 2).stat[0])
threads = [threading.Thread(target=work) for _ in range(150)]
[thread.start() for thread in threads]
[thread.join() for thread in threads]
assert len(found) == 150 and np.ptp(found) < 1e-9
""")


@pytest.mark.long
def test_a_process_may_fork_while_another_thread_is_in_a_routine():
    survives("""
s, stop = synthetic(400, 2), threading.Event()
value = solved(s, 2).stat[0]
def work():
    while not stop.is_set():
        solved(s, 2)
thread = threading.Thread(target=work, daemon=True)
thread.start()
for _ in range(10):
    if not (child := os.fork()):
        os._exit(int(abs(solved(s, 2).stat[0] - value) > 1e-9))
    assert os.waitpid(child, 0)[1] == 0
    stop.wait(0.01)
stop.set()
thread.join()
""")
