"""`g03.reliability`: alpha's interval and omega hierarchical, against psych and identities."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from commands import command
from scipy import stats
from support import DATA, EXAMPLES, aligned, changed, close

import g03
from g03._analysis.reliability import hierarchy
from g03._cli import main
from g03._kernel.host import lib

PSYCH = json.loads((DATA / "r_scale.json").read_text())
FILE = EXAMPLES / "staff_survey.csv"
ITEMS = pd.read_csv(FILE, na_values=[-99]).iloc[:, 3:]
COMPLETE = ITEMS.dropna()
REVERSE = ["pay3", "team4", "load1", "load2", "load3", "load4"]
OPTIONS = ["--na", "-99", "--missing", "listwise", "--reverse", ",".join(REVERSE)]
PATTERN = np.kron(np.eye(3), [[0.8], [0.7], [0.6]])


def implied(factor_correlations, pattern=PATTERN):
    return np.where(np.eye(len(pattern)), 1, pattern @ factor_correlations @ pattern.T)


def one_factor(loadings):
    return np.where(np.eye(len(loadings)), 1, np.outer(loadings, loadings))


def parallel_items(rng, n, p, r):
    return np.sqrt(r) * rng.standard_normal((n, 1)) + np.sqrt(1 - r) * rng.standard_normal((n, p))


def feldt(alpha, n, p):
    return 1 - (1 - alpha) * stats.f.isf([0.025, 0.975], n - 1, (n - 1) * (p - 1))


def said(scale):
    return " ".join(scale.notes)


@pytest.mark.parametrize(("df1", "df2"), [(1, 1), (2.5, 30), (299, 1196), (1e6, 2e7)])
def test_the_critical_value_of_f_has_its_tail(df1, df2):
    for tail in (1e-6, 0.025, 0.975):
        value = lib.g03_f_critical_value(tail, df1, df2)
        assert stats.f.sf(value, df1, df2) == pytest.approx(tail, rel=1e-7)
    assert np.isnan(lib.g03_f_critical_value(0.025, 0, df2))


def test_psychs_interval():
    expected = PSYCH["listwise"]
    close(g03.reliability(COMPLETE, REVERSE).alpha_interval, expected["feldt"], 1e-7)
    few = g03.reliability(COMPLETE.iloc[:12, :4], "pay3")
    close(few.alpha_interval, expected["feldt_of_12_rows"], 1e-7)


@pytest.mark.parametrize("missing", ["listwise", "pairwise"])
def test_psychs_omega_hierarchical(missing):
    scale, expected = g03.reliability(ITEMS, REVERSE, 3, missing=missing), PSYCH[missing]
    groups = np.transpose(expected["groups_transposed"])
    # psych's rotation and its fits stop near 1e-5.
    close(scale.omega_hierarchical, expected["omega_h"], 1e-4)
    close(scale.general_loadings, expected["general"], 1e-4)
    close(aligned(scale.group_loadings, groups), groups, 1e-4)
    assert scale.converged and "hierarchical" not in said(scale)


def test_an_exact_hierarchy_is_recovered_in_any_units():
    second_order, units = np.array([0.9, 0.7, 0.5]), np.linspace(1, 3, 9)
    r = implied(one_factor(second_order))
    scale = g03.reliability(cov=r * np.outer(units, units), n_factors=3)
    general, groups = PATTERN @ second_order, PATTERN * np.sqrt(1 - second_order**2)
    close(scale.general_loadings, general, 1e-5)
    close(aligned(scale.group_loadings, groups), groups, 1e-5)
    close(scale.omega_hierarchical, general.sum() ** 2 / r.sum(), 1e-5)


def test_it_has_all_that_glb_gives_from_any_source():
    signs = np.where(COMPLETE.columns.isin(REVERSE), -1, 1)
    bound = g03.glb((COMPLETE * signs).cov())
    distinct = COMPLETE.value_counts().reset_index(name="times")
    sources = [
        {"data": COMPLETE, "reverse": REVERSE},
        {"data": COMPLETE.to_numpy(), "reverse": np.flatnonzero(signs < 0)},
        {"data": g03.Moments(COMPLETE), "reverse": REVERSE},
        {"data": distinct, "weights": "times", "reverse": REVERSE},
        {"cov": COMPLETE.cov(), "n_obs": len(COMPLETE), "reverse": REVERSE},
    ]
    for source in sources:
        scale = g03.reliability(**source)
        for name in ("glb", "alpha", "lambda6", "omega", "item_rest", "alpha_if_dropped"):
            close(getattr(scale, name), getattr(bound, name), 1e-7)
        close(scale.alpha_interval, PSYCH["listwise"]["feldt"], 1e-7)
        assert np.array_equal(scale.reversed, signs < 0)
        assert np.isnan(scale.omega_hierarchical) and scale.general_loadings is None


def test_no_item_is_reversed_unasked_and_the_remedy_is_whole():
    scale = g03.reliability(COMPLETE, ["pay3"], 3)
    assert scale.omega_hierarchical < 0.2 and (scale.general_loadings[-5:] < 0).all()
    assert f"give reverse={REVERSE}." in said(scale)


def test_an_item_against_the_general_factor_alone_is_named():
    # It goes with the first component through F1, but against the general factor through F3.
    pattern = np.vstack([np.repeat(PATTERN[:3], 3, axis=0), PATTERN[3:], [0.5, 0, -0.5]])
    scale = g03.reliability(cov=implied(one_factor([0.4, 0.7, 0.9]), pattern), n_factors=3)
    assert not scale.probably_reversed.any() and "negative for x16" in said(scale)


@pytest.mark.parametrize("missing", ["pairwise", "fiml"])
def test_gaps_count_the_harmonic_mean_of_the_pairs(missing):
    scale, has = g03.reliability(ITEMS, REVERSE, missing=missing), ITEMS.notna().to_numpy(float)
    n = stats.hmean((has.T @ has)[np.triu_indices(12, 1)])
    close(scale.alpha_interval, feldt(scale.alpha, n, 12), 1e-8)
    assert f"counts {n:.1f} observations" in said(scale)


def test_sampling_weights_count_kishs_effective_size():
    weights = 1000 * np.random.default_rng(0).lognormal(size=len(COMPLETE))
    scale = g03.reliability(COMPLETE, REVERSE, sampling_weights=weights)
    n = weights.sum() ** 2 / np.sum(weights**2)
    close(scale.alpha_interval, feldt(scale.alpha, n, 12), 1e-8)
    assert "design effect" in said(scale)


@pytest.mark.long
@pytest.mark.parametrize("kind", ["pairwise", "fiml", "weights"])
@pytest.mark.filterwarnings("ignore::g03.DataWarning")
def test_the_approximate_intervals_cover(kind):
    rng, covered = np.random.default_rng(0), 0
    for _ in range(400):
        x = parallel_items(rng, 200, 4, 0.5)
        if kind == "weights":
            scale = g03.reliability(x, sampling_weights=rng.lognormal(0, 0.8, 200))
        else:
            scale = g03.reliability(np.where(rng.random(x.shape) < 0.2, np.nan, x), missing=kind)
        covered += scale.alpha_interval[0] < 0.8 < scale.alpha_interval[1]
    assert covered / 400 > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 400)


def closely_agreeing_items_with_gaps():
    rng = np.random.default_rng(0)
    return np.where(rng.random((500, 6)) < 0.2, np.nan, parallel_items(rng, 500, 6, 0.85))


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ({"cov": COMPLETE.cov()}, "Give n_obs"),
        ({"data": COMPLETE, "correlation": "polychoric"}, "does not hold for polychoric"),
        ({"data": COMPLETE, "weights": np.full(len(COMPLETE), 1.5)}, "sampling_weights="),
        ({"data": closely_agreeing_items_with_gaps(), "missing": "pairwise"}, "missing='fiml'"),
    ],
)
def test_an_interval_that_would_not_hold_is_not_given(source, reason):
    scale = g03.reliability(**source)
    assert np.isnan(scale.alpha_interval).all() and np.isfinite(scale.alpha)
    assert reason in scale.notes[-1] and "interval for alpha is" not in scale.summary()


def test_a_general_factor_that_is_one_of_the_groups_is_named():
    # These correlations would need a second-order loading of sqrt(0.6 * 0.6 / 0.2).
    s = implied(np.array([[1, 0.6, 0.6], [0.6, 1, 0.2], [0.6, 0.2, 1]]))
    scale = g03.reliability(cov=s, n_factors=3)
    close(scale.general_loadings[:3], PATTERN[:3, 0], 1e-5)
    assert np.count_nonzero(scale.group_loadings.any(axis=0)) == 2
    assert "Heywood case: the general factor is the same as F" in said(scale)


def test_a_weak_third_factor_is_named():
    scale = g03.reliability(cov=implied(one_factor([0.8, 0.7, 0.1])), n_factors=3)
    assert "poorly determined" in said(scale) and np.isfinite(scale.omega_hierarchical)


@pytest.mark.parametrize(
    ("s", "reason"),
    [
        (implied(np.eye(3)), "three factors that correlate"),
        (implied(one_factor([0.8, 0.7, 0])), "three factors that correlate"),
        (one_factor(np.full(9, 0.7)), "fitted exactly by 1 of its 3"),
        (changed(np.eye(9), (1, 1), 0), "no variance in x2"),
    ],
)
def test_a_hierarchy_that_is_not_identified_is_not_given(s, reason):
    scale = g03.reliability(cov=s, n_factors=3)
    assert np.isnan([scale.omega_hierarchical, *scale.general_loadings]).all()
    assert scale.group_loadings.shape == (9, 3) and reason in said(scale)


def test_factors_that_do_not_converge_give_no_figure(monkeypatch):
    monkeypatch.setattr(hierarchy, "MAX_ITERATIONS", 1)
    with pytest.warns(g03.ConvergenceWarning, match="no omega hierarchical"):
        scale = g03.reliability(COMPLETE, REVERSE, 3)
    assert np.isnan(scale.omega_hierarchical) and not scale.converged


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_factors": 2}, "n_factors.*3"),
        ({"data": COMPLETE.iloc[:, :5], "n_factors": 3}, "largest possible number of factors is 2"),
        ({"data": COMPLETE.iloc[:, :1]}, "two or more"),
        ({"reverse": ["pay9"]}, "'pay9'. The variables are pay1"),
        ({"reverse": [12]}, "positions from 0 to 11"),
        ({"data": ITEMS}, "missing values"),
    ],
)
def test_refusals_name_their_cause(options, message):
    with pytest.raises(ValueError, match=message):
        g03.reliability(**{"data": COMPLETE} | options)


def test_a_result_can_be_pickled():
    scale = g03.reliability(COMPLETE, REVERSE, 3)
    assert pickle.loads(pickle.dumps(scale)).to_dict() == scale.to_dict()


@pytest.mark.parametrize("name", ["glb", "reliability"])
def test_the_command_gives_both_by_either_name(name, capsys):
    found, expected = command(name, FILE, *OPTIONS, "-k", 3), PSYCH["listwise"]
    close(found["alpha_interval"], expected["feldt"], 1e-7)
    close(found["omega_hierarchical"], expected["omega_h"], 1e-4)
    close(found["general_loadings"], expected["general"], 1e-4)
    assert np.shape(found["group_loadings"]) == (12, 3)

    assert main([name, str(FILE), *OPTIONS, "-k", "3"]) == 0
    text, (low, high) = capsys.readouterr().out, expected["feldt"]
    assert f"95% interval for alpha is {low:.3f} to {high:.3f}" in text
    assert f"Omega hierarchical is {expected['omega_h']:.3f}" in text


def test_the_command_needs_three_factors_or_none():
    assert command("glb", FILE, *OPTIONS, "-k", 2).status == 2
    assert command("glb", FILE, *OPTIONS)["omega_hierarchical"] is None
