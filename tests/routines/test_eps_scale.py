"""For MATRIX = 'C', G03CAF takes a given eps on the input's scale, and its siblings do not."""

import numpy as np
import pytest
from catalogue import psicov_arguments
from support import (
    EPS,
    MAXWELL,
    NINE,
    assert_same_results,
    at_bound,
    close,
    invoke,
    iop,
    solved,
    synthetic_data,
)

import g03

HEYWOOD = 7  # the variable of MAXWELL whose uniqueness goes to the bound, with four factors


def with_variances(s, variances):
    sd = np.sqrt(np.broadcast_to(variances, len(s)))
    return s * np.outer(sd, sd)


def test_no_psi_is_below_eps(either_path):
    out = solved(2.5e-5 * NINE, 3, iop=iop(eps=5))
    assert out.psi.min() >= 1e-5
    assert at_bound(out.psi, 1e-5).any()


def test_equal_variances_divide_the_bound(either_path):
    out = solved(100 * MAXWELL, 4, iop=iop(eps=1))
    out.fl, out.psi, out.com = out.fl / 10, out.psi / 100, out.com / 100
    assert_same_results(out, solved(MAXWELL, 4, iop=iop(eps=3)), 1e-7)


def test_monitoring_marks_each_variable_at_its_own_bound(either_path, capsys):
    variances = np.geomspace(1.5e-5, 1e-4, 9)
    out = solved(with_variances(NINE, variances), 3, iop=iop(iprint=1, eps=5))
    marked = ["at the bound" in line for line in capsys.readouterr().out.splitlines()[-9:]]
    assert marked == at_bound(out.psi, 1e-5).tolist()
    assert 1 < sum(marked) < 9


def test_the_bound_is_never_below_the_machine_precision_times_the_variance(either_path):
    out = solved(1e30 * MAXWELL, 4, iop=iop(eps=5))
    assert at_bound(out.psi[HEYWOOD], 1e30 * EPS)


@pytest.mark.parametrize("least", [1e-3, 1e-4])
def test_the_correlation_scale_is_used_if_eps_reaches_a_variance(least, either_path):
    variances = np.r_[np.full(9, 4.0), least]
    out = solved(with_variances(MAXWELL, variances), 4, iop=iop(eps=3))
    close(out.psi / variances, solved(MAXWELL, 4, iop=iop(eps=3)).psi, 1e-7)


def test_the_default_eps_is_on_the_correlation_scale():
    assert at_bound(solved(1e-6 * MAXWELL, 4).psi[HEYWOOD], 1e-6 * EPS)


def test_for_data_eps_is_on_the_correlation_scale():
    x = 10 * synthetic_data(6, 1)
    x[:, 0] = x.sum(axis=1)
    assert at_bound(solved(x, 1, "S", iop=iop(eps=1)).psi[0], 0.1 * x[:, 0].var(ddof=1))


@pytest.mark.parametrize("sibling", [g03.g03caf_gls, g03.g03caf_minres, g03.g03caf_rao])
def test_for_a_sibling_eps_is_on_the_correlation_scale(sibling):
    scaled, plain = (solved(c * NINE, 3, routine=sibling, iop=iop(eps=5)) for c in (2.5e-5, 1))
    close(scaled.psi / 2.5e-5, plain.psi, 1e-6)


def test_mv_factor_keeps_psi_above_eps():
    out = g03.mv.factor("C", 211, 2.5e-5 * NINE, 9, [1] * 9, 3, iop(eps=5))
    assert at_bound(out.psi.min(), 1e-5)


@pytest.mark.parametrize("variance", [0.3, 4])
@pytest.mark.parametrize("estimator", [g03.g03caf, g03.g03caf_gls])
def test_psicov_finds_the_variable_at_either_kind_of_bound(estimator, variance):
    fit = solved(variance * MAXWELL, 4, routine=estimator, iop=iop(eps=2))
    out = invoke(g03.g03caf_psicov, psicov_arguments(fit))
    assert out.ifail == 8
    assert np.flatnonzero(np.isnan(np.diag(out.cov))).tolist() == [HEYWOOD]


@pytest.mark.parametrize(
    ("estimator", "variance", "first"), [(g03.g03caf, 50, 0.98), (g03.g03caf_gls, 0.2, 0.9)]
)
def test_psicov_does_not_hold_a_psi_that_is_below_the_other_kind_of_bound(
    estimator, variance, first
):
    loadings = np.array([first, 0.8, 0.7, 0.6])
    s = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    fit = solved(variance * s, 1, routine=estimator, iop=iop(eps=1))
    close(fit.psi / variance, 1 - loadings**2, 1e-6)
    assert invoke(g03.g03caf_psicov, psicov_arguments(fit)).ifail == 0
