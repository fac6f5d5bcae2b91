"""A valid call of every routine, and a call for each of its error exits.

The tests of wild arguments, of memory and of the Fortran library all draw on these.
"""

import numpy as np
from support import (
    NAG,
    NAG_MORE,
    NINE,
    SIX,
    arguments,
    changed,
    iop,
    rotated,
    rotation_arguments,
    solved,
    synthetic_data,
)

import g03

DATA = synthetic_data(6, 2, n=30)


def blank(*shape):
    return np.full(shape, np.nan)


def score_arguments(fit, **changes):
    p, k = fit.fl.shape
    given = dict(method="R", rotate="U", nvar=p, nfac=k, fl=fit.fl, ldfl=p, psi=fit.psi, e=fit.e)
    return given | dict(r=np.eye(k), ldr=k, fs=blank(p, k), ldfs=p, wk=None, ifail=1) | changes


def procrustes_arguments(points, targets, **changes):
    x, y = np.array(points, dtype=float), np.array(targets, dtype=float)
    n, m = x.shape
    given = dict(stand="c", pscale="s", n=n, m=m, x=x, ldx=n, y=y, ldy=n, yhat=blank(n, m))
    given |= dict(r=blank(m, m), ldr=m, alpha=blank(1), rss=blank(1), res=blank(n), wk=None)
    return given | dict(ifail=1) | changes


def promax_arguments(loadings, stand="S", **changes):
    start = rotated(loadings, stand=stand)
    n, m = start.flr.shape
    given = dict(stand=stand, n=n, m=m, x=start.flr, ldx=n, ro=start.r, ldro=m, power=3.0)
    given |= dict(fp=blank(n, m), ldfp=n, r=blank(m, m), ldr=m, phi=blank(m, m), ldphi=m)
    return given | dict(fs=blank(n, m), ldfs=n, ifail=1) | changes


def moments_arguments(data, **changes):
    n, m = np.shape(data)
    given = dict(weight="u", n=n, m=m, x=np.array(data), ldx=n, wt=np.ones(n), xbar=blank(m))
    return given | dict(std=blank(m), v=blank(m, m), ldv=m, r=blank(m, m), ifail=1) | changes


def z_arguments():
    x, isx, s, e = (np.array(NAG["g03zaf"]["data"][key]) for key in ("x", "isx", "s", "e"))
    return dict(n=4, m=3, x=x, ldx=4, nvar=2, isx=isx, s=s, e=e, z=blank(4, 2), ldz=4, ifail=1)


def component_arguments(data, matrix="V", std="E", **changes):
    n, m = np.shape(data)
    p, wt = changes.get("nvar", m), changes.get("wt")
    given = dict(matrix=matrix, std=std, weight="U" if wt is None else "W", n=n, m=m)
    given |= dict(x=np.array(data, dtype=float), ldx=n, isx=np.ones(m, int), s=np.ones(m), wt=wt)
    given |= dict(nvar=p, e=blank(p, 6), lde=p, p=blank(p, p), ldp=p, v=blank(n, p), ldv=n)
    return given | dict(wk=None, ifail=1) | changes


def print_arguments(a, **changes):
    m, n = np.shape(a)
    given = dict(matrix="G", diag="N", m=m, n=n, a=np.array(a), lda=m, title="Title", ifail=1)
    return given | changes


def psicov_arguments(fit, **changes):
    """G03CAF_PSICOV takes the arguments of the fit as they stand."""
    shared = ["matrix", "weight", "n", "m", "x", "ldx", "nvar", "isx", "nfac", "wt"]
    shared += ["psi", "fl", "ldfl", "iop"]
    given = {name: getattr(fit, name) for name in shared}
    return given | dict(cov=blank(fit.nvar, fit.nvar), ldcov=fit.nvar, ifail=1) | changes


def sample_arguments(s):
    p = len(s)
    return dict(matrix="C", weight="U", n=211, m=p, x=s, ldx=p, nvar=p, isx=np.ones(p, int))


def mintrace_arguments(s, **changes):
    p = len(s)
    given = sample_arguments(s) | dict(wt=None, constr="C", acc=1e-9, maxit=500, seed=0, irank=0)
    given |= dict(theta=blank(p), stat=blank(7), nfac=np.zeros(1, int), fl=blank(p, p), ldfl=p)
    return given | dict(ifail=1) | changes


def classify_arguments(s, loadings):
    p, k = loadings.shape
    given = sample_arguments(s) | dict(nfac=k, wt=None, fl=loadings, ldfl=p, cut=0.3, alpha=0.05)
    given |= dict(adjust="H") | {name: np.zeros(p, int) for name in ("ifac", "ngroup", "ibrdg")}
    given |= dict(psi=blank(p), rsq=blank(p), sigr=blank(p), sigp=blank(p, p), ldsigp=p)
    return given | dict(stat=blank(4), ifail=1)


def nag(name, key):
    return np.array(NAG[name]["data"][key])


_SIX_FIT = solved(SIX, 2, n=220, iop=nag("g03ccf", "iop"))

# Where NAG has an example for the routine, the call is that example.
VALID = {
    "g03caf": (g03.g03caf, lambda: arguments(NINE, 3, n=211, iop=nag("g03caf", "iop"))),
    "g03caf on data": (g03.g03caf, lambda: arguments(DATA, 2, "S", wt=np.ones(30))),
    "g03caf_gls": (g03.g03caf_gls, lambda: arguments(NINE, 3)),
    "g03caf_minres": (g03.g03caf_minres, lambda: arguments(SIX, 2)),
    "g03caf_rao": (g03.g03caf_rao, lambda: arguments(SIX, 2, iop=np.array(iop(acc=3)))),
    "g03caf_psicov": (g03.g03caf_psicov, lambda: psicov_arguments(_SIX_FIT)),
    "g03_mintrace": (g03.g03_mintrace, lambda: mintrace_arguments(SIX)),
    "g03_classify": (g03.g03_classify, lambda: classify_arguments(SIX, rotated(_SIX_FIT.fl).flr)),
    "g03aaf": (g03.g03aaf, lambda: component_arguments(NAG_MORE["g03aaf"]["x"])),
    "g03aaf, weighted": (g03.g03aaf, lambda: component_arguments(DATA, "C", "Z", wt=np.ones(30))),
    "g03baf": (g03.g03baf, lambda: rotation_arguments(nag("g03baf", "fl"))),
    "g03ccf": (g03.g03ccf, lambda: score_arguments(_SIX_FIT)),
    "g03bcf": (g03.g03bcf, lambda: procrustes_arguments(nag("g03bcf", "x"), nag("g03bcf", "y"))),
    "g03bdf": (g03.g03bdf, lambda: promax_arguments(nag("g03bdf", "fl"))),
    "g02bxf": (g03.g02bxf, lambda: moments_arguments(nag("g02bxf", "x"))),
    "g03zaf": (g03.g03zaf, z_arguments),
    "x04caf": (g03.x04caf, lambda: print_arguments(SIX)),
}

_CONSTANT = changed(nag("g02bxf", "x"), (slice(None), 3), 0.1)
_HUGE = dict.fromkeys(("m", "nvar", "ldx", "ldfl"), 20001) | {"n": 30000}

# The call, what is changed in it, the IFAIL, and a part of the message.
EXITS = [
    ("g03caf", {"nfac": 12}, 1, "NFAC = 12"),
    ("g03caf", {"matrix": "Q"}, 1, "MATRIX = 'Q'"),
    ("g03caf", {"iop": np.array(iop(acc=16))}, 1, "IOP(4) = 16"),
    ("g03caf", {"lwk": 348}, 1, "LWK >= 349"),
    ("g03caf on data", {"wt": -np.ones(30)}, 2, "WT(1) = -1"),
    ("g03caf", {"isx": np.arange(9)}, 3, "ISX chooses 8"),
    ("g03caf", {"x": changed(NINE, (0, 1), -0.99)}, 4, "indefinite"),
    ("g03caf on data", {"x": DATA[:, [0, 1, 2, 3, 4, 1]]}, 4, "columns 2, 6"),
    ("g03caf", {"iop": np.array(iop(maxfun=2))}, 6, "maxfun = 2"),
    ("g03caf", _HUGE, -999, "NVAR = 20001"),
    *(
        (f"g03caf_{name}", {"nfac": 0}, 1, "NFAC = 0")
        for name in ("gls", "minres", "rao", "psicov")
    ),
    *(
        (f"g03caf_{name}", {"iop": np.array(iop(maxfun=2))}, 6, "maxfun")
        for name in ("gls", "minres", "rao")
    ),
    ("g03caf_psicov", {"ldcov": 5}, 1, "LDCOV >= NVAR"),
    ("g03caf_psicov", {"psi": np.zeros(6)}, 1, "PSI(1) = 0"),
    ("g03caf_psicov", {"psi": np.full(6, 2.0)}, 1, "PSI(1) = 2"),
    ("g03caf_psicov", {"psi": changed(_SIX_FIT.psi, 3, 1e-5)}, 8, "at its bound for 1"),
    ("g03caf_psicov", {"fl": _SIX_FIT.fl * [1, 0]}, 9, "does not identify 6"),
    ("g03_mintrace", {"constr": "X"}, 1, "CONSTR = 'C' or 'U'"),
    ("g03_mintrace", {"acc": 0.0}, 1, "0.0 < ACC < 1.0"),
    ("g03_mintrace", {"maxit": 0}, 1, "MAXIT >= 1"),
    ("g03_mintrace", {"irank": -1}, 1, "IRANK >= 0"),
    ("g03_mintrace", {"ldfl": 5}, 1, "LDFL >= NVAR"),
    ("g03_mintrace", {"isx": np.arange(6)}, 3, "ISX chooses 5"),
    ("g03_mintrace", {"x": 2 - np.eye(6)}, 4, "smallest eigenvalue is -1."),
    ("g03_mintrace", {"x": changed(SIX, (2, 2), 0)}, 4, "indefinite"),
    ("g03_mintrace", {"maxit": 2}, 6, "Raise MAXIT"),
    ("g03_mintrace", {"x": 6 * np.eye(6) - 1}, 8, "no variance"),
    ("g03_classify", {"alpha": 1.0}, 1, "0.0 < ALPHA < 1.0"),
    ("g03_classify", {"cut": -1.0}, 1, "CUT >= 0"),
    ("g03_classify", {"adjust": "X"}, 1, "ADJUST = 'H' or 'B'"),
    ("g03_classify", {"ldsigp": 5}, 1, "LDSIGP >= NVAR"),
    ("g03_classify", {"n": 6}, 1, "N > NVAR"),
    ("g03_classify", {"x": np.ones((6, 6))}, 4, "linearly dependent"),
    ("g03aaf", {"m": 0}, 1, "M >= 1"),
    ("g03aaf", {"n": 1}, 1, "N >= 2"),
    ("g03aaf", {"nvar": 0}, 1, "NVAR >= 1"),
    ("g03aaf", {"nvar": 4}, 1, "M >= NVAR"),
    ("g03aaf", {"n": 3}, 1, "N > NVAR"),
    *(("g03aaf", {ld: 2}, 1, ld.upper()) for ld in ("ldx", "ldv", "ldp", "lde")),
    *(("g03aaf", {name: "X"}, 1, f"{name.upper()} = 'X'") for name in ("matrix", "std", "weight")),
    ("g03aaf", {"x": blank(10, 3)}, 1, "X(1,1) = nan"),
    ("g03aaf", {"x": DATA[:10, :3] * 1e200}, 1, "would overflow"),
    ("g03aaf, weighted", {"wt": blank(30)}, 1, "WT(1) = nan"),
    ("g03aaf, weighted", {"wt": -np.ones(30)}, 2, "WT(1) = -1"),
    ("g03aaf", {"isx": np.array([1, -1, 1])}, 3, "ISX chooses 2"),
    ("g03aaf, weighted", {"wt": np.full(30, 0.125)}, 3, "sum of the weights"),
    ("g03aaf", {"matrix": "S", "s": np.array([1.0, 0, 1])}, 4, "S(2) = 0"),
    ("g03aaf, weighted", {"x": changed(DATA, (slice(None), 1), 2)}, 4, "constant in column 2"),
    ("g03aaf", {"x": np.ones((10, 3))}, 6, "eigenvalues are zero"),
    ("g03baf", {"g": -1.0}, 1, "G = -1"),
    ("g03baf", {"maxit": 1}, 3, "MAXIT = 1"),
    ("g03ccf", {"nfac": 0}, 1, "NFAC >= 1"),
    ("g03ccf", {"nvar": 1}, 1, "NVAR >= NFAC"),
    ("g03ccf", {"ldfl": 5}, 1, "LDFL >= NVAR"),
    ("g03ccf", {"ldfs": 5}, 1, "LDFS >= NVAR"),
    ("g03ccf", {"method": "X"}, 1, "METHOD = 'R' or 'B'"),
    ("g03ccf", {"rotate": "X"}, 1, "ROTATE = 'R' or 'U'"),
    ("g03ccf", {"rotate": "R", "ldr": 1}, 1, "LDR >= NFAC"),
    ("g03ccf", {"psi": changed(np.ones(6), 2, np.nan)}, 1, "PSI(3) = nan"),
    ("g03ccf", {"psi": changed(np.ones(6), 5, 0)}, 2, "PSI(6) = 0"),
    ("g03ccf", {"e": changed(np.ones(6), 0, 3)}, 2, "E(2) = 1"),
    ("g03bcf", {"m": 0}, 1, "M >= 1"),
    ("g03bcf", {"n": 1}, 1, "N >= M"),
    ("g03bcf", {"ldx": 2}, 1, "LDX >= N"),
    ("g03bcf", {"ldy": 2}, 1, "LDY >= N"),
    ("g03bcf", {"ldr": 1}, 1, "LDR >= M"),
    ("g03bcf", {"stand": "X"}, 1, "STAND = 'X'"),
    ("g03bcf", {"pscale": "X"}, 1, "PSCALE = 'X'"),
    ("g03bcf", {"y": np.full((3, 2), np.inf)}, 1, "Y(1,1) = inf"),
    ("g03bcf", {"stand": "U", "x": np.zeros((3, 2))}, 2, "X is all zero"),
    ("g03bcf", {"stand": "S", "y": np.full((3, 2), 0.1)}, 2, "Y has only one distinct point"),
    ("g03bcf", {"stand": "N", "x": np.zeros((3, 2))}, 3, "YHAT"),
    ("g03bdf", {"stand": "X"}, 1, "STAND = 'X'"),
    ("g03bdf", {"n": 0}, 1, "N >= 1"),
    ("g03bdf", {"m": 0}, 1, "M >= 1"),
    ("g03bdf", {"power": 1.0}, 1, "POWER > 1"),
    ("g03bdf", {"ro": blank(2, 2)}, 1, "RO(1,1) = nan"),
    ("g03bdf", {"n": 1}, 2, "N >= M"),
    *(("g03bdf", {ld: 1}, 2, ld.upper()) for ld in ("ldx", "ldro", "ldfp", "ldr", "ldphi", "ldfs")),
    ("g03bdf", {"x": np.ones((5, 2))}, 20, "dependent columns"),
    ("g02bxf", {"m": 0}, 1, "M >= 1"),
    ("g02bxf", {"n": 1}, 1, "N >= 2"),
    ("g02bxf", {"ldx": 19}, 1, "LDX >= N"),
    ("g02bxf", {"ldv": 4}, 1, "LDV >= M"),
    ("g02bxf", {"x": changed(_CONSTANT, (7, 1), np.nan)}, 1, "X(8,2) = nan"),
    ("g02bxf", {"x": _CONSTANT * 1e200}, 1, "would overflow"),
    ("g02bxf", {"weight": "W", "wt": blank(20)}, 1, "WT(1) = nan"),
    ("g02bxf", {"weight": "X"}, 2, "WEIGHT = 'X'"),
    ("g02bxf", {"weight": "W", "wt": -np.ones(20)}, 3, "WT(1) = -1"),
    ("g02bxf", {"weight": "W", "wt": np.full(20, 0.01)}, 4, "sum of the weights"),
    ("g02bxf", {"weight": "V", "wt": 9 * np.eye(20)[0]}, 4, "count of positive weights"),
    ("g02bxf", {"x": _CONSTANT}, 5, "Column 4"),
    ("g03zaf", {"n": 0}, 1, "N >= 1"),
    ("g03zaf", {"nvar": 0}, 1, "NVAR >= 1"),
    ("g03zaf", {"m": 1}, 1, "M >= NVAR"),
    ("g03zaf", {"ldx": 3}, 1, "LDX >= N"),
    ("g03zaf", {"ldz": 3}, 1, "LDZ >= N"),
    ("g03zaf", {"x": blank(4, 3)}, 1, "X(1,1) = nan"),
    ("g03zaf", {"isx": np.array([1, -1, 1])}, 2, "ISX chooses 3"),
    ("g03zaf", {"s": np.array([1.0, 1, 0])}, 3, "S(3) = 0"),
    ("x04caf", {"matrix": "X"}, 1, "MATRIX = 'X'"),
    ("x04caf", {"a": blank(6, 6)}, 1, "A(1,1) = nan"),
    ("x04caf", {"matrix": "L", "diag": "X"}, 2, "DIAG = 'X'"),
    ("x04caf", {"lda": 5}, 3, "LDA >= M"),
]


def example(name, **changes):
    routine, valid = VALID[name]
    return routine, valid() | changes


def assert_matches_nag(name, out):
    """Holds a dict of results to one unit in the last digit that NAG prints."""
    for key, expected in NAG[name]["results"].items():
        if name == "g03ccf" and key != "fs":
            continue  # those are G03CAF's
        if key in ("chisq", "df", "sig"):
            actual = out["stat"][("chisq", "df", "sig").index(key) + 1]
        else:
            actual = out[key.removesuffix("_rows").removesuffix("_on_exit")]
        expected = np.concatenate(expected) if key == "res_rows" else np.array(expected)
        unit = 1e-3 if name == "g03caf" or key in ("alpha", "rss") else 1e-4
        if key == "e":
            unit = 10 ** (np.ceil(np.log10(expected)) - 4)
        assert (np.abs(actual - expected) <= unit).all(), (name, key)
