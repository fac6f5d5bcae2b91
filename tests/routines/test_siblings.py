"""GLS, Rao's iteration and the covariance of the uniquenesses."""

from functools import partial

import numpy as np
import oracle
import pytest
from catalogue import psicov_arguments
from scipy.linalg import block_diag
from support import (
    CORPUS,
    EPS,
    MAXWELL,
    NINE,
    PAPERS,
    R_RESULTS,
    SIX,
    assert_same_results,
    close,
    corpus_cases,
    invoke,
    iop,
    needs_corpus,
    run,
    signed_like,
    solved,
    synthetic,
    synthetic_data,
)

import g03

gls = partial(solved, routine=g03.g03caf_gls)
rao = partial(solved, routine=g03.g03caf_rao)


@pytest.mark.parametrize("name", ["gls_data1", "gls_data2"])
def test_gls_matches_joreskog_and_goldberger(name):
    table = PAPERS[name]
    s, k = np.array(table["corr"]), table["k"]
    start = run(s, k, routine=g03.g03caf_gls, iop=iop(maxfun=1))
    close(start.stat[0], table["start_value"], 1e-7)
    out = gls(s, k, n=table["n"])
    # Table 3 stops at psi = exp(-10); the reference file gives the minimum at 0.
    close(out.stat[0], 0.02398430 if name == "gls_data2" else table["minimum"], 1e-8)
    close(out.stat[1:3], [table["chisq"], table["df"]], 5e-3)
    close(signed_like(out.fl, table["loadings"]), table["loadings"], 1e-3)
    close(out.psi, table["psi"], 1e-3)
    close(out.com, np.sum(out.fl**2, axis=1), 1e-14)


@corpus_cases()
@pytest.mark.parametrize(("options", "lower"), [(iop(eps=3), 1e-3), ([0] * 5, EPS)])
def test_gls_ends_at_a_minimum_on_the_corpus(case, options, lower):
    out = gls(case.s, case.k, iop=options)
    assert oracle.optimality_error(case.s, out.fl, out.psi, lower, "gls") < 1e-7
    close(out.stat[0], oracle.gls_discrepancy(case.s, out.fl, out.psi), 1e-9)
    if case.gls["single_minimum"] and lower == 1e-3:
        close(out.stat[0], case.gls["best"], 1e-7)


@pytest.mark.parametrize("k", [2, 5, 8])
def test_gls_at_large_p_is_optimal(k):
    s = synthetic(120, 5)
    out = gls(s, k)
    assert oracle.optimality_error(s, out.fl, out.psi, EPS, "gls") < 1e-7
    close(out.stat[0], oracle.gls_discrepancy(s, out.fl, out.psi), 1e-10)


def test_rao_reaches_the_ml_solution_and_navarros_equations():
    out = rao(NINE, 3)
    assert_same_results(out, solved(NINE, 3), 1e-5)
    weight = np.linalg.inv(oracle.implied(out.fl, out.psi))
    close(np.diag(weight), np.diag(weight @ NINE @ weight), 1e-5)  # 4.1
    close(NINE @ weight @ out.fl, out.fl, 1e-10)  # 4.2


def test_rao_finishes_a_heywood_case_by_default():
    out = rao(MAXWELL, 4)
    assert out.psi.min() < 1e-15
    assert oracle.optimality_error(MAXWELL, out.fl, out.psi, EPS) < 1e-7


def navarros_steps(s, k, maxfun, acc):
    """Steps (a) to (j), with an equal share of what is left of maxfun for each stage."""
    fl = np.empty((len(s), 0))
    for stage in range(1, k + 1):
        values, vectors = np.linalg.eigh(s - fl @ fl.T)
        fl = np.column_stack([fl, vectors[:, -1] * np.sqrt(values[-1])])
        for _ in range(maxfun // (k - stage + 1)):
            maxfun -= 1
            before, psi = fl, 1 - np.sum(fl**2, axis=1)
            values, vectors = np.linalg.eigh(s / np.sqrt(np.outer(psi, psi)))
            fl = (vectors * np.sqrt(np.outer(psi, np.maximum(values - 1, 0))))[:, : -stage - 1 : -1]
            change = np.abs(signed_like(fl, before) - before).max()
            if change < (acc if stage == k else max(acc, 1e-4)):
                break
    return psi


@pytest.mark.parametrize(
    ("k", "maxfun", "acc", "ifail"),
    [(4, 1, 7, 6), (4, 3, 7, 6), (4, 40, 7, 6), (4, 1000, 7, 6), (2, 500, 4, 0)],
)
def test_with_options_every_step_is_raos_and_every_stage_has_its_share(k, maxfun, acc, ifail):
    out = run(MAXWELL, k, routine=g03.g03caf_rao, iop=iop(maxfun=maxfun, acc=acc))
    assert out.ifail == ifail
    close(out.psi, navarros_steps(MAXWELL, k, maxfun, 10.0**-acc), 1e-9)
    close(out.stat[0], oracle.ml_discrepancy(MAXWELL, out.fl, out.psi), 1e-12)


@needs_corpus
def test_a_slow_early_stage_does_not_leave_the_fit_of_fewer_factors():
    s, n = np.array(CORPUS["thurstone33"]["corr"]), CORPUS["thurstone33"]["n"]
    close(rao(s, 5, n=n).stat, solved(s, 5, n=n).stat, 1e-6)
    own_steps = run(s, 5, routine=g03.g03caf_rao, n=n, iop=iop(maxfun=900))
    assert own_steps.stat[0] < solved(s, 4, n=n).stat[0]


def test_standard_errors_match_lavaan():
    out = invoke(g03.g03caf_psicov, psicov_arguments(solved(NINE, 3, n=211)))
    assert out.ifail == 0
    close(np.sqrt(np.diag(out.cov)), R_RESULTS["emmett_psi_standard_errors"]["se"], 1e-6)


def inverse_information(fit, n, free):
    """The covariance of the free psi from the information matrix of all the parameters."""
    p, unit = len(fit.psi), np.eye(len(fit.psi))
    root = np.linalg.inv(np.linalg.cholesky(oracle.implied(fit.fl, fit.psi)))
    slopes = [np.outer(unit[i], unit[i]) for i in free]
    slopes += [np.outer(e, f) + np.outer(f, e) for e in unit for f in fit.fl.T]
    jacobian = np.array([(root @ slope @ root.T).reshape(p * p) for slope in slopes])
    return 2 / (n - 1) * np.linalg.pinv(jacobian @ jacobian.T, 1e-11)[: len(free), : len(free)]


def test_covariances_are_on_the_scale_of_the_weighted_data():
    x, wt = synthetic_data(7, 2, n=200) * np.arange(1, 8), np.arange(200) % 4
    fit = gls(x, 2, "S", wt=wt)
    out = invoke(g03.g03caf_psicov, psicov_arguments(fit))
    close(out.cov, inverse_information(fit, wt.sum(), range(7)), 1e-8)


@pytest.mark.parametrize("estimator", [solved, gls])
@pytest.mark.parametrize("eps", [2, 15])
def test_a_variable_at_the_bound_gets_nan_and_is_held_fixed(estimator, eps):
    fit = estimator(4 * MAXWELL, 4, n=810, iop=iop(eps=eps))
    out = invoke(g03.g03caf_psicov, psicov_arguments(fit))
    free = np.delete(np.arange(10), 7)
    assert out.ifail == 8
    assert np.isnan(out.cov[7]).all() and np.isnan(out.cov[:, 7]).all()
    close(out.cov[np.ix_(free, free)], inverse_information(fit, 810, free), 1e-8)


def test_only_what_is_not_identified_gets_nan():
    # A factor with two indicators fixes only the product of their loadings.
    out = invoke(
        g03.g03caf_psicov, psicov_arguments(solved(block_diag(SIX, [[1, 0.6], [0.6, 1]]), 3))
    )
    assert out.ifail == 9
    assert np.isnan(np.diag(out.cov)).tolist() == [False] * 6 + [True] * 2
