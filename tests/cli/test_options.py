"""Each guess has an option that overrules it, and what is written goes where it was sent."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from commands import FIELD, ITEMS, WRITERS, alpha, command, glb, saved, scores_of
from support import close

import g03

CLEAN = FIELD / "items.csv"
LINES = CLEAN.read_text().splitlines()
KEYED = pd.DataFrame({"site": ["a", "b"] * 30, "name": [f"p{i}" for i in range(60)], **ITEMS})


def written(lines, folder):
    (path := folder / "in.csv").write_text("\n".join(lines) + "\n")
    return path


def shell(line, folder):
    script = line.replace("FIT", f"{sys.executable} -m g03 fit -k 1")
    return subprocess.run(script, shell=True, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("extra", "options", "key"),
    [
        ({}, [], "name"),
        ({"id": np.arange(60) * 3}, [], "id"),
        ({"id": np.arange(60) * 3}, ["--columns", "3-8"], "id"),
        ({"user_id": [f"u{i}" for i in range(60)]}, [], "user_id"),
        ({"id": np.arange(60) // 2}, [], "id"),
        ({"id": np.arange(60) * 3}, ["--id", "site"], "site"),
        ({"room": np.arange(60) % 4}, ["--id", "9"], "room"),
    ],
)
def test_scores_are_keyed_by_the_identifier(extra, options, key, tmp_path):
    table = KEYED.assign(**extra)
    path = saved(table, "csv", tmp_path)
    assert [row[0] for row in scores_of(path, tmp_path, *options)] == [key, *map(str, table[key])]
    assert glb(path, *options)["variables"] == list(ITEMS)


def test_scores_go_to_standard_output_and_the_report_to_standard_error(tmp_path):
    done = shell(f"FIT {CLEAN} --scores -", tmp_path)
    assert [row.split(",") for row in done.stdout.splitlines()] == scores_of(CLEAN, tmp_path)
    assert "60 observations" in done.stderr and not (tmp_path / "-").exists()


@pytest.mark.parametrize("target", ["/dev/stdout >>log", "/dev/stderr 2>>log", "/dev/fd/5 5>>log"])
def test_a_log_that_is_open_is_only_added_to(target, tmp_path):
    (tmp_path / "log").write_text("before\n")
    assert shell(f"FIT {CLEAN} --scores {target}", tmp_path).returncode == 0
    assert (tmp_path / "log").read_text().startswith("before\nF1\n")


@pytest.mark.parametrize(
    "line",
    [
        "FIT - --scores in.csv <in.csv",
        "FIT /dev/stdin --scores in.csv <in.csv",
        "FIT in.csv --scores - >>in.csv",
        "ln in.csv other.csv; FIT in.csv --scores other.csv",
    ],
)
def test_the_input_is_never_overwritten(line, tmp_path):
    path = written(LINES, tmp_path)
    assert "would overwrite" in shell(line, tmp_path).stderr
    assert path.read_text().splitlines() == LINES


@pytest.mark.parametrize("name", ["s.xlsx", "s.SAV", "s.csv.gz"])
def test_csv_is_not_written_under_another_formats_name(name, tmp_path):
    outcome = command("fit", CLEAN, "-k", 1, "--scores", tmp_path / name)
    assert outcome.status == 2 and "writes CSV" in outcome.err and not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    "words",
    [
        "fit -k 0",
        "fit -k -1",
        "explore -k 0",
        "fit -k 1 --starts 0",
        "fit -k 1 --seed -1",
        "fit -k 1 --lower 2",
        "glb --n-obs 1",
        "glb --rows 9-3",
        "glb --rows 0-3",
        "glb --rows 2-9 --matrix",
        "glb --id 1-2",
    ],
)
def test_a_value_that_no_file_could_bear_is_misuse(words):
    assert command(*words.split(), CLEAN).status == 2


@pytest.mark.parametrize(
    ("wanted", "names"),
    [("1-6", "012345"), ("0-5", "012345"), ("1,2,6", "015"), ("1-3", "123")],
)
def test_numbers_are_all_names_or_all_positions(wanted, names, tmp_path):
    path = written(["0,1,2,3,4,5", *LINES[1:]], tmp_path)
    result = glb(path, "--header", "--columns", wanted)
    assert result["variables"] == list(names)
    assert ("taken as names" in result.notes) == (wanted in ("0-5", "1-3"))


def test_no_given_row_is_a_summary_or_a_header_and_no_other_is_read(tmp_path):
    assert glb(FIELD / "footer_mean_sd.csv", "--rows", "2-64")["n_obs"] == 62
    path = written(["1,2,3,4,5,6", *LINES[1:], 'an "open', "1,2"], tmp_path)
    assert glb(path, "--rows", "1-61")["n_obs"] == 61
    result = glb(path, "--rows", "2-61")
    assert (result["variables"], result.err) == (list("123456"), "")
    close(result["alpha"], alpha(ITEMS), 1e-12)


def test_a_damaged_matrix_names_the_option_that_reads_it_as_rows(tmp_path):
    path = written([",A,B,C", "A,1,.31,.22", "B,.56,1,.13", "C,.48,.42,1"], tmp_path)
    assert "--observations" in glb(path).err
    assert glb(path, "--observations")["n_obs"] == 3


@pytest.mark.parametrize("seed", range(30))
def test_ratings_as_fractions_are_never_a_matrix(seed, tmp_path):
    rng = np.random.default_rng(seed)
    n, p = rng.choice([15, 25, 300]), rng.integers(5, 15)
    x = np.clip(np.rint(3.5 + rng.normal(size=(n, 1)) + rng.normal(0, 0.6, (n, p))), 1, 5) / 5
    assert glb(saved(pd.DataFrame(x).add_prefix("q"), "csv", tmp_path))["n_obs"] == n


@pytest.mark.parametrize("seed", range(20))
def test_a_name_alone_costs_no_column(seed, tmp_path):
    rng = np.random.default_rng(seed)
    common = rng.normal(size=(40, 1)) + rng.normal(size=(40, 5))
    x = [np.clip(np.rint(3 + common), 1, 5), np.rint(500 + 100 * common), common][seed % 3]
    names = ["WordID", "id", "Code", "Status", "Progress", "Duration", "Finished", "Response"]
    table = pd.DataFrame(x, columns=[*rng.choice(names, 3, replace=False), "a", "b"])
    assert glb(saved(table, "csv", tmp_path))["variables"] == list(table)


@pytest.mark.parametrize("name", ["number", "index", "response"])
def test_a_vague_name_on_distinct_values_is_only_warned_of(name, tmp_path):
    values = np.random.default_rng(0).permutation(5000)[:60]
    result = glb(saved((ITEMS + 0.5).assign(**{name: values}), "csv", tmp_path))
    assert result["variables"] == [*ITEMS, name] and name in result.err


def test_a_sites_records_are_left_out_in_any_spelling_of_truth(tmp_path):
    records = {"Progress": 100, "Finished": ITEMS.q1 > 1, "Consent": ITEMS.q2 > 1}
    result = glb(saved(ITEMS.assign(**records), "csv", tmp_path))
    assert (result["variables"], result.err) == (list(ITEMS), "")


def test_years_by_fives_are_a_header(tmp_path):
    lines = [f"c{i},{line}" for i, line in enumerate(LINES[1:])]
    path = written(["country,2000,2005,2010,2015,2020,2025", *lines], tmp_path)
    assert (glb(path)["variables"][1], glb(path)["n_obs"]) == ("2005", 60)


def test_no_output_goes_into_the_folder_that_is_read(tmp_path):
    ITEMS.to_parquet(tmp_path / "part.parquet")
    assert "in this folder" in command("fit", tmp_path, "-k", 1, "--scores", tmp_path / "s.csv").err


def test_rows_that_follow_a_caption_are_warned_of(tmp_path):
    lines = [f"p{i},{line}" for i, line in enumerate(LINES)]
    footer = ["Median,3,3,3,3,3,3", "IQR,1,2,1,1,2,2"]
    assert "lines 62, 63." in glb(written(lines + footer, tmp_path)).err


def test_means_with_their_extremes_get_no_scores(tmp_path):
    table = pd.concat([ITEMS, ITEMS.agg(["mean", "min", "max"]).round(3)])
    assert len(scores_of(saved(table, "csv", tmp_path), tmp_path)) == 61


@pytest.mark.parametrize("form", WRITERS)
def test_sampling_weights_come_from_any_file(form, tmp_path):
    design = pd.read_csv(FIELD / "design_weights.csv")
    expected = g03.fit(design, 1, sampling_weights="w")
    found = command("fit", saved(design, form, tmp_path), "-k", 1, "--sampling-weights", "w")
    assert (found["n_obs"], found["inference"], found.err) == (120, "robust", "")
    close(found["chi2"], expected.chi2, 1e-6)
    close(found["loadings_se"], expected.loadings_se, 1e-8)
