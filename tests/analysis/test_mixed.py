"""Mixed correlations, against lavaan, SciPy's optimiser and identities."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special
from support import DATA, R_CORRELATIONS, R_RATINGS, RATINGS, close

import g03
from g03._cli import main
from g03._correlations.intake import sample_from

FRAME = pd.DataFrame(RATINGS, columns=list("abcdefgh"))
ORDERED = list("acefg")


def mixed(data, ordered=None, missing="pairwise", weights=None):
    return sample_from(data, None, None, weights, missing, "mixed", needs_n=False, ordered=ordered)


def test_lavaan_on_complete_rows():
    close(mixed(FRAME, ORDERED, "listwise").values, R_CORRELATIONS["mixed_listwise"], 1e-6)


def test_with_gaps_an_item_has_lavaans_correlations_and_two_measures_have_pearsons():
    found, is_item = mixed(FRAME, ORDERED).values, FRAME.columns.isin(ORDERED)
    close(found[is_item], np.array(R_CORRELATIONS["mixed_pairwise"])[is_item], 1e-6)
    close(found[np.ix_(~is_item, ~is_item)], FRAME.loc[:, ~is_item].corr(), 1e-12)


def test_all_or_none_may_be_ordered():
    close(mixed(FRAME, range(8)).values, R_RATINGS["pairwise"], 1e-6)
    close(mixed(FRAME, []).values, FRAME.corr(), 1e-12)


@pytest.mark.parametrize(("r", "outlier"), [(-0.98, 0), (0, 0), (0.6, 0), (0.999, 0), (0.999, 9)])
@pytest.mark.filterwarnings("ignore:In each of these pairs")  # as 0.999 suggests
def test_a_polyserial_correlation_maximises_the_likelihood(r, outlier):
    rng = np.random.default_rng(3)
    x, noise = rng.standard_normal((2, 5000))
    item = np.digitize(r * x + np.sqrt(1 - r * r) * noise, [-1, 0.2])
    x[np.argmin(x)] += outlier  # its probability underflows
    cuts = special.ndtri(np.append(0, np.cumsum(np.bincount(item))) / len(x))
    standard = (x - x.mean()) / x.std()

    def loss(rho):
        low, high = ((cuts[item + n] - rho * standard) / np.sqrt(1 - rho**2) for n in (0, 1))
        low, high = np.where(low > 0, [-high, -low], [low, high])
        below, above = special.log_ndtr(low), special.log_ndtr(high)
        return -np.sum(above + np.log1p(-np.exp(below - above)))

    best = optimize.minimize_scalar(
        loss, bounds=(-0.9999, 0.9999), method="bounded", options={"xatol": 1e-9}
    )
    sample = mixed(np.column_stack([1e6 + 30 * x, item]), 1)
    close(sample.values[0, 1], best.x, 1e-6)


def test_weights_are_frequencies_and_a_stream_gives_the_same():
    import dask.array

    weights = 300 * (np.arange(300) % 3) + 200
    many = dask.array.from_array(np.repeat(RATINGS, weights, axis=0), chunks=(40000, 8))
    found, repeated = mixed(RATINGS, range(7), weights=weights), mixed(many, range(7))
    close(found.values, repeated.values, 1e-9)
    close([found.mean, found.std], [repeated.mean, repeated.std], 1e-9)
    close(found.pair_counts, repeated.pair_counts, 1e-6)


def test_without_ordered_the_cells_decide_and_a_note_says_so():
    grades = pd.Categorical.from_codes(
        np.arange(300) * 7 % 9, [f"grade {letter}" for letter in "ihgfedcba"], ordered=True
    )
    sample = mixed(FRAME.assign(i=grades))
    assert sample.ordered == [0, 1, 2, 3, 4, 5, 6, 8]
    assert any("a, b, c, d, e, f, g, i. Taken as continuous: h." in n for n in sample.notes.all)
    assert not any("Taken as" in note for note in mixed(FRAME, ORDERED).notes.all)


@pytest.mark.parametrize("seed", range(8))
def test_an_age_band_beside_age_is_named(seed):
    age = np.random.default_rng(seed).normal(45, 12, 200)
    with pytest.warns(g03.DataWarning, match="cut into levels"):
        mixed(np.column_stack([age, np.digitize(age, [30, 45, 60][: 1 + seed % 3])]), 1)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_item_that_is_cut_from_a_measure_is_named(sign):
    x = np.linspace(-1, 1, 50)
    rows = np.column_stack([x, sign * x > 0])
    with pytest.warns(g03.DataWarning, match="cut into levels: x1 with x2"):
        sample = mixed(rows, 1)
    close(sample.values[0, 1], sign, 1e-15)
    close(sample.influences(rows), 0, 1e-15)


@pytest.mark.parametrize(
    ("data", "ordered", "message"),
    [
        (FRAME.assign(c=np.arange(300) * 7 % 13), ORDERED, r"12 different values in c\..*ordered="),
        (FRAME.assign(d=3), ORDERED, "no variance in d"),
        (FRAME.assign(d=np.nan), ORDERED, "no variance in d"),
        (FRAME.assign(a=3), ORDERED, "no variance in a"),
        (FRAME.assign(b=FRAME.b[:150], g=FRAME.g[150:]), ORDERED, "correlate b with g"),
        (FRAME.assign(b=FRAME.b[:150], d=FRAME.d[150:]), ORDERED, "correlate b with d"),
        (FRAME.assign(b=FRAME.b.where(FRAME.g == 1)), ORDERED, "correlate b with g"),
        (FRAME, ["a", "z"], "ordered takes names.*'z'"),
        (FRAME[["a"]], None, "two or more"),
        (FRAME[:0], None, "two or more|no rows"),
        (g03.Moments(FRAME.dropna()), None, "needs the rows"),
    ],
)
def test_refusals_name_their_cause(data, ordered, message):
    with pytest.raises(ValueError, match=message):
        mixed(data, ordered)


def test_the_wrong_settings_name_the_right_ones():
    with pytest.raises(ValueError, match="pairwise"):
        mixed(FRAME, missing="fiml")
    with pytest.raises(ValueError, match="correlation='mixed'"):
        g03.polychoric(FRAME.assign(c=np.arange(300) * 7 % 13))


def test_the_command(capsys):
    options = ["--correlation", "mixed", "--ordered", "a,c,e,f,g", "--missing", "listwise"]
    assert main(["fit", str(DATA / "ratings.csv"), "-k", "2", *options, "--json"]) == 0
    out = json.loads(capsys.readouterr().out)
    expected = g03.fit(cov=R_CORRELATIONS["mixed_listwise"], n_obs=99, n_factors=2)
    close(out["loadings"], expected.loadings, 1e-5)
    assert out["correlation_kind"] == "mixed"
