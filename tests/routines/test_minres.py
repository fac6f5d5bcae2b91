"""Minres: Luk's tables, the outputs, and degenerate input."""

from functools import partial

import numpy as np
import oracle
import pytest
from awkward import equicorrelation
from support import (
    NINE,
    PAPERS,
    close,
    corpus_cases,
    iop,
    minres_sweeps,
    run,
    signed_like,
    solved,
    synthetic_data,
)

import g03

minres = partial(solved, routine=g03.g03caf_minres)


@pytest.mark.parametrize("name", ["heywood", "socioeconomic", "physical"])
def test_minres_matches_luks_tables_in_his_number_of_sweeps(name):
    table = PAPERS[f"minres_{name}"]
    s, k, sweeps = np.array(table["corr"]), table["k"], table["sweeps_at_1e_3"]
    out = minres(s, k, iop=iop(maxfun=sweeps, acc=3))
    close(signed_like(out.fl, table["loadings"]), table["loadings"], 5e-4)
    close(out.com, table["com"], 1e-3)
    assert run(s, k, routine=g03.g03caf_minres, iop=iop(maxfun=sweeps - 1, acc=3)).ifail == 6


@corpus_cases(definite=False)
def test_minres_is_stationary_admissible_and_low_on_the_corpus(case):
    out = minres(case.s, case.k)
    assert oracle.minres_error(case.s, out.fl) < 1e-6
    assert np.sum(out.fl**2, axis=1).max() <= 1
    assert out.stat[0] <= case.minres["value"] + 1e-9


def test_minres_outputs_follow_their_definitions():
    out = minres(NINE, 3, n=211)
    close(out.stat[0], np.sum(oracle.off_diagonal(NINE, out.fl) ** 2), 1e-15)
    close(out.stat[1], (210 - 23 / 6 - 2) * oracle.ml_discrepancy(NINE, out.fl, out.psi), 1e-10)
    close(out.e, np.linalg.eigvalsh(NINE - np.diag(1 - out.com))[::-1], 1e-13)
    close(out.fl.T @ out.fl, np.diag(out.e[:3]), 1e-6)
    close(out.com + out.psi, 1, 1e-15)


def test_minres_keeps_communalities_below_one_less_eps():
    s = np.array(PAPERS["minres_heywood"]["corr"])
    out = minres(s, 1, iop=iop(eps=1))
    close(out.psi[0], 0.1, 1e-15)
    assert 0.9 - 1e-12 < out.com[0] <= 0.9
    assert oracle.minres_error(s, out.fl, 0.9) < 1e-6


@pytest.mark.parametrize("n", [2, 3, 8])
def test_minres_takes_fewer_observations_than_variables(n):
    x = synthetic_data(10, 2, n=n)
    out = minres(x, 3, "D")
    assert oracle.minres_error(np.corrcoef(x.T), out.fl) < 1e-6
    assert np.isnan(out.stat[[1, 3]]).all()


@pytest.mark.parametrize("k", [1, 3, 5])
def test_minres_fits_equal_correlations_exactly(k):
    out = minres(equicorrelation(5, 0.4), k)
    close(out.res, 0, 1e-7)


def test_eigenvalues_that_an_exact_fit_leaves_are_zeros_without_a_sign():
    out = minres(equicorrelation(5, 0.4), 1, iop=iop(acc=12))
    close(out.e[0], 5 * 0.4, 1e-11)
    assert not out.e[1:].any() and not np.signbit(out.e).any()


def test_a_sweep_keeps_an_exact_fit_in_which_one_row_has_a_factor_all_but_to_itself():
    a = np.column_stack([np.linspace(0.3, 0.7, 6), [0.6, 2e-8, -1e-8, 0, 1e-8, -2e-8]])
    s = np.where(np.eye(6), 1, a @ a.T)
    close(oracle.off_diagonal(s, minres_sweeps(s, a)), 0, 1e-13)


@pytest.mark.parametrize("smallest", [1e-2, 1e-5, 1e-7])
def test_a_sweep_is_as_accurate_as_qr_on_nearly_dependent_loadings(smallest):
    rng = np.random.default_rng(0)
    left, right = (
        np.linalg.qr(rng.normal(size=(30, 4)))[0],
        np.linalg.qr(rng.normal(size=(4, 4)))[0],
    )
    a = left * [1.5, 1, 0.5, smallest] @ right
    s = a @ a.T + np.diag(1 - np.sum(a**2, axis=1))
    # Rows that fit S exactly are a fixed point, so any movement is error.
    by_qr = a.copy()
    for j in range(30):
        q, r = np.linalg.qr(np.delete(by_qr, j, axis=0))
        by_qr[j] = np.linalg.solve(r, q.T @ np.delete(s[j], j))

    def error(b):
        return (
            np.linalg.norm(b @ np.linalg.lstsq(b, a, rcond=None)[0] - a)
            + np.abs(np.linalg.svd(b)[1] - np.linalg.svd(a)[1]).max()
        )

    assert error(minres_sweeps(s, a)) < 10 * error(by_qr)
