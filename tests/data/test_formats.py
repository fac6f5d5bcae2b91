"""The files of SPSS, Stata and Arrow, and what every format shares."""

import datetime
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
from commands import ITEMS, WRITERS, alpha, command, glb, saved, scores_of
from support import close

import g03
from g03._data import table

every_format = pytest.mark.parametrize("form", WRITERS)
LONG = pd.concat([ITEMS] * 10, ignore_index=True)
ALPHA = alpha(ITEMS)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "no extension"


@pytest.mark.parametrize(
    "write",
    [
        pyreadstat.write_sav,
        lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
        pyreadstat.write_dta,
        lambda frame, path: frame.to_stata(path, version=114, write_index=False),
        pd.DataFrame.to_parquet,
    ],
)
def test_numbers_are_streamed_and_text_and_dates_are_named(write, path, tmp_path, monkeypatch):
    monkeypatch.setattr(table, "_BATCH_CELLS", 300)
    people = [f"p{i}" for i in range(len(LONG))]
    seen = np.datetime64("2024-01-02T10:00", "ns")  # an old pyreadstat writes other units as text
    write(LONG.assign(seen=seen, who=people), str(path))
    assert glb(path)["notes"] == ["Left out as text or labels: seen, who."]
    keys, scores = zip(*scores_of(path, tmp_path)[1:], strict=True)
    assert list(keys) == people
    close(np.array(scores, float), g03.fit(LONG, 1).scores(LONG)[:, 0], 1e-8)


@every_format
def test_a_stray_word_is_refused_at_its_row(form, tmp_path):
    words = ["low", "High", "refused", "odd"] + ["low"] * 56
    path = saved(ITEMS.assign(d=words), form, tmp_path)
    err = glb(path, "--na", "refused", "--levels", "low,high").err
    assert ("line 5" if form in ("csv", "xlsx") else "row 4") in err and "'odd'" in err


@every_format
def test_a_code_is_what_is_written_and_never_a_level_or_a_weight(form, tmp_path):
    words, weights = np.where(ITEMS.q1 > 2, "high", "low"), np.arange(60) % 3 + 1
    path = saved(ITEMS.assign(q1=words, w=weights), form, tmp_path)
    options = "--na", "1", "--levels", "low,high", "--weights", "w", "--missing", "listwise"
    rows = ITEMS.assign(q1=1.0 + (ITEMS.q1 > 2)).loc[ITEMS.index.repeat(weights)]
    close(glb(path, *options)["alpha"], alpha(rows[(rows.iloc[:, 1:] != 1).all(axis=1)]), 1e-12)


@every_format
def test_levels_may_be_numbers_in_another_order(form, tmp_path):
    result = glb(saved(ITEMS, form, tmp_path), "--levels", "2,1,3,4,5")
    close(result["alpha"], alpha(ITEMS.replace({1: 2, 2: 1})), 1e-12)


@every_format
def test_a_column_is_followed_past_the_first_rows(form, tmp_path):
    late = LONG.assign(late=LONG.q1[::-1].to_numpy() * np.where(LONG.index < 500, np.nan, 1))
    truths = {
        "a": np.where(LONG.q1 > 2, "TRUE", "FALSE"),
        "b": np.where(LONG.q2 > 2, "TRUE", "FALSE"),
    }
    truths |= {"c": np.where(LONG.index < 550, "TRUE", "FALSE"), "d": "TRUE"}
    result = glb(saved(late.assign(**truths, none=np.nan), form, tmp_path), "--missing", "listwise")
    assert (result["variables"], result["n_obs"]) == ([*ITEMS, "late", "a", "b", "c"], 100)
    assert "empty: none." in result.notes and "flags: d." in result.notes


@every_format
def test_rows_are_chosen_by_the_numbers_that_a_user_sees(form, tmp_path):
    first = 2 if form in ("csv", "xlsx") else 1
    path = saved(LONG, form, tmp_path)
    result = glb(path, "--rows", f"{first + 520}-{first + 559}")
    assert (result["variables"], result["n_obs"]) == (list(ITEMS), 40)
    close(result["alpha"], alpha(LONG[520:560]), 1e-12)
    assert len(scores_of(path, tmp_path, "--rows", f"{first + 500}-")) == 101
    assert glb(path, "--rows", "900-950").status == 2


@every_format
@pytest.mark.parametrize("totals", [ITEMS.sum(), ITEMS.sum() + 17])
def test_a_row_of_totals_is_left_out_even_if_it_is_stale(form, totals, tmp_path):
    frame = pd.concat([ITEMS, totals.to_frame().T], ignore_index=True)
    frame.insert(0, "who", [*(f"p{i}" for i in range(60)), "Total"])
    result = glb(saved(frame, form, tmp_path))
    assert (result.err, result["n_obs"]) == ("", 60) and "a summary" in result.notes


@every_format
def test_a_person_called_mean_is_kept_and_warned_of(form, tmp_path):
    frame = ITEMS.copy()
    frame.insert(0, "who", [*(f"p{i}" for i in range(59)), "Mean"])
    result = glb(saved(frame, form, tmp_path))
    assert result["n_obs"] == 60 and "--rows" in result.err


@every_format
@pytest.mark.parametrize("style", ["({})", "{}-"])
def test_an_accountants_negatives_are_read_and_noted(form, style, tmp_path):
    cells = (ITEMS - 2.5).map(lambda v: style.format(-v) if v < 0 else str(v))
    result = glb(saved(cells, form, tmp_path))
    close(result["alpha"], ALPHA, 1e-12)
    assert "as its sign in q1" in result.notes


@every_format
def test_text_with_decimal_commas_beside_stored_numbers(form, tmp_path):
    frame = ITEMS.assign(q1=(ITEMS.q1 + 0.5).map(lambda v: str(v).replace(".", ",")))
    close(glb(saved(frame, form, tmp_path))["alpha"], ALPHA, 1e-12)


@every_format
def test_thousands_are_read_only_among_large_numbers_and_noted(form, tmp_path):
    frame = (ITEMS + 0.5).assign(q1=(ITEMS.q1 * 700).map("{:,}".format))
    result = glb(saved(frame, form, tmp_path))
    close(result["alpha"], alpha(ITEMS.assign(q1=ITEMS.q1 * 700)), 1e-12)
    assert "',' as separating thousands in q1. --decimal" in result.notes
    frame["q1"] = ["4,923", "5"] * 30
    assert "Give --decimal" in glb(saved(frame, form, tmp_path)).err


@every_format
def test_a_stored_matrix_is_not_read_as_people_unless_the_user_says_so(form, tmp_path):
    path = saved(ITEMS.corr().reset_index(names="name"), form, tmp_path)
    assert (glb(path)["variables"], glb(path)["n_obs"]) == (list(ITEMS), None)
    close(glb(path, "--matrix")["alpha"], alpha(ITEMS / ITEMS.std()), 1e-12)
    assert glb(path, "--observations")["n_obs"] == 6
    assert glb(path, "--observations", "--matrix").status == 2
    assert glb(saved(ITEMS, form, tmp_path), "--matrix").status == 2


def test_spss_missing_values_are_honoured_on_dates_too(path):
    day = datetime.date(2024, 1, 2)
    ranges = {"q1": [5], "q2": [{"lo": 1, "hi": 2}], "day": [{"lo": 0, "hi": 86400}]}
    pyreadstat.write_sav(ITEMS.assign(day=day), str(path), missing_ranges=ranges)
    result = glb(path, "--missing", "listwise")
    close(result["alpha"], alpha(ITEMS[(ITEMS.q1 != 5) & (ITEMS.q2 > 2)]), 1e-12)
    assert "5 means missing in q1" in result.notes and "1 to 2 means missing in q2" in result.notes
    assert "means missing in day" in result.notes


def test_spss_weights_are_found_past_long_strings(path):
    frame = pd.DataFrame({"text": "x" * 300, "w": np.arange(60) % 3 + 1.0, **ITEMS})
    pyreadstat.write_sav(frame, str(path), column_labels={"text": "A label"})
    content = bytearray(path.read_bytes())
    content[76] = 32 + 6 + 1  # 255 bytes of the text, the other 48, and then w
    path.write_bytes(content)
    assert (glb(path)["variables"], glb(path)["n_obs"]) == (list(ITEMS), 120)


@pytest.mark.parametrize(
    ("labels", "is_doubted"),
    [
        ({1: "Never", 5: "Always"}, False),
        ({1: "Does not apply at all", 5: "Applies fully"}, False),
        ({1: "Never", 4: "Always", 5: "5. Missing value"}, True),
        ({1: "Never", 4: "Always", 5: "Can't remember"}, True),
        ({1: "Never", 4: "Always", 5: "Valid skip"}, True),
        ({1: "Never", 4: "Always", 5: "Not responded"}, True),
        ({1: "Never", 4: "Always", 5: "DK/NA"}, True),
        ({1: "Not responsible", 5: "Concordo na totalidade"}, False),
        ({1: "Never", 5: "I can remember"}, False),
        ({1: "Never skip", 5: "Always skip"}, False),
        ({1: "Not sure at all", 5: "Very sure"}, False),
        ({1: "Never", 4: "Always", 5: "Don't know / no answer"}, True),
        ({1: "No", 2: "Seldom", 3: "Neutral", 4: "Often", 5: "Yes", 9: "Refused"}, False),
        ({1: "Never", 2: "Seldom", 3: "Don't know", 4: "Often", 5: "Always"}, False),
        ({1: "Never", 2: "Seldom", 3: "Often", 4: "Always", 5: "Not applicable"}, True),
    ],
)
def test_a_label_is_doubted_only_off_the_end_of_the_values_that_occur(labels, is_doubted, path):
    pyreadstat.write_sav(ITEMS, str(path), variable_value_labels={"q2": labels})
    assert bool(glb(path).err) == is_doubted


def test_statas_extended_missing_values_are_gaps(path):
    frame = ITEMS.astype(float).astype(object)
    frame.loc[4, "q2"] = "a"
    pyreadstat.write_dta(frame, str(path), missing_user_values={"q2": ["a"]})
    close(glb(path, "--missing", "listwise")["alpha"], alpha(ITEMS.drop(4)), 1e-12)


def test_a_pandas_index_names_the_rows_and_is_no_variable(path, tmp_path):
    ITEMS.set_axis(np.arange(60) ** 2 % 7).astype({"q1": "category", "q2": "Int8"}).to_parquet(path)
    close(glb(path)["alpha"], ALPHA, 1e-12)
    assert [row[0] for row in scores_of(path, tmp_path)[:5]] == ["index", "0", "1", "4", "2"]
    with pq.ParquetFile(path) as file:
        for data in (file, pq.read_table(path)):
            assert g03.fit(g03.screened(data), 1).variables == list(ITEMS)


def test_a_category_that_means_missing_leaves_no_hole_in_the_scale(path):
    words = ["never", "rarely", "unsure", "often", "always"]
    kind = pd.CategoricalDtype(words, ordered=True)
    ITEMS.map(lambda v: words[v - 1]).astype(kind).to_parquet(path)
    expected = ITEMS.replace({3: np.nan, 4: 3, 5: 4}).cov()
    result = glb(path, "--na", "unsure", "--missing", "pairwise")
    close(result["alpha"], 1.2 * (1 - np.trace(expected) / expected.to_numpy().sum()), 1e-12)


def test_a_partitioned_folder_is_one_table(path):
    ITEMS.assign(site=["north", "south"] * 30).to_parquet(path, partition_cols=["site"])
    (path / "_SUCCESS").touch()
    result = glb(path)
    assert result["variables"] == list(ITEMS) and "labels: site" in result.notes
    close(result["alpha"], ALPHA, 1e-12)
    ITEMS.assign(q7=1).to_parquet(path / "site=south" / "more.parquet")
    assert "not all have ['q7']" in glb(path).err


@pytest.mark.parametrize("empty", [ITEMS[:0], pd.DataFrame()])
def test_an_empty_parquet_file_or_folder_is_refused(empty, path, tmp_path):
    pq.write_table(pa.Table.from_pandas(empty, preserve_index=False), path)
    assert glb(path).status == 2 and "there are no" in glb(path).err
    (tmp_path / "folder").mkdir()
    assert "no Parquet files" in glb(tmp_path / "folder").err


@pytest.mark.parametrize("form", ["xlsx", "sav", "dta", "parquet"])
def test_a_file_that_was_cut_short_is_refused(form, tmp_path):
    with saved(ITEMS, form, tmp_path).open("r+b") as stream:
        stream.truncate(len(stream.read()) * 3 // 4)
    assert "may be damaged" in glb(stream.name).err


@pytest.mark.parametrize(
    ("form", "name"),
    [("xlsx", "python_calamine"), ("sav", "pyreadstat"), ("parquet", "pyarrow.parquet")],
)
def test_without_the_extra_the_message_names_it(form, name, tmp_path, monkeypatch):
    path = saved(ITEMS, form, tmp_path)
    monkeypatch.setitem(sys.modules, name, None)
    assert "the extra `files`" in glb(path).err


def test_a_file_is_known_by_its_content_and_not_its_name(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600))
    assert "Save it as .xlsx" in glb(tmp_path / "a.csv").err
    ITEMS.add_prefix("PAR1").to_csv(tmp_path / "b.parquet", index=False)
    close(glb(tmp_path / "b.parquet")["alpha"], ALPHA, 1e-12)
    assert command("explore", tmp_path / "b.parquet", "--sheet", "1").status == 2


@every_format
def test_remarks_that_are_now_and_then_numbers_stop_nothing(form, tmp_path):
    other = np.resize(["", "", "", "42", "", "", "my dog", ""], 600)
    late = [""] * 5 + ["5"] + [""] * 494 + [f"remark {i}" for i in range(100)]
    result = glb(saved(LONG.assign(other=other, late=late), form, tmp_path))
    assert result["variables"] == list(ITEMS) and "labels: other, late" in result.notes


@every_format
def test_text_that_may_be_an_item_and_an_item_that_may_be_text_are_warned_of(form, tmp_path):
    unasked = np.where(ITEMS.index < 40, "not asked", ITEMS.q1.astype(str))
    err = glb(saved(ITEMS.assign(q7=unasked, uses=["1", "1,2", "2,3"] * 20), form, tmp_path)).err
    assert "in q7. If 'not asked' means missing, give it in --na" in err
    assert "Only uses has commas" in err


def test_an_age_group_and_a_duration_are_no_items(path):
    ages = pd.cut(np.arange(60) % 9, 3, labels=["young", "middle", "old"])
    ITEMS.assign(age=ages, took=pd.to_timedelta(ITEMS.q1, "s").astype("m8[ns]")).to_parquet(path)
    assert glb(path)["variables"] == list(ITEMS)
    assert "in age: young, middle, old" in glb(path, "--columns", "1-7").notes


@every_format
def test_an_item_with_many_stray_words_is_refused_and_not_dropped(form, tmp_path):
    cells = [*ITEMS.q3.astype(str)[:53], "3+", "2/3", "x", "dk", "4?", "<1", ">5"]
    assert "but found '3+'" in glb(saved(ITEMS.assign(q3=cells), form, tmp_path)).err
