"""Reference data, made-up problems, and a short way to call the 22-argument routines."""

import contextlib
import ctypes
import json
import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hooks import probe

import g03
from g03._kernel.host import ffi, lib

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests" / "reference"
EXAMPLES = ROOT / "examples"
NAG, NAG_MORE, PAPERS, R_RESULTS = (
    json.loads((DATA / f"{name}.json").read_text())
    for name in ("nag_examples", "nag_more", "papers", "r_results")
)
NINE = np.array(NAG["g03caf"]["data"]["x"])
SIX = np.array(NAG["g03ccf"]["data"]["x"])
MAXWELL = np.array(PAPERS["gls_data2"]["corr"])
EPS = 2.0**-53
IS_LONG = bool(os.environ.get("G03_LONG"))
OUTPUTS = ("e", "stat", "com", "psi", "res", "fl")

_CORPUS_FILE = ROOT.parent / "shared" / "reference" / "corpus.json"
CORPUS = json.loads(_CORPUS_FILE.read_text()) if _CORPUS_FILE.exists() else {}
needs_corpus = pytest.mark.skipif(not CORPUS, reason="../shared/reference/corpus.json is absent")
_NO_CORPUS = [pytest.param(None, marks=needs_corpus)]


def trials(quick, long):
    """How many seeds a sweep takes. CI sets G03_LONG."""
    return long if IS_LONG else quick


def corpus_cases(definite=True, largest=np.inf):
    """Parametrises a test's `case`, which has the matrix `s` and its `n` beside the references."""
    cases = [
        pytest.param(
            SimpleNamespace(s=np.array(entry["corr"]), n=entry["n"], **case),
            id=f"{name}-{case['k']}",
        )
        for name, entry in CORPUS.items()
        if (entry["positive_definite"] or not definite) and len(entry["corr"]) <= largest
        for case in entry["cases"]
    ]
    return pytest.mark.parametrize("case", cases or _NO_CORPUS)


def synthetic_data(p, k, n=None, seed=0):
    """Observations with k planted factors; five per variable unless n is given."""
    rng = np.random.default_rng(seed)
    n = n or 5 * p
    loadings = rng.normal(0, 0.15, (p, k))
    loadings[np.arange(p), np.arange(p) % k] += rng.uniform(0.4, 0.8, p)
    noise = rng.standard_normal((n, p)) * np.sqrt(rng.uniform(0.2, 0.8, p))
    return rng.standard_normal((n, k)) @ loadings.T + noise


def synthetic(p, k, n=None, seed=0):
    return np.corrcoef(synthetic_data(p, k, n, seed), rowvar=False)


def heywood_matrix(p, k, cases):
    """Correlations whose first `cases` variables would each need a negative uniqueness."""
    x = synthetic_data(p, k)
    for j in range(cases):
        x[:, j] = x[:, k + j :: k].mean(axis=1) + 0.03 * x[:, j]
    return np.corrcoef(x.T)


def arguments(x, k, matrix="C", **changes):
    """All 22 arguments in order, with outputs full of NaN."""
    rows, m = np.shape(x)
    p = max(changes.get("nvar", m), 0)
    given = dict(
        matrix=matrix,
        weight="U" if changes.get("wt") is None else "W",
        n=10 * m + 100 if matrix.upper().startswith("C") else rows,
        m=m,
        x=x,
        ldx=rows,
        nvar=p,
        isx=np.ones(m, dtype=np.int32),
        nfac=k,
        wt=None,
        e=np.full(p, np.nan),
        stat=np.full(4, np.nan),
        com=np.full(p, np.nan),
        psi=np.full(p, np.nan),
        res=np.full(p * (p - 1) // 2, np.nan),
        fl=np.full((p, max(k, 0)), np.nan, order="F"),
        ldfl=p,
        iop=np.zeros(5, dtype=np.int32),
        iwk=None,
        wk=None,
        lwk=10**12,
        ifail=1,
    )
    return given | changes


def run(x, k, matrix="C", routine=g03.g03caf, **changes):
    return invoke(routine, arguments(x, k, matrix, **changes))


def solved(x, k, matrix="C", **changes):
    result = run(x, k, matrix, **changes)
    assert result.ifail == 0
    return result


def iop(iprint=-1, maxfun=5000, acc=7, eps=15):
    return [1, iprint, maxfun, acc, eps]


def changed(a, index, value):
    a = np.array(a, dtype=float)
    a[index] = value
    return a


def close(actual, expected, atol):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=atol)


def at_bound(psi, lower):
    """A diagonal of 1 less a rounding error scales the bound with it."""
    return np.isclose(psi, lower, rtol=1e-12, atol=0)


def assert_same_results(a, b, atol):
    for name in OUTPUTS:
        np.testing.assert_allclose(
            getattr(a, name), getattr(b, name), rtol=atol, atol=atol, err_msg=name
        )


def signed_like(loadings, target):
    return loadings * np.where(np.sum(loadings * np.asarray(target), axis=0) < 0, -1, 1)


def aligned(loadings, target):
    """The columns of `loadings` in the order and with the signs of `target`."""
    target = np.asarray(target)
    lengths = np.linalg.norm(loadings, axis=0)
    return signed_like(
        loadings[:, np.argmax(np.abs(target.T @ loadings) / lengths, axis=1)], target
    )


def invoke(routine, given):
    """Calls a routine positionally, and returns its arguments with the exit IFAIL."""
    return SimpleNamespace(**given | {"ifail": routine(*given.values())})


def rotation_arguments(loadings, **changes):
    p, k = np.shape(loadings)
    given = dict(stand="U", g=1.0, nvar=p, k=k, fl=loadings, ldfl=p, flr=np.full((p, k), np.nan))
    given |= dict(r=np.full((k, k), np.nan), ldr=k, acc=1e-5, maxit=100, iter=np.zeros(1, int))
    return given | dict(wk=None, ifail=1) | changes


def rotated(loadings, **changes):
    return invoke(g03.g03baf, rotation_arguments(loadings, **changes))


def minres_sweeps(s, start, times=1, radius=1.0):
    """The loadings after plain sweeps from any start, up to a rotation."""
    a = np.array(start, order="F")
    probe("sweep", *a.shape, s, a.T, radius, times)
    return a


@contextlib.contextmanager
def using_kernels(name):
    """Gives whether this processor can run that set."""
    usual = lib.g03_kernels_in_use()
    try:
        yield lib.g03_use_kernels(name.encode())
    finally:
        lib.g03_use_kernels(usual)


def kernel_sets():
    """Those that this processor can run, the widest last."""
    names = "portable", "avx2", "avx512"
    with using_kernels("portable"):
        return [name for name in names if lib.g03_use_kernels(name.encode())]


class Ledger:
    def __init__(self, failing):
        self.failing, self.requests, self.peak, self.live = failing, 0, 0, {}


@contextlib.contextmanager
def watched(failing=None):
    """Counts the kernel's memory, and refuses its request number `failing`."""
    ledger, malloc, free = Ledger(failing), lib.g03_host.allocate, lib.g03_host.release

    @ffi.callback("void *(size_t)")
    def allocate(size):
        ledger.requests += 1
        if ledger.requests == failing:
            return ffi.NULL
        memory = malloc(size)
        ledger.live[memory] = size
        ledger.peak = max(ledger.peak, sum(ledger.live.values()))
        ctypes.memset(int(ffi.cast("uintptr_t", memory)), 0xFF, size)  # NaN, if read unset
        return memory

    @ffi.callback("void(void *)")
    def release(memory):
        del ledger.live[memory]
        free(memory)

    lib.g03_host.allocate, lib.g03_host.release = allocate, release
    try:
        yield ledger
    finally:
        lib.g03_host.allocate, lib.g03_host.release = malloc, free


RATINGS = np.genfromtxt(DATA / "ratings.csv", delimiter=",", skip_header=1)
R_CORRELATIONS = json.loads((DATA / "r_correlations.json").read_text())
R_RATINGS = json.loads((DATA / "r_ratings.json").read_text())
R_RELIABILITY = json.loads((DATA / "r_reliability.json").read_text())
