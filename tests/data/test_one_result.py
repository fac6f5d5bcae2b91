"""A random table has the same items, rows, estimates and notes in every format and frame."""

import re
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from commands import WRITERS, command, saved
from support import close, synthetic_data, trials

import g03

WORDS = ["never", "rarely", "at times", "often", "always"]
FRAMES = {"pandas": pd.DataFrame, "polars": pl.from_pandas, "arrow": pa.Table.from_pandas}


def random_table(seed):
    """The table, and the items that it holds as plain numbers."""
    rng = np.random.default_rng(seed)
    n, p = int(rng.choice([40, 150, 700])), int(rng.integers(4, 8))
    x = synthetic_data(p, 1, n=n, seed=seed)
    x = np.clip(np.rint(3 + 1.2 * x), 1, 5) if rng.random() < 0.7 else (50 + 10 * x).round(2)
    is_rating = x.max() <= 5
    x[rng.random(x.shape) < 0.01] = np.nan
    items, columns = pd.DataFrame(x).add_prefix("q"), []
    for name, values in items.items():
        coded = values.mask(values.isna() & (rng.random(n) < 0.5), -99)
        forms = [coded, coded.map(lambda v: "" if np.isnan(v) else f"{v:g}")]
        if is_rating:
            forms.append(values.map(lambda v: "" if np.isnan(v) else WORDS[int(v) - 1]))
        columns.append((name, forms[rng.integers(len(forms))]))
    extras = {
        "who": [f"p{i}" for i in range(n)],
        "id": 1000 + 3 * np.arange(n),
        "line": np.arange(n),
        "sex": rng.choice(["f", "m", ""], n),
        "again": rng.choice(["Yes", "No", "Maybe"], n),
        "consent": rng.choice(["yes", "no"], n),
        "agreed": ["yes"] * n,
        "unasked": np.full(n, np.nan),
        "nothing": [""] * n,
        "remark": [""] * (n - 3) + ["fine, thanks", "", 'a "b"'],
    }
    for name, values in extras.items():
        if rng.random() < 0.4:
            columns.insert(rng.integers(len(columns) + 1), (name, values))
    return pd.DataFrame(dict(columns)), items


def seen(note, first):
    """What the note says was seen, with its rows counted from 0 and without its advice."""

    def from_zero(match):
        return "rows " + re.sub(r"\d+", lambda number: str(int(number[0]) - first), match[1])

    text = re.split(r" --columns says| With --columns| To analyse them", note)[0]
    return re.sub(r"(?:line|row)s? (\d+(?:, \d+)*)", from_zero, text)


@pytest.mark.parametrize("seed", range(trials(12, 80)))
def test_one_table_gives_one_result(seed, tmp_path):
    table, items = random_table(seed)
    expected, notes = g03.fit(items.dropna().to_numpy(), 1), {}
    options = "-k", 1, "--na", "-99", "--levels", ",".join(WORDS), "--missing", "listwise"
    for form in WRITERS:
        result = command("fit", saved(table, form, tmp_path), *options)
        assert (result["variables"], result["n_obs"]) == (list(items), expected.n_obs), form
        close(result["loadings"], expected.loadings, 1e-9)
        notes[form] = [seen(note, 2 if form in ("csv", "xlsx") else 1) for note in result["notes"]]
    for form, convert in FRAMES.items():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", g03.DataWarning)  # each is a note too
            data = g03.screened(convert(table), na=[-99], levels=WORDS)
            model = g03.fit(data, 1, missing="listwise")
        assert (model.variables, model.n_obs) == (list(items), expected.n_obs), form
        close(model.loadings, expected.loadings, 1e-9)
        close(model.scores(data), expected.scores(items.to_numpy()), 1e-9)
        notes[form] = [seen(note, 0) for note in model.notes]
    assert notes == dict.fromkeys(notes, notes["csv"])
    for name in table.columns.difference(items.columns):
        assert re.search(rf"\b{name}\b", " ".join(notes["csv"])), name


def test_a_note_is_worded_for_each_caller(tmp_path):
    table = random_table(0)[1].fillna(-99)
    with pytest.warns(g03.DataWarning) as caught:
        note = g03.fit(table, 1).notes[0]
    assert type(note) is str and note == str(caught[0].message)
    said = command("fit", saved(table, "csv", tmp_path), "-k", 1)["notes"][0]
    assert note.removesuffix("make it NaN.") + "give --na -99." == said


def test_a_name_that_looks_like_an_option_is_left_as_it_is(tmp_path):
    table = random_table(0)[1].rename(columns={"q1": "method='x' {}"})
    table.iloc[0, 1] = np.nan
    assert "method='x' {}: " in command("glb", saved(table, "csv", tmp_path)).err
