"""Polychoric correlations, against lavaan, SciPy's integrals and identities."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import ndtr
from support import DATA, R_CORRELATIONS, R_RATINGS, RATINGS, changed, close

import g03
from g03._cli import main

FRAME = pd.DataFrame(RATINGS, columns=list("abcdefgh"))
NODES, WEIGHTS = np.polynomial.legendre.leggauss(200)
PAIRWISE = dict(missing="pairwise", correlation="polychoric")


def from_table(counts, **options):
    cells = list(itertools.product(*map(range, np.shape(counts))))
    rows = pd.DataFrame(cells, columns=["u", "v"])
    return g03.polychoric(rows, weights=np.ravel(counts), **options)


def cell(low, high, left, right, r):
    """By one integral, in the tail where it keeps its digits."""
    low, high = max(low, -8), min(high, 8)
    x = low + (high - low) * (NODES + 1) / 2
    a, b = ((end - r * x) / np.sqrt(1 - r * r) for end in (left, right))
    conditional = np.where(a > 0, ndtr(-a) - ndtr(-b), ndtr(b) - ndtr(a))
    return (high - low) / 2 * WEIGHTS @ (stats.norm.pdf(x) * conditional)


def cells(rows, columns, r):
    rows, columns = ([-np.inf, *cuts, np.inf] for cuts in (rows, columns))
    pairs = itertools.pairwise
    return np.array([[cell(*a, *b, r) for b in pairs(columns)] for a in pairs(rows)])


@pytest.mark.parametrize("missing", ["pairwise", "listwise"])
def test_lavaan(missing):
    found = g03.polychoric(FRAME, missing=missing)
    close(found.corr, R_RATINGS[missing], 1e-6)
    assert "missing" in found.notes[-1] and found.variables == list("abcdefgh")


def test_lavaans_thresholds():
    close(np.concatenate(g03.polychoric(FRAME).thresholds), R_RATINGS["thresholds"], 1e-7)


@pytest.mark.parametrize("r", [-0.995, -0.6, 0, 0.01, 0.3, 0.9, 0.999])
def test_a_table_of_exact_probabilities_gives_its_correlation(r):
    rows, columns = [-2.5, -0.4, 0.3], [-0.35, 0.33]
    found = from_table(1e6 * cells(rows, columns, r))
    close(found.corr[0, 1], r, 1e-8)
    close(np.concatenate(found.thresholds), rows + columns, 1e-8)


@pytest.mark.parametrize("sign", [1, -1])
def test_one_careless_answer_counts_however_improbable(sign):
    counts = np.round(20000 * cells([-1.5, 1.5], [-1.5, 1.5], 0.95))
    counts[0, 2] = 1
    counts = counts[:, ::sign]
    found = from_table(counts)
    r = found.corr[0, 1]
    assert cells(*found.thresholds, r).min() < 1e-15
    below, at, above = (
        np.sum(counts * np.log(cells(*found.thresholds, r + step))) for step in (-1e-5, 0, 1e-5)
    )
    assert at > max(below, above)


def test_only_the_order_of_the_values_counts():
    coded = np.exp(RATINGS / 7) * [1, -1, 1, 1, 1e200, 1, 1e-200, 1]
    signs = np.array([1, -1, 1, 1, 1, 1, 1, 1])
    close(g03.polychoric(coded[::-1]).corr, np.outer(signs, signs) * R_RATINGS["pairwise"], 1e-6)


def test_weights_are_frequencies_and_a_weightless_value_is_no_level():
    weights, odd = np.arange(300) % 3, changed(RATINGS, (0, 7), 2.5)
    repeated = g03.polychoric(np.repeat(odd, weights, axis=0))
    found = g03.polychoric(odd, weights=weights)
    close(found.corr, repeated.corr, 1e-12)
    close(found.pair_counts, repeated.pair_counts, 0)


def test_levels_may_arrive_late_in_a_stream():
    import dask.array

    early = RATINGS[:, 7] <= 8
    rows = [np.tile(RATINGS[part], (500, 1)) for part in (early, ~early)]
    many = dask.array.from_array(np.vstack(rows), chunks=(7000, 8))
    close(g03.polychoric(many).corr, R_RATINGS["pairwise"], 1e-6)


@pytest.mark.parametrize(
    ("counts", "limit"),
    [([[30, 0], [12, 40]], 1), ([[0, 9], [7, 50]], -1), ([[9, 4, 0], [0, 6, 0], [0, 3, 8]], 1)],
)
def test_empty_cells_that_push_to_the_limit_are_named(counts, limit):
    with pytest.warns(g03.DataWarning, match="Empty cells.*u with v"):
        close(from_table(counts, empty=0).corr[0, 1], limit, 1e-15)


def test_the_empty_cells_of_rare_answers_are_filled_as_by_lavaan_and_named():
    found = g03.polychoric(pd.read_csv(DATA / "field" / "rare_answers.csv"))
    close(found.corr, R_CORRELATIONS["rare_answers"], 1e-6)
    assert "empty cell" in found.notes[-1] and "q1 with q3 (0.197), q1 with q5" in found.notes[-1]


@pytest.mark.parametrize(
    ("counts", "empty", "filled"),
    [
        ([[30, 0], [12, 40]], 0.5, [[29.5, 0.5], [12.5, 39.5]]),
        ([[0, 9], [7, 50]], 0.2, [[0.2, 8.8], [6.8, 50.2]]),
        ([[9, 7], [0, 50]], 2, [[7, 9], [2, 48]]),
        ([[90, 0.4], [3, 0]], 0.5, [[90.2, 0.2], [2.8, 0.2]]),  # half of the lightest cell
    ],
)
def test_filling_an_empty_cell_keeps_the_margins(counts, empty, filled):
    close(from_table(counts, empty=empty).corr, from_table(filled).corr, 1e-9)


@pytest.mark.parametrize("counts", [[[30, 0], [0, 40]], [[30, 0], [9, 4], [0, 40]]])
def test_perfect_agreement_and_larger_tables_are_not_filled(counts):
    with pytest.warns(g03.DataWarning, match="Empty cells"):
        found = from_table(counts)
    close(found.corr[0, 1], 1, 1e-15)
    assert not any("2 x 2" in note for note in found.notes)


@pytest.mark.parametrize("empty", [-1, np.nan, "half", None])
def test_empty_must_be_a_count(empty):
    with pytest.raises(ValueError, match="empty must be a number"):
        from_table([[3, 4], [5, 6]], empty=empty)


def test_the_scale_of_sampling_weights_does_not_change_what_an_empty_cell_gets():
    rare = pd.read_csv(DATA / "field" / "rare_answers.csv")
    found = g03.polychoric(rare, sampling_weights=np.full(len(rare), 1500.0))
    close(found.corr, R_CORRELATIONS["rare_answers"], 1e-6)


def test_an_indefinite_matrix_is_refused_by_ml_and_fitted_by_minres():
    data = FRAME.dropna().assign(i=lambda rows: 1 * (rows.a > 2))
    with pytest.warns(g03.DataWarning), pytest.raises(ValueError, match=r"a with i.*minres"):
        g03.fit(data, 2, correlation="polychoric")
    with pytest.warns(g03.DataWarning, match="a with i"):
        close(g03.fit(data, 2, "minres", correlation="polychoric").correlation[0, 8], 1, 1e-15)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (FRAME.assign(c=np.arange(300) * 7 % 13), "more than 12 different values in c\\."),
        (FRAME.assign(d=3), "no variance in d"),
        (FRAME.assign(d=np.nan), "no variance in d"),
        (FRAME.assign(b=FRAME.b[:150], g=FRAME.g[150:]), "correlate b with g"),
        (FRAME.assign(e=FRAME.e.replace(2, np.inf)), "infinite values in e"),
        (FRAME[["a"]], "two or more"),
        (FRAME[:0], "two or more|no rows"),
        (g03.Moments(FRAME.dropna()), "needs the rows"),
    ],
)
def test_refusals_name_their_cause(data, message):
    with pytest.raises(ValueError, match=message):
        g03.polychoric(data)


def test_a_fit_is_that_of_the_matrix_without_normal_theory():
    model = g03.fit(FRAME, 2, inference="normal", **PAIRWISE)
    close(model.loadings, g03.fit(cov=R_RATINGS["pairwise"], n_obs=99, n_factors=2).loadings, 1e-5)
    figures = [model.chi2, model.p_value, model.rmsea, model.tli, model.bic, model.log_likelihood]
    assert np.isnan([*figures, *model.uniqueness_se]).all() and "do not hold" in str(model)
    close([model.mean, model.std], [FRAME.mean(), FRAME.std()], 1e-12)
    with pytest.raises(ValueError, match="missing values"):
        g03.fit(FRAME, 2, correlation="polychoric")
    with pytest.raises(ValueError, match="pairwise"):
        g03.fit(FRAME, 2, correlation="polychoric", missing="fiml")


def test_the_checks_before_a_fit():
    close(g03.kmo(FRAME, **PAIRWISE).overall, g03.kmo(cov=R_RATINGS["pairwise"]).overall, 1e-6)
    assert g03.parallel_analysis(FRAME, **PAIRWISE).n_factors == 2
    assert g03.fit_table(FRAME, 2, **PAIRWISE).models[1].correlation_kind == "polychoric"
    with pytest.warns(g03.DataWarning, match="does not hold"):
        assert np.isnan(g03.sphericity(FRAME, **PAIRWISE).chi2)


def test_parallel_analysis_has_the_noise_of_independent_items():
    rng, shares = np.random.default_rng(0), np.linspace(0.25, 0.6, 10)
    draws = [1 * (rng.random((400, 10)) < shares) for _ in range(500)]
    largest = [np.linalg.eigvalsh(g03.polychoric(x).corr)[-1] for x in draws]
    found = g03.parallel_analysis(
        draws[0], n_simulations=2000, quantile=0.5, correlation="polychoric"
    )
    close(found.thresholds[0], np.median(largest), 0.02)  # Pearson's is 0.15 lower


def test_the_bootstrap_resamples_the_tables():
    model = g03.fit(FRAME.iloc[:, :4], 1, **PAIRWISE)
    rng = np.random.default_rng(1)
    draws = [
        g03.fit(RATINGS[rng.integers(0, 300, 300), :4], 1, starts=1, **PAIRWISE).loadings
        for _ in range(120)
    ]
    found = g03.bootstrap(model, FRAME, 300)
    np.testing.assert_allclose(found.standard_errors, np.std(draws, axis=0), rtol=0.25)
    close(found.replicates.mean(axis=0), model.loadings, 0.015)
    with pytest.raises(ValueError, match="data themselves"):
        g03.bootstrap(model)


def test_the_command(capsys):
    options = ["--correlation", "polychoric", "--missing", "pairwise", "--json"]
    assert main(["fit", str(DATA / "ratings.csv"), "-k", "2", *options]) == 0
    out = json.loads(capsys.readouterr().out)
    close(out["loadings"], g03.fit(cov=R_RATINGS["pairwise"], n_obs=99, n_factors=2).loadings, 1e-5)
    assert (out["inference"], out["correlation_kind"]) == ("robust", "polychoric")
