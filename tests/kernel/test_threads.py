"""How many threads a call starts, and how they are stopped."""

import contextlib
import math
import os
import sys
import threading
import time
from concurrent.futures import CancelledError, ThreadPoolExecutor

import numpy as np
import pytest
from hooks import probe
from support import RATINGS, close, synthetic, synthetic_data
from threadpoolctl import threadpool_info, threadpool_limits

import g03
from g03._kernel import threads
from g03._kernel.host import ffi, lib, pending
from g03._kernel.threads import in_threads, limited_to, usable_threads

pytestmark = pytest.mark.filterwarnings("ignore::g03.DataWarning")


@pytest.fixture
def no_limits(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.delitem(sys.modules, "threadpoolctl")
    monkeypatch.setattr(threads, "_quota", lambda: math.inf)


@pytest.fixture
def eight_cores(no_limits, monkeypatch):
    monkeypatch.setattr(threads, "_cores", lambda: 8)


@pytest.mark.parametrize(
    ("setting", "count"),
    [("1", 1), ("3", 3), (" 2 ", 2), ("4,2,1", 4), ("03,", 3), ("99", 8), ("9" * 5000, 8)]
    + [(rubbish, 8) for rubbish in ("", "0", "-1", "1.5", "two", ",2", "1e0", "²")],
    ids=lambda value: str(value)[:9],
)
def test_omp_num_threads_sets_the_default(eight_cores, monkeypatch, setting, count):
    monkeypatch.setenv("OMP_NUM_THREADS", setting)
    assert usable_threads() == count


def test_workers_overrule_the_default_but_not_the_cores(eight_cores, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    for workers, count in (1, 1), (None, 2), (5, 5), (99, 8):
        with limited_to(workers):
            assert usable_threads() == count
    assert usable_threads() == 2


@pytest.mark.parametrize("api", [None, "blas"])
def test_threadpoolctls_limits_hold_while_they_last(monkeypatch, api):
    if not any(pool["user_api"] == "blas" for pool in threadpool_info()):
        pytest.skip("needs a BLAS that threadpoolctl can limit")
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setattr(threads, "_cores", lambda: 8)
    with threadpool_limits(2):
        with threadpool_limits(1, api):
            assert usable_threads() == 1
        assert usable_threads() == 2


@pytest.mark.parametrize(("quota", "most"), [(0.2, 1), (1, 1), (1.5, 2)])
def test_a_quota_holds_even_against_workers(no_limits, monkeypatch, quota, most):
    monkeypatch.setattr(threads, "_quota", lambda: quota)
    with limited_to(64):
        assert usable_threads() == min(most, lib.g03_allowed_cores())


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs Linux's affinity mask")
def test_the_affinity_mask_holds(no_limits):
    allowed = os.sched_getaffinity(0)
    assert usable_threads() == len(allowed)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        with limited_to(64):
            assert usable_threads() == 1
    finally:
        os.sched_setaffinity(0, allowed)


@contextlib.contextmanager
def replaced(service, function):
    usual = getattr(lib.g03_host, service)
    setattr(lib.g03_host, service, callback := ffi.callback(ffi.typeof(usual), function))
    try:
        yield callback
    finally:
        setattr(lib.g03_host, service, usual)


def other_threads_in(call, pause=0, **options):
    """The call's loadings, and how many other threads ran Python or took the kernel's memory."""
    seen, allocate = set(), lib.g03_host.allocate

    def note(*_):
        seen.add(threading.get_ident())

    def noting_allocate(size):
        note()
        if pause and len(seen) == 1:  # lets a new thread in, however busy the cores are
            time.sleep(pause)
        return allocate(size)

    threading.setprofile(note)
    try:
        with replaced("allocate", noting_allocate):
            loadings = call(**options)
    finally:
        threading.setprofile(None)
    return loadings, len(seen - {threading.get_ident()})


def search(**options):
    return g03.fit(cov=synthetic(60, 3), n_obs=300, n_factors=5, starts=30, **options).loadings


def tall(**options):
    return g03.fit(np.tile(synthetic_data(8, 2, n=1000), (600, 1)), 2, **options).loadings


def fiml(**options):
    x = synthetic_data(52, 2, n=300)
    x[::50, 0] = np.nan
    return g03.fit(x, 3, missing="fiml", starts=13, **options).loadings


def polychoric(**options):
    x = np.digitize(synthetic_data(52, 2, n=900), [-0.5, 0.5])
    return g03.fit(x, 3, correlation="polychoric", starts=30, **options).loadings


def many(**options):
    return g03.fit_many([synthetic(12, 2, seed=seed) for seed in range(20)], 2, **options).loadings


def bootstrap(**options):
    model = g03.fit(RATINGS, 2, rotation="oblimin", missing="listwise")
    return g03.bootstrap(model, RATINGS, 20, **options).upper


@pytest.mark.parametrize("call", [search, tall, fiml, polychoric, many, bootstrap])
def test_one_worker_starts_no_thread_and_changes_no_result(eight_cores, monkeypatch, call):
    shared, others = other_threads_in(call, pause=2e-4)
    assert others > 0
    by_argument = other_threads_in(call, workers=1)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    for alone, others in by_argument, other_threads_in(call):
        assert others == 0
        close(alone, shared, 0)


def dask_threads_in_fit(**options):
    import dask.array

    seen, x = set(), synthetic_data(8, 2, n=4000)

    def noted(block):
        seen.add(threading.get_ident())
        time.sleep(0.01)  # so that a pool would start more threads
        return block

    array = dask.array.from_array(x, chunks=(250, 8)).map_blocks(noted, meta=x[:0])
    close(g03.fit(array, 2, **options).loadings, g03.fit(x, 2).loadings, 1e-6)
    return len(seen)


@pytest.mark.parametrize("missing", ["raise", "fiml"])
def test_dasks_threads_are_limited_too(eight_cores, missing):
    assert dask_threads_in_fit(missing=missing, workers=1) == 1


def test_dasks_own_number_of_workers_gives_way_only_to_workers(eight_cores, monkeypatch):
    import dask

    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert dask_threads_in_fit() == 1
    with dask.config.set(num_workers=4):
        assert dask_threads_in_fit() > 1
        assert dask_threads_in_fit(workers=1) == 1


@pytest.mark.parametrize("missing", ["raise", "fiml"])
def test_a_callers_own_executor_can_be_dasks_scheduler(missing):
    import dask

    with ThreadPoolExecutor(1) as pool, dask.config.set(scheduler=pool):
        assert dask_threads_in_fit(missing=missing) == 1


@pytest.mark.parametrize("workers", [0, -1, 1.5, "2", True])
def test_workers_must_be_a_positive_whole_number(workers):
    with pytest.raises(ValueError, match="workers"):
        search(workers=workers)


def test_threads_share_out_the_limit(eight_cores):
    for parts, share in (1, 8), (2, 4), (3, 2), (20, 1):
        assert in_threads(lambda _: usable_threads(), range(parts)) == [share] * parts


def test_a_failure_stops_the_calls_in_other_threads(eight_cores):
    started, endings = threading.Event(), []

    def work(part):
        if part == 0:
            started.wait()
            raise ZeroDivisionError
        started.set()
        with pytest.raises(CancelledError) as ending:
            g03.fit(cov=synthetic(30, 1), n_obs=99, n_factors=5, starts=10**9)
        endings.append(ending)

    with pytest.raises(ZeroDivisionError):
        in_threads(work, range(2))
    assert len(endings) == 1 and not pending


def test_a_caller_that_ends_before_its_crew_begins_still_hears_an_interrupt():
    with replaced("interrupted", lambda: 1):
        assert [probe("idle_caller", 2, 30) for _ in range(3)] == [0, 0, 0]
