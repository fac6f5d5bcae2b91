"""The corrected test and the standard errors against lavaan's, on real items; and at scale."""

import resource
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from benchmarks.harness import medians, ms, once, row, table, timed
from benchmarks.peer import LONG, Timer
from support import synthetic_data

import g03

# The package, its data set, the items in it, and the number of factors.
BFI = "psych", "bfi", "bfi[, 1:25]", 5
TWO_SCALES = "psych", "bfi", "bfi[1:400, 11:20]", 2
TOO_FEW_FACTORS = "psych", "bfi", "bfi[, 1:15]", 2
HOLZINGER = "lavaan", "HolzingerSwineford1939", "HolzingerSwineford1939[, 7:15]", 3

POLYCHORIC = {"method": "minres", "correlation": "polychoric"}
ULSMV = "estimator = 'ULSMV', ordered = TRUE"
# Whether rows with gaps are kept, our settings, lavaan's, and the endings of its figures' names.
ESTIMATORS = {
    "MLMV": (False, {"inference": "robust"}, "estimator = 'MLMV'", ".scaled", ".robust"),
    "ULSMV": (False, POLYCHORIC, ULSMV, ".scaled", ".scaled"),
    "ULSMV, gaps": (
        True,
        POLYCHORIC | {"missing": "pairwise"},
        f"{ULSMV}, missing = 'pairwise'",
        ".scaled",
        ".scaled",
    ),
    "FIML": (True, {"missing": "fiml"}, "missing = 'ml'", "", ""),
}


def _lavaan(r, items, k, options, rotation):
    call = f"lavaan::efa({items}, {k}, rotation = 'oblimin', output = 'lavaan', {options}, "
    r.run("{loadNamespace('lavaan'); 0}", np.eye(1), 0)
    return f"{call}rotation.args = list(row.weights = 'none'{rotation}))"


def _differences(r, case, estimator):
    package, name, items, k = case
    has_gaps, ours, theirs, of_test, of_index = ESTIMATORS[estimator]
    items = items if has_gaps else f"na.omit({items})"
    x = r.matrix(package, name, items)
    model = g03.fit(x, k, rotation="oblimin", **ours)
    wanted = (
        f"'chisq{of_test}', 'cfi{of_index}', paste0('rmsea.ci.', c('lower', 'upper'), '{of_test}')"
    )
    expression = (
        f"{{f <- {_lavaan(r, items, k, theirs, ', gpa.tol = 1e-7, rstarts = 5')}; "
        "e <- lavaan::standardizedSolution(f); l <- e[e$op == '=~', ]; "
        f"c(lavaan::fitMeasures(f)[c({wanted})], l$est.std, l$se)}}"
    )
    (chi2, cfi, *interval), rest = np.split(r.run(expression, np.eye(1), 0)[1], [4])
    loadings, errors = rest.reshape(2, k, -1).transpose(0, 2, 1)
    order = np.abs(np.linalg.pinv(model.loadings) @ loadings).argmax(axis=0)
    return (
        abs(model.chi2 / chi2 - 1),
        abs(model.cfi - cfi),
        np.abs(np.subtract(model.rmsea_interval, interval)).max(),
        np.abs(model.loadings_se[:, order] / errors - 1).max(),
    )


def _agreement(r):
    headings = "Statistic", "CFI", "RMSEA's interval", "Errors of loadings"
    table("Differences from lavaan: the median, and the worst", "Estimator", "Cases", *headings)
    for estimator in ESTIMATORS:
        cases = [BFI, TWO_SCALES, TOO_FEW_FACTORS] + [HOLZINGER] * (estimator == "MLMV")
        found = np.array([_differences(r, case, estimator) for case in cases])
        cells = [
            f"{np.median(figures):{form}}, {figures.max():{form}}"
            for figures, form in zip(found.T, (".3%", ".0e", ".0e", ".2%"), strict=True)
        ]
        row(estimator, len(cases), *cells)


def _speed(r):
    table("bfi: the fit, oblimin, the test and all errors", "Estimator", "g03", "lavaan", "Ratio")
    package, name, all_items, k = BFI
    for estimator in ("MLMV", "ULSMV", "ULSMV, gaps"):
        has_gaps, ours, theirs, *_ = ESTIMATORS[estimator]
        items = all_items if has_gaps else f"na.omit({all_items})"
        work = partial(g03.fit, r.matrix(package, name, items), k, rotation="oblimin", **ours)
        # One start, which is lavaan's least work. g03 makes its usual 20.
        fit = _lavaan(r, items, k, theirs, ", rstarts = 0")
        peer = Timer(r, np.eye(1), f"lavaan::standardizedSolution({fit})$se[1]", 2 * LONG)
        own, other = medians(timed(work), peer, turns=3)
        row(estimator, ms(own), ms(other), f"{other / own:.0f}x")


def _large_fit(settings):
    x = np.digitize(synthetic_data(135, 10, n=5000), [-1.2, -0.4, 0.4, 1.2])
    seconds, model = once(g03.fit, x, 10, rotation="oblimin", **settings)
    assert np.isfinite(model.loadings_se).all()
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _scale():
    table("5,000 people, 135 items and 10 factors", "Estimator", "Time", "Peak memory")
    for estimator in ("MLMV", "ULSMV"):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            seconds, megabytes = pool.submit(_large_fit, ESTIMATORS[estimator][1]).result()
        row(estimator, ms(seconds), f"{megabytes:.0f} MB")


def robust(r):
    _agreement(r)
    _speed(r)
    _scale()
