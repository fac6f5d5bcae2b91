"""The behaviour that compat_notes.md promises, and the edges of the problem."""

import re

import numpy as np
import oracle
import pytest
from awkward import equicorrelation
from scipy import stats
from support import (
    EPS,
    MAXWELL,
    NINE,
    OUTPUTS,
    SIX,
    assert_same_results,
    at_bound,
    close,
    iop,
    run,
    solved,
    synthetic_data,
)

pytestmark = pytest.mark.usefixtures("either_path")


def test_a_loose_acc_stops_early_on_nags_path_alone(either_path):
    error = np.abs(solved(NINE, 3, iop=iop(acc=1)).psi - solved(NINE, 3, iop=iop(acc=15)).psi).max()
    assert (error < 1e-6) == (either_path == "fast")


def test_iop_is_not_read_past_a_zero(capsys):
    assert_same_results(solved(NINE, 3, iop=[0, 1, -5, 99, 99]), solved(NINE, 3), 0)
    assert capsys.readouterr().out == ""


def test_eps_bounds_psi_on_the_scale_of_a_given_matrix():
    sd = np.arange(1.0, 11)
    out = solved(MAXWELL * np.outer(sd, sd), 4, iop=iop(eps=2))
    close(out.psi[7], 0.01, 1e-14)


def test_the_default_eps_gives_finite_results_on_a_heywood_case():
    out = solved(MAXWELL, 4)
    assert all(np.isfinite(getattr(out, name)).all() for name in OUTPUTS)
    assert at_bound(out.psi.min(), EPS)
    assert out.com.max() < 1
    close(out.e[0] * EPS, 1, 1e-12)


def test_outputs_follow_their_definitions():
    out = solved(NINE, 3, n=211)
    theta = np.linalg.eigvalsh(NINE / np.sqrt(np.outer(out.psi, out.psi)))[::-1]
    close(out.e, theta, 1e-12)
    close(out.fl.T @ (out.fl / out.psi[:, None]), np.diag(theta[:3] - 1), 1e-12)
    close(out.res, (NINE - out.fl @ out.fl.T)[np.tril_indices(9, -1)], 1e-14)
    close(out.com, np.sum(out.fl**2, axis=1), 1e-9)
    close(out.stat[0], np.sum(theta[3:] - np.log(theta[3:])) - 6, 1e-13)
    close(out.stat[1], (210 - 23 / 6 - 2) * out.stat[0], 1e-12)
    close(out.stat[3], stats.chi2.sf(out.stat[1], 12), 1e-13)


def test_the_smallest_uniqueness_loads_positively(routine):
    flips = np.array([1, -1, -1, 1, -1, 1, 1, -1, 1, -1])
    out = run(MAXWELL * np.outer(flips, flips), 4, routine=routine)
    for column in out.fl.T:
        eligible = np.flatnonzero(np.abs(column) >= 0.01 * np.abs(column).max())
        assert column[eligible[np.argmin(out.psi[eligible])]] > 0


def test_eigenvalues_below_1_give_zero_columns_and_count_in_f():
    s = equicorrelation(4, 0.97)
    out = solved(s, 2, iop=iop(eps=1))
    assert out.e[1] < 1
    assert (out.fl[:, 1] == 0).all()
    close(out.stat[0], np.sum(out.e[1:] - np.log(out.e[1:]) - 1), 1e-13)


@pytest.mark.parametrize("r", [0, 0.5, 0.99])
@pytest.mark.parametrize(("p", "k"), [(2, 1), (2, 2), (6, 1), (6, 3), (6, 6), (70, 1), (70, 3)])
def test_equal_eigenvalues_converge_to_an_exact_fit(p, k, r):
    s = equicorrelation(p, r)
    out = solved(s, k)
    close(oracle.implied(out.fl, out.psi), s, 1e-6)


def test_a_symmetric_start_does_not_end_at_a_saddle():
    # Swapping the halves leaves S unchanged, and so would every plain Newton step.
    s = np.kron([[1, 0.1], [0.1, 1]], equicorrelation(3, 0.8))
    out = solved(s, 1)
    assert abs(out.psi[0] - out.psi[3]) > 0.5


@pytest.mark.parametrize(("k", "df"), [(3, 0), (4, -3), (6, -6)])
def test_no_degrees_of_freedom_give_no_significance(k, df):
    out = solved(SIX, k)
    assert out.stat[2] == df
    assert np.isnan(out.stat[3])


def test_zero_weight_rows_are_not_read(routine):
    x, wt = synthetic_data(6, 2, n=200), np.ones(200)
    x[[0, 17]], wt[[0, 17]] = np.nan, 0
    assert_same_results(
        solved(x, 2, "S", wt=wt, routine=routine),
        solved(x[wt > 0], 2, "S", routine=routine),
        1e-9,
    )


def test_a_large_mean_costs_no_accuracy():
    x = np.round(synthetic_data(6, 2, n=3000) * 1024) / 1024  # so that adding 1e9 is exact
    assert_same_results(solved(x + 1e9, 2, "S"), solved(x, 2, "S"), 1e-10)


def test_nearly_dependent_data_keep_the_accuracy_of_qr():
    x = synthetic_data(8, 2, n=400)
    x[:, 0] = x[:, 1:7].sum(axis=1) + 1e-9 * x[:, 0]
    out = solved(x, 1, "D")
    centred = x - x.mean(axis=0)
    theta = np.linalg.svd(centred / np.linalg.norm(centred, axis=0) / np.sqrt(out.psi))[1] ** 2
    assert theta[-1] < 1e-16
    np.testing.assert_allclose(out.e[1:], theta[1:], rtol=1e-4)


def test_monitoring_prints_every_iprint_iterations(capsys):
    solved(MAXWELL, 4, iop=iop(iprint=3, eps=4))
    text = capsys.readouterr().out
    counts = re.findall(r"Iterations performed = (\d+),   function evaluations = (\d+)\n", text)
    assert counts[0] == ("0", "1")
    assert [int(done) for done, _ in counts] == list(range(0, 3 * len(counts), 3))
    assert re.findall(r"(\d+) +(\S+) +at the bound", text)[-1] == ("8", "0.9999")
