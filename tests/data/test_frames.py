"""One table in every library's form gives one result."""

import collections
import decimal
import subprocess
import sys

import dask.array
import dask.dataframe
import joblib
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import DATA, close, synthetic_data

import g03

ITEMS = pd.read_csv(DATA / "field" / "items.csv")
GAPPED = ITEMS.mask(np.eye(60, 6) > 0)
X, WORDS = GAPPED.to_numpy(), ["never", "rarely", "sometimes", "often", "always"]
MODEL = g03.fit(ITEMS, 1)
NULLS = {name: [None if np.isnan(v) else int(v) for v in GAPPED[name]] for name in GAPPED}
WORDED = {name: [v and WORDS[v - 1] for v in values] for name, values in NULLS.items()}
WEIGHTS = np.arange(60) % 3 + 1.0


def unknown_chunks(x, columns=-1):
    """Filtering hides the sizes, and leaves the last block empty."""
    padded = dask.array.from_array(np.vstack([x, np.full((20, 6), 77)]), chunks=(20, columns))
    return padded[padded[:, 0] != 77]


FORMS = {
    "objects": lambda: pd.DataFrame(NULLS, dtype=object),
    "decimals": lambda: pd.DataFrame(NULLS, dtype=object).map(lambda v: v and decimal.Decimal(v)),
    "sparse": lambda: GAPPED.astype(pd.SparseDtype(float)),
    "nullable": lambda: GAPPED.astype("Int8"),
    "arrow-backed": lambda: GAPPED.convert_dtypes(dtype_backend="pyarrow"),
    "categories": lambda: GAPPED.astype(pd.CategoricalDtype([1, 2, 3, 4, 5], ordered=True)),
    "words": lambda: pd.DataFrame(WORDED, dtype=pd.CategoricalDtype(WORDS, ordered=True)),
    "polars": lambda: pl.DataFrame(NULLS),
    "polars-lazy": lambda: pl.LazyFrame(NULLS),
    "polars-enum": lambda: pl.DataFrame(WORDED, schema=dict.fromkeys(WORDED, pl.Enum(WORDS))),
    "arrow": lambda: pa.table(NULLS),
    "arrow-batch": lambda: pa.RecordBatch.from_pydict(NULLS),
    "arrow-dictionary": lambda: pa.Table.from_pandas(FORMS["words"]()),
    "mapping": lambda: NULLS,
    "records": lambda: GAPPED.to_dict("records"),
    "structured": lambda: GAPPED.to_records(index=False),
    "masked rows": lambda: list(np.ma.array(np.nan_to_num(X, nan=-5), mask=np.isnan(X))),
    "dask frame": lambda: dask.dataframe.from_pandas(GAPPED, npartitions=7),
    "dask, empty": lambda: (frame := dask.dataframe.from_pandas(
        pd.concat([GAPPED, ITEMS * 0], ignore_index=True), npartitions=7
    ))[frame.q1 != 0],
    "dask, unknown": lambda: unknown_chunks(X),
    "dask, unknown and split": lambda: unknown_chunks(X, 4),
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_fit_moments_and_scores(form):
    data = FORMS[form]()
    close(g03.fit(data, 1, missing="listwise").correlation, GAPPED.dropna().corr(), 1e-13)
    close(g03.Moments(data, missing="pairwise").corr, GAPPED.corr(), 1e-13)
    expected = ((GAPPED - ITEMS.mean()) / ITEMS.std()).to_numpy() @ MODEL.score_coefficients()
    close(MODEL.scores(data), expected, 1e-13)
    with pytest.raises(ValueError, match="missing values"):
        g03.fit(data, 1)


@pytest.mark.parametrize("kind", [iter, collections.deque])
def test_columns_need_not_be_lists(kind):
    close(g03.Moments({q: kind(list(ITEMS[q]) * 20) for q in ITEMS}).corr, ITEMS.corr(), 1e-13)


def test_counting_words_is_noted():
    assert "never, rarely" in g03.fit(FORMS["words"](), 1, missing="listwise").notes[0]


@pytest.mark.parametrize(
    "convert",
    [
        pd.DataFrame,
        pl.from_pandas,
        lambda frame: pl.from_pandas(frame).lazy(),
        pa.Table.from_pandas,
        lambda frame: dask.dataframe.from_pandas(frame, npartitions=2),
    ],
)
@pytest.mark.parametrize(
    "column",
    ["text", "3", pd.Timestamp("2020-01-01"), pd.Timedelta(1), pd.Categorical([1, 2] * 30)],
)
def test_text_and_dates_are_refused_by_name_unless_unused(convert, column):
    data = convert(ITEMS.assign(extra=column))
    if not (isinstance(column, pd.Categorical) and isinstance(data, pl.DataFrame | pl.LazyFrame)):
        with pytest.raises(ValueError, match="not numbers: extra"):
            g03.fit(data, 1)
    close(MODEL.scores(data), MODEL.scores(ITEMS), 1e-13)


def test_a_series_is_aligned_by_its_index():
    expected, backwards = (
        np.corrcoef(np.repeat(ITEMS.values, np.int64(WEIGHTS), 0).T),
        slice(None, None, -1),
    )
    close(g03.fit(ITEMS, 1, weights=pd.Series(WEIGHTS)[backwards]).correlation, expected, 1e-13)
    close(g03.Moments(ITEMS[backwards], pd.Series(WEIGHTS)).corr, expected, 1e-13)
    model = g03.fit(cov=ITEMS.cov()[backwards], n_obs=60, n_factors=1)
    close(model.scores(ITEMS, mean=ITEMS.mean()[backwards]), MODEL.scores(ITEMS), 1e-9)


def test_dask_takes_weights_beside_unknown_chunks_and_as_a_series():
    expected = g03.Moments(ITEMS, WEIGHTS).corr
    close(g03.Moments(unknown_chunks(ITEMS.values), WEIGHTS).corr, expected, 1e-13)
    frame = dask.dataframe.from_pandas(ITEMS.assign(w=WEIGHTS), npartitions=3)
    close(g03.Moments(frame[list(ITEMS)], frame.w).corr, expected, 1e-13)


TWICE = ITEMS.set_axis(["a", "a", "b", "c", "d", "e"], axis=1)


@pytest.mark.parametrize(
    ("work", "says"),
    [
        (lambda: g03.fit(ITEMS, 1, weights=pd.Series(WEIGHTS, range(1, 61))), "index.*lacks 0"),
        (lambda: g03.fit(ITEMS, 1, weights=pd.Series(WEIGHTS, [0] * 60)), "duplicate labels"),
        (lambda: MODEL.scores(ITEMS, mean=ITEMS.mean()[1:]), "lacks q1"),
        (lambda: MODEL.scores(ITEMS, mean=[1, 2]), "each of 6 variables"),
        (lambda: MODEL.scores(ITEMS.iloc[0, 1:]), "lacks the model's columns q1"),
        (lambda: MODEL.scores({"q1": 1, "q2": 2}), "lacks the model's columns q3"),
        (lambda: MODEL.scores(pd.concat([ITEMS, ITEMS.q2], axis=1)), "duplicate columns called q2"),
        (lambda: g03.fit(TWICE, 1).scores(TWICE.iloc[:, ::-1]), "duplicate column names"),
        (lambda: g03.fit(TWICE, 1, weights="a"), "duplicate columns called a"),
        (lambda: g03.fit([{"a": 1, "b": 2}, {"a": 3}], 1), "row 1 of data lacks the column b"),
        (lambda: g03.fit([[1, 2, 3], [1, 2]], 1), "row 1 of data has 2 values"),
        (lambda: g03.fit({"a": [1, 2], "b": [1]}, 1), "different lengths"),
        (lambda: MODEL.scores(g03.Moments(ITEMS)), "rows themselves"),
    ],
)
def test_what_cannot_be_matched_is_refused_with_its_cause(work, says):
    with pytest.raises(ValueError, match=says):
        work()


def test_duplicate_names_in_the_same_order_are_taken_by_position():
    close(g03.fit(TWICE, 1).scores(TWICE), MODEL.scores(ITEMS), 1e-13)


@pytest.mark.parametrize(
    "convert", [pd.Series, dict, list, np.array, lambda r: pl.Series(r.values)]
)
def test_one_row_has_one_score(convert):
    close(MODEL.scores(convert(ITEMS.iloc[3])), MODEL.scores(ITEMS)[3:4], 1e-14)


def test_no_rows_have_no_scores():
    assert MODEL.scores(ITEMS[:0]).shape == (0, 1)


def test_no_frame_library_is_imported_for_an_array():
    code = (
        "import sys, numpy, g03; g03.fit(numpy.random.default_rng(0).normal(size=(50, 4)), 1);"
        "assert not {'pandas', 'polars', 'pyarrow', 'dask'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("missing", ["listwise", "pairwise"])
def test_moments_that_are_mapped_read_only_still_work(missing, tmp_path):
    x = synthetic_data(40, 2, n=90)
    joblib.dump(g03.Moments(x[:50], missing=missing), tmp_path / "moments")
    for use in (lambda m: m.update(x[50:]), lambda m: g03.Moments(x[50:], missing=missing) + m):
        close(use(joblib.load(tmp_path / "moments", "r")).cov, np.cov(x.T), 1e-12)
    close(g03.fit(joblib.load(tmp_path / "moments", "r"), 1).mean, x[:50].mean(axis=0), 1e-13)


def test_columns_that_are_mappings_are_aligned_by_their_keys():
    columns = ITEMS.to_dict()
    columns["q2"] = dict(reversed(columns["q2"].items()))
    close(g03.fit(columns, 1).correlation, ITEMS.corr(), 1e-13)
    close(MODEL.scores(columns), MODEL.scores(ITEMS), 1e-13)
    with pytest.warns(g03.DataWarning, match="If they are rows"):
        g03.Moments(ITEMS.to_dict("index"))


def test_an_arrow_tables_index_names_its_rows():
    table = pa.Table.from_pandas(GAPPED.set_axis(np.arange(60) ** 2))
    model = g03.fit(table, 1, missing="listwise")
    assert model.variables == list(ITEMS) and "rows 0, 1, 4, 9, 16, 25" in model.notes[0]
    close(MODEL.scores(pa.Table.from_pandas(ITEMS.set_index("q1"))), MODEL.scores(ITEMS), 1e-13)
    assert g03.sklearn.FactorAnalysis(1, missing="listwise").fit(table).n_features_in_ == 6


@pytest.mark.parametrize("partitions", [0, 1, 4])
def test_dask_weights_in_another_order_are_aligned(partitions):
    weights = dask.dataframe.from_pandas(pd.Series(WEIGHTS)[::-1], npartitions=3, sort=False)
    data = dask.dataframe.from_pandas(ITEMS, npartitions=partitions) if partitions else ITEMS
    expected = np.corrcoef(np.repeat(ITEMS.values, np.int64(WEIGHTS), 0).T)
    close(g03.Moments(data, weights).corr, expected, 1e-13)


def test_many_reordered_columns_are_matched_with_few_comparisons():
    class Name(str):
        comparisons = 0
        __hash__ = str.__hash__

        def __eq__(self, other):
            Name.comparisons += 1
            return str.__eq__(self, other)

    x = synthetic_data(400, 1, n=20)
    columns = {Name(f"v{j}"): x[:, j] for j in range(400)}
    model, Name.comparisons = g03.fit(columns, 1), 0
    close(model.scores(dict(reversed(columns.items()))), model.scores(x), 1e-12)
    assert Name.comparisons < 20 * 400


def test_classify_and_fit_many_go_by_labels():
    model, order = g03.fit(ITEMS, 2, rotation="varimax"), [3, 0, 5, 1, 4, 2]
    corr, loadings = ITEMS.corr(), pd.DataFrame(model.loadings, list(ITEMS))
    groups = g03.classify(corr.iloc[::-1], 60, loadings.iloc[order])
    assert groups.variables == list(ITEMS)
    assert groups.factor.tolist() == np.abs(model.loadings).argmax(axis=1).tolist()
    with pytest.raises(ValueError, match="lacks q1"):
        g03.classify(corr, 60, loadings.rename({"q1": "other"}))
    numbered = corr.set_axis(range(1, 7)).set_axis(range(1, 7), axis=1)
    by_position = g03.classify(numbered, 60, pd.DataFrame(model.loadings))
    assert by_position.factor.tolist() == groups.factor.tolist()
    fits = g03.fit_many([corr, corr.iloc[order, order], corr.iloc[order]], 1)
    assert fits.variables == list(ITEMS)
    close(fits.uniquenesses, [MODEL.uniquenesses] * 3, 1e-7)


def test_pairwise_moments_have_pairwise_covariances():
    close(g03.Moments(GAPPED, missing="pairwise").cov, GAPPED.cov(), 1e-13)


@pytest.mark.parametrize(("made", "asked"), [("listwise", "pairwise"), ("pairwise", "listwise")])
def test_moments_cannot_treat_their_gaps_in_another_way(made, asked):
    with pytest.raises(ValueError, match=f"Gather them with missing='{asked}'"):
        g03.fit(g03.Moments(GAPPED, missing=made), 1, missing=asked)
    assert g03.fit(g03.Moments(ITEMS, missing=made), 1, missing=asked).n_obs == 60


def test_no_escape_in_a_name_or_a_label_reaches_a_message():
    red = "\x1b[31m"
    frame = ITEMS.mask(np.eye(60, 6) > 0, -99).add_prefix(red).rename(lambda i: f"{red}{i}")
    with pytest.warns(g03.DataWarning) as caught:
        model = g03.fit(frame.mask(np.eye(60, 6, -9) > 0), 1, missing="listwise")
    with pytest.raises(ValueError) as error:
        g03.fit(frame.astype(str), 1)
    for text in (*model.notes, str(caught[0].message), str(error.value)):
        assert "\x1b" not in text and "x1b[31m" in text


def test_a_results_repr_is_a_few_lines():
    x = np.clip(np.rint(synthetic_data(40, 2, n=400)), -1, 1)
    model = g03.fit(x, 2)
    results = [model, g03.Moments(x), g03.glb(model.correlation), g03.bootstrap(model, x, 9)]
    results += [
        g03.classify(model.correlation, 400, model.loadings),
        g03.fit_many([np.cov(x.T)], 2),
    ]
    results += [f(x) for f in (g03.kmo, g03.map_test, g03.parallel_analysis, g03.polychoric)]
    for result in results:
        assert (
            repr(result).startswith(f"<g03.{type(result).__name__}: ") and len(repr(result)) < 400
        )


def test_dask_weights_stay_with_their_file_after_a_filter(tmp_path):
    table = ITEMS.assign(w=WEIGHTS)
    for i in range(3):
        table[20 * i : 20 * i + 20].to_csv(tmp_path / f"{i}.csv", index=False)
    frame, kept = dask.dataframe.read_csv(tmp_path / "*.csv"), table[table.q1 > 1]
    expected = np.corrcoef(np.repeat(kept[list(ITEMS)].values, np.int64(kept.w), 0).T)
    close(g03.Moments(frame[frame.q1 > 1][list(ITEMS)], frame.w).corr, expected, 1e-13)


def test_a_screened_table_keeps_its_notes_and_its_weights_in_any_number_of_batches(monkeypatch):
    monkeypatch.setattr("g03._data.table._BATCH_CELLS", 1)
    long = pd.concat([ITEMS] * 3, ignore_index=True)
    data, weights = g03.screened(long.assign(id=range(180))), np.tile(WEIGHTS, 3)
    close(g03.Moments(data, weights).corr, g03.Moments(ITEMS, WEIGHTS).corr, 1e-13)
    assert data.notes == ["Left out id: an identifier."]
    with pytest.warns(g03.DataWarning, match="square and symmetric"):
        g03.Moments(g03.screened(ITEMS.corr()))
