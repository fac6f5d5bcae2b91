"""What the screen finds in rows, from Python: it warns, and drops nothing."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import DATA, close, synthetic_data, trials

import g03
from g03._common.notes import Notes
from g03._correlations.intake import Request, of_rows
from g03._data import screen
from g03._data.blocks import Block, Rows
from g03._data.summaries import ColumnSums

FIELD = DATA / "field"
ITEMS = pd.read_csv(FIELD / "items.csv")
RNG = np.random.default_rng(0)
DOORS = {
    "fit": lambda data, **options: g03.fit(data, 1, **options),
    "kmo": g03.kmo,
    "sphericity": g03.sphericity,
    "parallel_analysis": lambda data, **options: g03.parallel_analysis(data, **options),
    "fit_table": lambda data, **options: g03.fit_table(data, 2, **options),
    "Moments": g03.Moments,
}


def ratings(n, p, seed=0):
    return np.clip(np.rint(synthetic_data(p, 1, n=n, seed=seed) * 1.2 + 3), 1, 5)


def pruned(x, size=None, captions=()):
    """As a command would take these rows, in blocks of this size: the sample and its summaries."""
    x = np.asarray(x, dtype=float)
    whole, step = Block(x, None, range(len(x))), size or len(x)
    blocks = (replace(whole.part(i, i + step), captions=captions) for i in range(0, len(x), step))
    screened = screen.Screen(Rows(None, x.shape[1], lambda: blocks, Notes(), may_leave_out=True))
    return of_rows(screened, Request("raise", "pearson")), screened.summaries


def kept(table):
    """The columns and the notes, as a command would have them."""
    model = g03.fit(g03.screened(table), 1)
    return model.variables, model.notes


def heard(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        work()
    assert all(each.filename == __file__ for each in caught)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize("view", ["C", "F", "strided", "weighted"])
@pytest.mark.parametrize("n", [3, 64, 201])
def test_the_column_sums_are_numpys(view, n):
    x = np.where(RNG.random((n, 22)) < 0.1, np.nan, RNG.normal(size=(n, 22)))
    x[0] = 1
    x = np.asfortranarray(x) if view == "F" else x[:, ::2] if view == "strided" else x
    weights = np.arange(1.0, n + 1) % 3 if view == "weighted" else None
    tally = ColumnSums(np.ones(x.shape[1])).add(Block(x, weights, ()))
    x = x if weights is None else x[weights > 0]
    close(tally.count, np.isfinite(x).sum(axis=0), 0)
    close([tally.sums, tally.squares], [np.nansum(x - 1, 0), np.nansum((x - 1) ** 2, 0)], 1e-11)
    close([tally.low, tally.high], [np.nanmin(x, 0), np.nanmax(x, 0)], 0)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (ITEMS.assign(id=np.arange(60) * 7), "identifier: id"),
        (ITEMS.mask(np.eye(60, 6) > 0, -99), "-99 stands far outside"),
        (pd.concat([ITEMS, ITEMS.agg(["mean", "std"])]), "in rows mean, std"),
    ],
)
def test_every_door_warns_in_the_same_words(data, says):
    texts = [heard(lambda door=door: door(data)) for door in DOORS.values()]
    assert all(text == texts[0] for text in texts) and says in texts[0][0]
    with pytest.warns(g03.DataWarning):
        model = g03.fit(data, 1)
    close(model.correlation, data.corr(), 1e-12)
    assert texts[0][0] in model.notes


@pytest.mark.parametrize(
    ("name", "options", "says"),
    [
        ("total_column", {}, "q1, q2, q3, q4, q5, q6, total are linearly dependent"),
        ("pairwise_indefinite", {"missing": "pairwise"}, "pairwise correlations contradict"),
        ("sparse_column", {"missing": "listwise"}, "Most gaps are in q6_other"),
        ("wide_with_gaps", {}, "needs complete rows.*pairwise.*minres"),
        ("wide_with_gaps", {"missing": "listwise"}, "needs complete rows.*pairwise.*minres"),
        ("wide_with_gaps", {"missing": "pairwise"}, "needs complete rows.*pairwise.*minres"),
    ],
)
@pytest.mark.parametrize("door", ["fit", "kmo", "sphericity", "fit_table"])
@pytest.mark.filterwarnings("ignore:Only . of 60 rows")
def test_every_door_refuses_with_the_same_cause(door, name, options, says):
    with pytest.raises(ValueError, match=says):
        DOORS[door](pd.read_csv(FIELD / f"{name}.csv"), **options)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("respondent", np.arange(1001, 1061)),
        ("anything", np.arange(60, 0, -1)),
        ("anything", np.delete(np.arange(64), [3, 20, 21, 50])),
        ("anything", RNG.permutation(60)),
        ("ResponseId", RNG.integers(1e9, 2e9, 60)),
        ("subject_id", np.arange(60) // 3),
        ("Unnamed: 0", RNG.permutation(600)[:60]),
    ],
)
def test_an_identifier_is_certain(name, values):
    variables, notes = kept({name: values, **ITEMS})
    assert variables == list(ITEMS) and f"Left out {name}:" in notes[0]


def test_a_survey_sites_own_columns_are_no_items():
    extra = {"Status": 0, "Progress": 100, "Duration (in seconds)": RNG.integers(60, 900, 60)}
    frame = ITEMS.assign(**extra, LocationLatitude=RNG.normal(50, 1, 60))
    assert kept(frame)[0] == list(ITEMS)


@pytest.mark.parametrize("name", ["income", "school_id"])
def test_a_doubtful_column_is_kept(name):
    values = RNG.integers(1e4, 1e5, 60) if name == "income" else RNG.integers(1, 4, 60)
    with pytest.warns(g03.DataWarning, match=name):
        assert kept({**ITEMS, name: values})[0] == [*ITEMS, name]


FOOTERS = [
    ["mean"],
    ["sum"],
    ["std"],
    ["var", "sum"],
    ["count", "mean", "std", "min", "median", "max"],
    ["min", "max", "mean", "sem"],
]


@pytest.mark.parametrize("footer", FOOTERS, ids="-".join)
@pytest.mark.parametrize("decimals", [2, 9])
@pytest.mark.parametrize(
    ("n", "p", "size"), [(12, 5, None), (60, 40, None), (900, 6, 7), (900, 6, 100)]
)
def test_summary_rows_are_found_by_their_values(footer, decimals, n, p, size, monkeypatch):
    monkeypatch.setattr(screen, "SEEN_WHOLE", 3000)
    x = ratings(n, p, n + p)
    table = np.vstack([x, pd.DataFrame(x).agg(footer).round(decimals)])
    sample, summaries = pruned(table, size, captions=[n, n + 1] if footer[0] == "min" else ())
    assert summaries == list(range(n, len(table))) and sample.n == n
    close(sample.values, np.corrcoef(x.T), 1e-12)


def test_summary_rows_are_found_above_the_data_and_beside_an_identifier():
    x = np.column_stack([np.arange(60), ITEMS])
    top = pd.DataFrame(x).agg(["mean", "std"]).round(3).to_numpy(copy=True)
    table = pd.DataFrame(np.vstack([top, x]), columns=["n", *ITEMS], dtype=object)
    table.iloc[:2, 0] = ["M", "SD"]
    variables, notes = kept(table)
    assert variables == list(ITEMS) and "Left out rows 0, 1: a summary" in notes[1]


def test_a_stray_in_a_used_cell_is_raised():
    table = ITEMS.astype(object)
    table.iloc[4, 2] = "three"
    with pytest.raises(ValueError, match="row 4: expected a number in column 'q3'"):
        kept(table)


@pytest.mark.parametrize("answer", [1, 3, 5])
def test_one_who_gives_the_same_answer_throughout_is_no_summary(answer):
    x = np.vstack([ratings(200, 40), np.full(40, answer)])
    assert pruned(x)[0].n == 201
    assert pruned(np.vstack([x, x.mean(axis=0).round(4)]))[0].n == 201


@pytest.mark.filterwarnings("ignore::g03.DataWarning")
@pytest.mark.parametrize("seed", range(trials(40, 200)))
def test_no_person_is_taken_for_a_summary_with_a_footer_or_without(seed):
    rng = np.random.default_rng(seed)
    n, p = int(rng.choice([20, 60, 600])), int(rng.integers(5, 20))
    z = synthetic_data(p, 1, n=n, seed=seed)
    for x in (np.exp(1.2 * z + 1).round(), np.exp(z).round(1), z > 0.5, ratings(n, p, seed)):
        for rows in (x, x[np.argsort(x.sum(axis=1))], x[np.argsort(-x.sum(axis=1))]):
            assert pruned(rows)[1] == []
            for footer in (rows.sum(axis=0), rows.mean(axis=0).round(3)):
                assert set(pruned(np.vstack([rows, footer]))[1]) <= {n}


@pytest.mark.parametrize("codes", [[-99], [9], [-1], [99, 98], [-9, 999], [55]])
@pytest.mark.parametrize("n", [60, 5000])
def test_a_code_is_named_with_its_column(codes, n):
    x = ratings(n, 5)
    x[30 : 30 + len(codes), 2] = codes
    x[-1, 4] = codes[0]
    texts = " ".join(heard(lambda: g03.Moments(x)))
    assert all(f"{code} stands far outside the other values of x3" in texts for code in codes)
    assert "x3, x5" in texts


@pytest.mark.parametrize("seed", range(40))
def test_ordinary_data_raise_no_doubt(seed):
    rng = np.random.default_rng(seed)
    n, p = int(rng.integers(12, 400)), int(rng.integers(2, 12))
    x = synthetic_data(p, 1, n=n, seed=seed)
    kinds = [ratings(n, p, seed), x.round(1), np.exp(2 * x), np.rint(100 + 15 * x), x > 0]
    kinds += [rng.poisson(np.exp(2.5 + x / 2)), x.argsort(axis=0).argsort(axis=0)]
    assert heard(lambda: [g03.Moments(kind) for kind in kinds]) == []


@pytest.mark.parametrize("decimals", [1, 2, 4])
def test_a_dependence_up_to_rounding_names_its_columns(decimals):
    x = synthetic_data(8, 2, n=300)
    x = np.column_stack([x, x[:, 1] + x[:, 4]]).round(decimals)
    with pytest.warns(g03.DataWarning, match="variables x2, x5, x9 are all but .* means nothing"):
        g03.fit(x, 2)


def test_rows_that_are_left_out_are_named():
    frame = ITEMS.set_axis([f"p{i}" for i in range(60)]).astype(float)
    frame.iloc[[4, 9], 1] = np.nan
    notes = g03.fit(frame, 1, missing="listwise", weights=np.arange(60)).notes
    assert "row p0, with a weight of 0" in notes[0] and "(q2: 2): rows p4, p9" in notes[1]


def test_a_block_that_is_tallied_in_threads_loses_no_row():
    x = np.random.default_rng(0).normal(size=(600_001, 8))
    x[-20, 3], x[5, 2] = np.nan, -99
    tally = ColumnSums(np.zeros(8)).add(Block(x, None, ()))
    np.testing.assert_array_equal(tally.count, np.sum(~np.isnan(x), axis=0))
    np.testing.assert_allclose([tally.sums, tally.squares], np.nansum([x, x**2], axis=1), 1e-9)
    np.testing.assert_array_equal([tally.low, tally.high], [np.nanmin(x, 0), np.nanmax(x, 0)])


@pytest.mark.parametrize("footer", [["sum"], ["mean"], ["mean", "std"]], ids="-".join)
@pytest.mark.parametrize(("n", "p"), [(15, 4), (40, 5), (100, 8)])
def test_a_footer_that_is_rounded_as_the_measurements_are_is_found(footer, n, p):
    x = (50 + 10 * synthetic_data(p, 1, n=n)).round(1)
    table = np.vstack([x, pd.DataFrame(x).agg(footer).round(1)])
    assert pruned(table)[1] == list(range(n, len(table)))


def test_the_tail_of_sorted_data_is_seldom_doubted():
    samples = [np.exp(synthetic_data(8, 1, n=200, seed=seed)) for seed in range(40)]
    assert len(heard(lambda: [g03.Moments(x[np.argsort(x.sum(axis=1))]) for x in samples])) <= 4


def test_a_record_that_looks_like_the_items_is_warned_of_among_others():
    records = {
        "Status": 0,
        "Duration (in seconds)": 200 + 7 * ITEMS.q1,
        "Progress": ITEMS.q2[::-1].values,
    }
    with pytest.warns(g03.DataWarning, match="own record: Progress"):
        assert kept(ITEMS.assign(**records))[0] == [*ITEMS, "Progress"]


@pytest.mark.parametrize("place", [55, 59])
def test_a_person_called_max_is_kept(place):
    table = ITEMS.copy()
    table.loc[place] = 5
    table.insert(0, "who", ["Max" if i == place else f"p{i}" for i in range(60)])
    moments = []
    assert len(heard(lambda: moments.append(g03.Moments(g03.screened(table))))) == (place == 59)
    assert moments[0].n_obs == 60
