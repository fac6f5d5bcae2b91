"""A model as a dict, and scores from a model that does not know all of the data's scale."""

import json

import numpy as np
import pandas as pd
import pytest
from commands import FIELD, ITEMS, command, scores_of
from support import DATA, close

import g03
from g03._analysis.model import store

GAPPED = ITEMS.mask(np.eye(60, 6) > 0)
WORDS = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
WORDED = pd.read_csv(FIELD / "likert_words.csv").iloc[:, 1:]
TARGET = [[np.nan, 0], [np.nan, 0], [np.nan, np.nan], [0, np.nan], [0, np.nan], [np.nan, np.nan]]
FITS = {
    "oblimin": lambda: g03.fit(ITEMS, 2, rotation="oblimin"),
    "target": lambda: g03.fit(ITEMS, 2, rotation="target", target=TARGET),
    "gls": lambda: g03.fit(ITEMS, 2, "gls", "promax"),
    "minres": lambda: g03.fit(ITEMS.to_numpy(), 1, "minres"),
    "fiml": lambda: g03.fit(GAPPED, 1, missing="fiml"),
    "polychoric": lambda: g03.fit(ITEMS, 1, correlation="polychoric"),
    "matrix": lambda: g03.fit(cov=ITEMS.cov(), n_obs=60, n_factors=1),
    "wide": lambda: g03.fit(ITEMS[:6], 1),
}


def through_json(model):
    return g03.Model.from_dict(json.loads(json.dumps(model.to_dict(), allow_nan=False)))


@pytest.mark.filterwarnings("ignore:. of 5 replicates")
@pytest.mark.parametrize("has_matrix", [True, False])
@pytest.mark.parametrize("kind", FITS)
def test_a_stored_model_scores_and_reports_as_it_did(kind, has_matrix, monkeypatch):
    monkeypatch.setattr(store, "_LARGEST_STORED_ORDER", 6 if has_matrix else 5)
    model = FITS[kind]()
    loaded = through_json(model)
    for method in ("regression", "bartlett"):
        np.testing.assert_allclose(
            loaded.scores(GAPPED, method), model.scores(GAPPED, method), 1e-10
        )
    assert loaded.summary(se=True) == model.summary(se=True)
    assert loaded.labels == model.labels and loaded.to_dict().keys() == model.to_dict().keys()
    if has_matrix and kind not in ("wide", "matrix"):
        data = GAPPED if kind == "fiml" else ITEMS
        ours, theirs = (g03.bootstrap(each, data, 5).replicates for each in (loaded, model))
        close(ours, theirs, 1e-6)


def test_what_the_command_printed_scores_words_as_the_command_did(tmp_path):
    path, options = FIELD / "likert_words.csv", ["--levels", ",".join(WORDS)]
    model = g03.Model.from_dict(json.loads(command("fit", path, "-k", 1, *options).out))
    expected = [[float(row[-1])] for row in scores_of(path, tmp_path, *options)[1:]]
    close(model.scores(pd.read_csv(path)), expected, 1e-8)
    close(model.scores(ITEMS), expected, 1e-8)


def test_names_that_json_cannot_hold_still_match():
    frame = ITEMS.set_axis(pd.date_range("2024-01-01", periods=6), axis=1)
    model = g03.fit(frame, 1)
    close(through_json(model).scores(frame.iloc[:, ::-1]), model.scores(frame), 1e-12)


@pytest.mark.parametrize("kind", ["oblimin", "minres", "heywood"])
@pytest.mark.parametrize("release", ["e0e3396", "571bf53"])
def test_an_older_dict_loads_as_far_as_its_keys_go(release, kind):
    old = json.loads((DATA / "released" / f"dicts-{release}.json").read_text())[kind]
    model = g03.Model.from_dict(old["dict"])
    for key, value in old["dict"].items():
        new = model.to_dict()[key]
        if np.asarray(value).dtype.kind in "fO" and value is not None:
            np.testing.assert_allclose(
                np.array(new, float), np.array(value, float), 0, 1e-10, err_msg=key
            )
        else:
            assert new == value, key
    scores = model.scores(ITEMS[:3], "bartlett", mean=ITEMS.mean(), std=ITEMS.std())
    close(scores, old["bartlett"], 1e-9)
    assert "60 observations" in model.summary()
    if kind == "minres":
        with pytest.warns(g03.DataWarning, match="stored without its matrix"):
            model.scores(ITEMS, mean=0, std=1)
    with pytest.warns(g03.DataWarning, match="stored without its means"):
        model.scores(ITEMS, "bartlett")


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"format": 4}, "later one"),
        ({"uniquenesses": [0.5]}, "uniquenesses should have the shape"),
        ({"unrotated_loadings": None}, "unrotated_loadings is lacking"),
        ({"method": "pca?"}, "method must be"),
        ({"mean": "abc"}, "damaged"),
        ({"mean": [None] * 6}, "mean is lacking"),
        ({"std": [0] * 6}, "not positive"),
        ({"n_obs": None}, "n_obs must be"),
    ],
)
def test_a_damaged_dict_is_refused_with_its_cause(change, says):
    with pytest.raises(ValueError, match=says):
        g03.Model.from_dict(g03.fit(ITEMS, 1).to_dict() | change)
    with pytest.raises(ValueError, match="lacks the key 'variables'"):
        g03.Model.from_dict({})


def test_the_scale_is_given_or_its_assumption_is_warned_of():
    data = 100 + 15 * ITEMS / ITEMS.std()
    model, expected = g03.fit(cov=data.corr(), n_obs=60, n_factors=1), g03.fit(data, 1).scores(data)
    close(model.scores(data, mean=data.mean(), std=data.std()[::-1]), expected, 1e-7)
    close(model.scores(data, std=15), expected, 1e-7)
    with pytest.warns(g03.DataWarning, match="knows no deviations.*Give std="):
        close(model.scores((data - data.mean())[:3] / 15, mean=0), expected[:3], 1e-7)
    with pytest.raises(ValueError, match="not positive"):
        model.scores(data, mean=0, std=0)


def in_own_order(frame):
    """With only the categories that each column holds, as a reader of chunks would give them."""
    kinds = {
        name: pd.CategoricalDtype([w for w in WORDS if w in set(frame[name])], True)
        for name in frame
    }
    return frame.astype(kinds)


def test_words_count_as_they_did_in_the_fit():
    import dask.dataframe
    from dask import delayed

    model, expected = g03.fit(in_own_order(WORDED), 1), g03.fit(ITEMS, 1).scores(ITEMS)
    parts = [in_own_order(WORDED[i : i + 3]) for i in range(0, 60, 3)]
    close(np.vstack([through_json(model).scores(part) for part in parts]), expected, 1e-12)
    close(model.scores(WORDED), expected, 1e-12)
    renamed = in_own_order(WORDED).apply(lambda q: q.cat.rename_categories(list("abcde")))
    with pytest.warns(g03.DataWarning, match="matched by order"):
        close(model.scores(renamed), expected, 1e-12)
    collection = dask.dataframe.from_delayed(list(map(delayed, parts)), verify_meta=False)
    close(model.scores(collection), expected, 1e-12)
    with pytest.raises(ValueError, match=r"'Perhaps' in q1 is none of the levels"):
        model.scores(WORDED.assign(q1="Perhaps"))

    moments = g03.Moments(in_own_order(WORDED))
    for part in parts:
        moments.update(part)
    close(moments.corr, ITEMS.corr(), 1e-12)
    close(g03.fit(moments, 1).scores(parts[0]), g03.fit(moments, 1).scores(ITEMS[:3]), 1e-12)
    for merging in (lambda: g03.Moments(parts[0]) + moments, lambda: g03.fit(collection, 1)):
        with pytest.raises(ValueError, match=r"same (ordered )?categories"):
            merging()


@pytest.mark.parametrize("words", [["None", "Mild", "Some", "Much", "All"], list("40123")])
def test_a_category_that_the_fit_never_met_is_no_gap_and_no_number(words):
    def categories(frame, known):
        return frame.map(lambda v: words[v - 1]).astype(pd.CategoricalDtype(known, ordered=True))

    first, later = categories(ITEMS.clip(lower=2), words[1:]), categories(ITEMS, words)
    for use in (g03.fit(first, 1).scores, g03.Moments(first, missing="listwise").update):
        with pytest.raises(ValueError, match=f"'{words[0]}' in q1 is none of the levels"):
            use(later)


def test_numbers_are_recoded_by_levels_only_when_screened():
    model = g03.fit(g03.screened(ITEMS, levels=[5, 4, 3, 2, 1]), 1)
    expected = g03.fit(6 - ITEMS, 1).scores(6 - ITEMS)
    close(model.scores(g03.screened(ITEMS)), expected, 1e-12)
    for data in (6 - ITEMS, 6 - ITEMS.to_numpy()):
        with pytest.warns(g03.DataWarning, match="taken as they are"):
            close(model.scores(data), expected, 1e-12)
