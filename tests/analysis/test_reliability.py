"""The greatest lower bound, against the paper, psych and identities."""

import numpy as np
import pytest
from catalogue import mintrace_arguments
from support import (
    CORPUS,
    NINE,
    PAPERS,
    R_RESULTS,
    changed,
    close,
    heywood_matrix,
    invoke,
    needs_corpus,
    synthetic,
    synthetic_data,
)

import g03


def check_certificate(s, bound, constrained=True):
    sd = np.sqrt(np.diag(s)) + (np.diag(s) == 0)
    true_scores = s - np.diag(bound.error_variances)
    assert bound.converged and 0 <= bound.gap <= 1e-9 * np.trace(s)
    assert np.linalg.eigvalsh(true_scores / np.outer(sd, sd))[0] > -1e-10
    assert not constrained or bound.error_variances.min() >= 0
    close((bound.loadings @ bound.loadings.T - true_scores) / np.outer(sd, sd), 0, 2e-7)
    close(bound.glb, 1 - bound.error_variances.sum() / s.sum(), 1e-12)


def test_the_papers_counterexamples():
    s = np.array(PAPERS["mintrace_eq21"]["cov"])
    close(np.diag(s) - g03.glb(s).error_variances, PAPERS["mintrace_eq21"]["true_variances"], 1e-5)
    close(g03.glb(PAPERS["mintrace_singular"]["cov"]).glb, 0.9, 1e-5)
    table = PAPERS["mintrace_eq40"]
    close(g03.glb(table["cov"]).error_variances, table["constrained_errors"], 1e-5)
    close(g03.glb(table["cov"], False).error_variances, table["unconstrained_errors"], 1e-5)


@needs_corpus
def test_the_corpus_matches_psych():
    for entry in CORPUS.values():
        s = np.array(entry["corr"])
        if entry["positive_definite"]:
            bound = g03.glb(s)
            check_certificate(s, bound)
            close(bound.glb, entry["glb"], 1e-6)
        else:
            with pytest.raises(ValueError, match=f"{np.linalg.eigvalsh(s)[0]:.6g}"):
                g03.glb(s)


@needs_corpus
def test_the_other_bounds_match_psych():
    bound = g03.glb(CORPUS["harman74"]["corr"])
    for name in ("alpha", "lambda2", "lambda6"):
        close(getattr(bound, name), R_RESULTS["harman74_reliability"][name], 1e-8)


def covariance(seed):
    rng = np.random.default_rng(seed)
    p = int(rng.integers(2, 25))
    x = synthetic_data(p, 2, n=int(rng.integers(p + 2, 6 * p)), seed=seed)
    return np.cov((x * 10 ** rng.uniform(-1, 1, p)).T)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_is_above_the_others_and_does_not_depend_on_the_start(seed):
    s = covariance(seed)
    bound, bentler = g03.glb(s), g03.glb(s, constrained=False)
    check_certificate(s, bound)
    check_certificate(s, bentler, constrained=False)
    assert max(bound.alpha, bound.lambda2, bound.lambda6, bentler.glb) - 1e-8 <= bound.glb <= 1
    close(bound.lambda6, 1 - np.sum(1 / np.diag(np.linalg.inv(s))) / s.sum(), 1e-10)
    for other in (g03.glb(s, seed=seed + 1), g03.glb(s, start_rank=1), g03.glb(s * 1e200)):
        close(other.glb, bound.glb, 1e-8)


def test_a_start_of_too_low_a_rank_is_detected_and_mended():
    # Three equal correlations need a T of rank 2: no signs make three unit numbers sum to 0.
    bound = g03.glb(np.where(np.eye(3), 1, 0.5), start_rank=1)
    assert bound.converged and bound.rank == 2
    close(bound.error_variances, 0.5, 1e-8)


@pytest.mark.parametrize("constrained", [True, False])
@pytest.mark.parametrize("s", [synthetic(60, 3), heywood_matrix(60, 4, 3), synthetic(40, 2, n=45)])
def test_the_finishes_at_low_and_at_full_rank_agree(s, constrained):
    # Two columns are too few for these, so the steps at that rank give up.
    low, full = g03.glb(s, constrained), g03.glb(s, constrained, start_rank=2)
    assert low.rank < full.rank == len(s)
    check_certificate(s, low, constrained)
    check_certificate(s, full, constrained)
    assert abs(low.error_variances.sum() - full.error_variances.sum()) <= max(low.gap, full.gap)
    close(low.error_variances, full.error_variances, np.sqrt(1e-9 * len(s)))


def test_a_large_matrix_takes_few_steps_and_stays_at_low_rank():
    s = synthetic(250, 5)
    bound = g03.glb(s, max_sweeps=35)
    check_certificate(s, bound)
    assert bound.rank <= np.sqrt(2 * len(s)) + 1


@pytest.mark.filterwarnings("ignore::g03.ConvergenceWarning")
@pytest.mark.parametrize("start_rank", [0, 2])
def test_the_certificate_holds_wherever_either_finish_is_stopped(start_rank):
    s = heywood_matrix(30, 3, 2)
    whole = g03.glb(s, start_rank=start_rank)
    for sweeps in range(1, whole.sweeps):
        early = g03.glb(s, max_sweeps=sweeps, start_rank=start_rank)
        assert early.sweeps <= sweeps and early.error_variances.min() >= 0
        assert np.linalg.eigvalsh(s - np.diag(early.error_variances))[0] > -1e-12
        assert whole.error_variances.sum() - early.error_variances.sum() <= early.gap + 1e-12


@pytest.mark.parametrize("constrained", [True, False])
def test_determined_and_constant_variables_are_allowed(constrained):
    x = synthetic_data(10, 2)
    x[:, 0], x[:, 9] = x[:, 1] + x[:, 2], 3
    bound = g03.glb(np.cov(x.T), constrained)
    check_certificate(np.cov(x.T), bound, constrained)
    assert not constrained or np.flatnonzero(bound.error_variances < 1e-9).tolist() == [0, 1, 2, 9]


def test_fewer_observations_than_variables_give_a_bound_of_one():
    close(g03.glb(np.round(synthetic(12, 2, n=6), 11)).glb, 1, 1e-9)


def test_asymmetry_from_rounding_is_accepted_and_more_is_not():
    close(g03.glb(changed(NINE, (0, 1), 0.523 + 1e-9)).glb, g03.glb(NINE).glb, 1e-8)
    with pytest.raises(ValueError, match="not symmetric"):
        g03.glb(np.triu(NINE))


@pytest.mark.parametrize("sweeps", [1, 5, 21])
def test_an_early_stop_warns_and_its_certificate_still_holds(sweeps):
    with pytest.warns(g03.ConvergenceWarning, match="max_sweeps"):
        early = g03.glb(NINE, max_sweeps=sweeps)
    assert not early.converged
    assert np.linalg.eigvalsh(NINE - np.diag(early.error_variances))[0] > -1e-13
    assert -1e-8 < g03.glb(NINE).error_variances.sum() - early.error_variances.sum() <= early.gap


@pytest.mark.parametrize(("matrix", "summary"), [("D", np.corrcoef), ("S", np.cov)])
def test_the_routine_takes_weighted_data(matrix, summary):
    x, wt = synthetic_data(6, 1, n=90) * np.arange(1, 7), np.arange(90) % 3
    given = mintrace_arguments(np.eye(6), matrix=matrix, weight="W", n=90, x=x, ldx=90, wt=wt)
    expected = g03.glb(summary(np.repeat(x, wt, axis=0).T))
    close(invoke(g03.g03_mintrace, given).stat[0], expected.glb, 1e-8)


@pytest.mark.parametrize("bad", [[[1.0]], NINE[:3], NINE * np.nan, "text", NINE + 0j])
def test_bad_input_is_a_value_error(bad):
    with pytest.raises(ValueError, match="cov"):
        g03.glb(bad)
