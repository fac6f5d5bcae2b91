"""Full-information maximum likelihood, against lavaan and the likelihood itself."""

import numpy as np
import oracle
import pandas as pd
import pytest
from scipy import stats
from support import DATA, R_RATINGS, RATINGS, changed, close, synthetic_data

import g03
from g03._cli import main

LAVAAN = R_RATINGS["fiml"]
MODEL = g03.fit(RATINGS, 2, missing="fiml")


def with_gaps(x, share, seed=0):
    return np.where(np.random.default_rng(seed).random(x.shape) < share, np.nan, x)


def parameters(model):
    std = model.std * np.sqrt(1 - 1 / model.n_obs)
    return model.mean, std, oracle.implied(model.unrotated_loadings, model.uniquenesses)


def likelihood_and_slopes(x, model):
    """Row by row: the log-likelihood, and its derivatives in the standardised mean and matrix."""
    mean, std, sigma = parameters(model)
    total, in_mean, in_sigma = 0, np.zeros(len(mean)), np.zeros_like(sigma)
    for z in (x - mean) / std:
        if (has := ~np.isnan(z)).any():
            part = np.ix_(has, has)
            inverse = np.linalg.inv(sigma[part])
            score = inverse @ z[has]
            total -= (np.linalg.slogdet(2 * np.pi * sigma[part])[1] + score @ z[has]) / 2
            total -= np.log(std[has]).sum()
            in_mean[has] += score
            in_sigma[part] += (np.outer(score, score) - inverse) / 2
    return total, in_mean / len(x), in_sigma / len(x)


def assert_is_a_maximum(x, model):
    total, in_mean, in_sigma = likelihood_and_slopes(x, model)
    assert model.converged
    np.testing.assert_allclose(model.log_likelihood, total, rtol=1e-10)
    close(in_mean, 0, 1e-6)
    close(in_sigma @ model.unrotated_loadings, 0, 1e-6)
    close(np.where(model.heywood, np.maximum(np.diag(in_sigma), 0), np.diag(in_sigma)), 0, 1e-6)


def test_lavaan():
    np.testing.assert_allclose(MODEL.log_likelihood, LAVAAN["logl"], rtol=2e-9)
    close(
        [MODEL.chi2, MODEL.df, MODEL.tli], [LAVAAN[name] for name in ("chisq", "df", "tli")], 1e-4
    )
    close(MODEL.p_value, stats.chi2.sf(LAVAAN["chisq"], LAVAAN["df"]), 1e-4)
    close([MODEL.uniquenesses, MODEL.mean], [LAVAAN["uniquenesses"], LAVAAN["mean"]], 2e-5)
    close(MODEL.correlation, LAVAAN["saturated"], 2e-5)
    close(g03.sphericity(RATINGS, missing="fiml").chi2, LAVAAN["baseline.chisq"], 1e-4)
    assert "missing at random" in " ".join(MODEL.notes)


@pytest.mark.parametrize("rotation", [None, "oblimin"])
def test_lavaans_scores(rotation):
    model = g03.fit(RATINGS, 2, rotation=rotation, missing="fiml")
    assert np.isnan(RATINGS[:12]).any()
    close(model.scores(RATINGS[:12]) @ model.loadings.T * model.std, LAVAAN["predicted"], 1e-4)


def test_bartletts_scores_use_what_a_row_has():
    z = MODEL.standardised(RATINGS[:30])
    for row, scores in zip(z, MODEL.scores(RATINGS[:30], "bartlett"), strict=True):
        has, root = ~np.isnan(row), np.sqrt(MODEL.uniquenesses)
        design = (MODEL.loadings / root[:, None])[has]
        close(scores, np.linalg.lstsq(design, (row / root)[has], rcond=None)[0], 1e-10)
    sparse = changed(np.full((2, 8), np.nan), (1, 3), 2)
    assert np.isnan(MODEL.scores(sparse, "bartlett")).all()
    assert np.isnan(MODEL.scores(sparse)).tolist() == [[True, True], [False, False]]


@pytest.mark.parametrize("k", [2, 3])
@pytest.mark.filterwarnings("ignore::g03.DataWarning")
def test_the_likelihood_of_many_variables_is_at_a_maximum(k):
    x = with_gaps(synthetic_data(55, 2, n=250), 0.03)
    assert_is_a_maximum(x, g03.fit(x, k, missing="fiml"))


@pytest.mark.filterwarnings("ignore::g03.DataWarning")
def test_the_saturated_model_leaves_a_saddle_that_symmetry_starts_it_on():
    # The slopes vanish at a correlation of 0 with variances 5/2, and at 1/2 with variances 8/3.
    both = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    alone = np.array([[2, np.nan], [2, np.nan], [-2, np.nan], [-2, np.nan]])

    def log_likelihood(variance, r):
        pairs = stats.multivariate_normal(cov=variance * np.array([[1, r], [r, 1]])).logpdf(both)
        return pairs.sum() + 8 * stats.norm(scale=np.sqrt(variance)).logpdf(2)

    found = g03.sphericity(np.vstack([both, alone, alone[:, ::-1]]), missing="fiml")
    close(found.chi2, 2 * (log_likelihood(8 / 3, 1 / 2) - log_likelihood(5 / 2, 0)), 1e-8)


def test_without_gaps_it_is_the_ordinary_fit():
    x = synthetic_data(9, 2, n=200)
    model, plain = g03.fit(x, 2, missing="fiml"), g03.fit(x, 2)
    close(model.scores(x), plain.scores(x), 1e-6)
    np.testing.assert_allclose(model.log_likelihood, plain.log_likelihood, rtol=1e-11)
    close(model.objective, plain.objective, 1e-8)


def test_weights_units_blank_rows_and_streaming_change_nothing():
    import dask.array

    weights, units = np.arange(300) % 3, np.logspace(-150, 150, 8)
    expected = g03.fit(np.repeat(RATINGS, weights, axis=0), 2, missing="fiml")
    rows = np.vstack([(RATINGS + 1e6) * units, np.full(8, np.nan)])
    found = g03.fit(rows, 2, weights=[*weights, 5], missing="fiml")
    close(found.loadings, expected.loadings, 1e-7)
    close([found.chi2, found.n_obs], [expected.chi2, 300], 1e-6)
    assert "Left out 1 row with no values." in found.notes
    many = dask.array.from_array(np.tile(RATINGS, (500, 1)), chunks=(7000, 8))
    close(g03.fit(many, 2, missing="fiml").loadings, MODEL.loadings, 1e-7)


def test_a_pair_that_is_never_seen_costs_a_degree_of_freedom():
    x = synthetic_data(8, 2, n=400)
    x[:200, 0] = x[200:, 2] = np.nan
    with pytest.warns(g03.DataWarning, match="x1 with x3"):
        model = g03.fit(x, 2, missing="fiml")
    assert model.df == 13 - 1 and model.chi2 > 0
    assert_is_a_maximum(x, model)


@pytest.mark.filterwarnings("ignore:No row has both:g03.DataWarning")
def test_what_needs_the_matrix_names_a_pair_that_is_never_seen(tmp_path, capsys):
    x = synthetic_data(8, 2, n=400)
    x[:200, 0] = x[200:, 2] = np.nan
    for analysis in (g03.kmo, g03.map_test, g03.parallel_analysis, g03.reliability):
        with pytest.raises(ValueError, match=r"cannot be computed.*x1 with x3"):
            analysis(x, missing="fiml")
    assert g03.fit_table(x, 3, missing="fiml").best_by_bic.n_factors == 2
    assert g03.sphericity(x, missing="fiml").df == 28 - 1

    np.savetxt(tmp_path / "x.csv", x, delimiter=",")
    options = [str(tmp_path / "x.csv"), "--missing", "fiml"]
    assert main(["glb", *options]) == 1
    assert "cannot be computed, because no row has both values of x1" in capsys.readouterr().err
    assert main(["fit", *options, "-k", "2", "--plot", str(tmp_path / "x.png")]) == 0


def test_a_total_among_the_items_leaves_no_test(tmp_path):
    x = synthetic_data(7, 2, n=300)
    x = with_gaps(np.column_stack([x, x[:, 1] + x[:, 4]]), 0.1)
    with pytest.warns(g03.DataWarning, match="x2, x5, x8 are linearly dependent"):
        assert np.isnan(g03.fit(x, 2, missing="fiml").chi2)
    with pytest.warns(g03.DataWarning), pytest.raises(ValueError, match="no maximum"):
        g03.kmo(x, missing="fiml")
    np.savetxt(tmp_path / "x.csv", x, delimiter=",")
    options = ["-k", "2", "--missing", "fiml", "--plot", str(tmp_path / "x.png")]
    assert main(["fit", str(tmp_path / "x.csv"), *options]) == 0 and (tmp_path / "x.png").exists()


def test_parallel_analysis_has_the_noise_of_rows_with_gaps():
    rng = np.random.default_rng(0)
    draws = [with_gaps(rng.standard_normal((500, 6)), 0.3, seed) for seed in range(100)]
    found = [
        g03.parallel_analysis(x, missing="fiml", n_simulations=20, quantile=0.5) for x in draws
    ]
    # Complete rows would give 0.06 less.
    close(np.median([each.eigenvalues[0] - each.thresholds[0] for each in found]), 0, 0.025)


def test_too_few_iterations_are_reported():
    with pytest.warns(g03.ConvergenceWarning):
        assert not g03.fit(RATINGS, 2, missing="fiml", max_iterations=1).converged


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "minres"}, "is maximum likelihood"),
        ({"data": changed(RATINGS, (slice(None), 2), np.nan)}, "no variance in x3"),
        ({"data": changed(RATINGS, (slice(None), 2), 0.1)}, "no variance in x3"),
        ({"data": changed(RATINGS, (0, 2), np.inf)}, "infinite values in x3"),
        ({"data": with_gaps(synthetic_data(8, 2, n=7), 0.05)}, "too few"),
        ({"data": np.full((9, 8), np.nan)}, "two or more"),
        ({"data": None, "cov": np.eye(8), "n_obs": 50}, "needs the rows"),
    ],
)
def test_refusals_name_their_cause(options, message):
    with pytest.raises(ValueError, match=message):
        g03.fit(**{"data": RATINGS, "n_factors": 2, "missing": "fiml"} | options)


@pytest.mark.parametrize("missing", ["fiml", "pairwise"])
def test_the_bootstrap_keeps_the_gaps(missing):
    x, rng = RATINGS[:, :4], np.random.default_rng(1)
    model = g03.fit(x, 1, missing=missing)
    draws = [
        g03.fit(x[rng.integers(0, 300, 300)], 1, starts=1, missing=missing).loadings
        for _ in range(120)
    ]
    found = g03.bootstrap(model, x, 300)
    np.testing.assert_allclose(found.standard_errors, np.std(draws, axis=0), rtol=0.25)
    with pytest.raises(ValueError, match="fitted to"):
        g03.bootstrap(model, x[:200])


def test_the_command_scores_every_row(tmp_path, capsys):
    options = ["-k", "2", "--missing", "fiml", "--scores", str(tmp_path / "s.csv")]
    assert main(["fit", str(DATA / "ratings.csv"), *options]) == 0
    assert f"Chi-square {LAVAAN['chisq']:.3f}" in capsys.readouterr().out
    scores = pd.read_csv(tmp_path / "s.csv").to_numpy()
    assert scores.shape == (300, 2) and np.isfinite(scores).all()
    close(scores[:12] @ MODEL.loadings.T * MODEL.std, LAVAAN["predicted"], 1e-4)
