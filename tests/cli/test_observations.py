"""Every row and column of a file of observations is used, or named in a note."""

import csv
import gzip
import io
import json
import random
import subprocess
import sys

import numpy as np
import pytest
from support import DATA, close, trials

import g03
from g03._cli import main
from g03._files import delimited, scanner

FIELD = DATA / "field"
ITEMS = np.loadtxt(FIELD / "items.csv", delimiter=",", skiprows=1)
LINES = (FIELD / "items.csv").read_text().splitlines()
NAMES = LINES[0].split(",")
SCORES = g03.fit(ITEMS, 1).scores(ITEMS)[:, 0]
LEVELS = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]


def alpha(x):
    cov = np.cov(x.T)
    return len(cov) / (len(cov) - 1) * (1 - cov.trace() / cov.sum())


class Result(dict):
    """The JSON that a command printed, with its `status`, `err`, `notes` and `scores`."""


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, file, *options):
        path, scores = tmp_path / "in", tmp_path / "scores.csv"
        if isinstance(file, str):
            path = FIELD / file
        else:
            path.write_bytes(file if isinstance(file, bytes) else "\n".join(file).encode())
        fitting = ["-k", "1", "--scores", str(scores)] * (name == "fit")
        status = main([name, str(path), "--json", *fitting, *options])
        out, err = capsys.readouterr()
        result = Result(json.loads(out or "{}"))
        result.status, result.err, result.notes = status, err, " ".join(result.get("notes", []))
        if out and fitting:
            result.scores = list(csv.reader(io.StringIO(scores.read_text("utf-8"))))
        return result

    return command


@pytest.fixture(params=["seen whole", "streamed"])
def either_way(request, monkeypatch):
    if request.param == "streamed":
        monkeypatch.setattr(delimited, "_FIRST_CELLS", 150)
        monkeypatch.setattr(delimited, "_FIRST_LINES", 20)
        monkeypatch.setattr(scanner, "_BATCH_CELLS", 1)


def numbers(scores):
    return [float(row[-1] or "nan") for row in scores[1:]]


def beside(heading, cells, lines=LINES):
    return [f"{line},{cell}" for line, cell in zip(lines, [heading, *cells], strict=True)]


@pytest.mark.parametrize(
    ("file", "options", "says"),
    [
        ("items.csv", [], ""),
        ("blank_respondent.csv", [], "line 4"),
        ("id_named.csv", [], "participant_id"),
        ("id_from_1001.csv", [], "Left out"),
        ("id_with_duplicate.csv", [], "Left out"),
        ("footer_mean_sd.csv", [], "lines 63, 64"),
        ("footer_total_variance.csv", [], "lines 62, 63"),
        ("export_three_headers.csv", [], "lines 2, 3"),
        ("export_two_headers.csv", [], "Respondent ID"),
        ("likert_words.csv", ["--levels", ",".join(LEVELS)], "Timestamp"),
    ],
)
def test_a_field_file_gives_the_clean_result(file, options, says, run, either_way):
    bound, fit = run("glb", file, *options), run("fit", file, *options)
    close(bound["alpha"], 0.874420, 5e-7)
    assert says in bound.notes and says in fit.notes and not fit.err
    expected = np.insert(SCORES, 2, np.nan) if "blank" in file else SCORES
    np.testing.assert_allclose(numbers(fit.scores), expected, atol=1e-8)


def test_exports_are_named_from_their_first_line(run):
    assert run("glb", "export_three_headers.csv")["variables"][0] == "Q1_1"
    assert run("glb", "export_two_headers.csv")["variables"][0] == "How good is aspect 1?"
    assert run("fit", "export_three_headers.csv").scores[1][0] == "R_x000"
    assert run("fit", "export_two_headers.csv").scores[1][0] == "11400028629"


@pytest.mark.parametrize(
    ("command", "file", "says"),
    [
        ("glb", "header_1_to_5.csv", ["Line 1", "may be a header"]),
        ("glb", "likert_words.csv", [*LEVELS, "--levels"]),
        ("glb", "missing_codes.csv", ["-99 stands far outside", "--na -99"]),
        ("fit --missing listwise", "sparse_column.csv", ["q6_other"]),
        ("fit", "wide_with_gaps.csv", ["complete rows", "pairwise", "minres"]),
        ("fit --missing listwise", "wide_with_gaps.csv", ["complete rows", "pairwise", "minres"]),
        ("explore", "total_column.csv", ["dependent", "total"]),
        ("fit", "total_rounded.csv", ["total", "v2", "v5", "all but"]),
        ("explore --missing pairwise", "pairwise_indefinite.csv", ["pairwise"]),
        ("fit --method minres -k 2", "minres_scores.csv", ["improper"]),
    ],
)
def test_a_doubtful_field_file_gets_its_diagnosis(command, file, says, run):
    name, *options = command.split()
    result = run(name, file, *options)
    assert [words for words in says if words not in result.err + result.notes] == []


def test_field_files_with_words_codes_and_gaps(run):
    truths = np.loadtxt(FIELD / "true_false.csv", str, delimiter=",", skiprows=1) == "TRUE"
    close(run("glb", "true_false.csv")["alpha"], alpha(truths), 1e-12)
    coded = np.loadtxt(FIELD / "missing_codes.csv", delimiter=",", skiprows=1)
    for codes in ("-99", "-98,-99.0", "refused,-99"):
        result = run("glb", "missing_codes.csv", "--na", codes, "--missing", "listwise")
        close(result["alpha"], alpha(coded[(coded > 0).all(axis=1)]), 1e-12)
    assert "alpha" in run("glb", "header_1_to_5.csv", "--header")
    assert (
        run("fit", "wide_with_gaps.csv", "--missing", "pairwise", "--method", "minres").status == 0
    )


def dressed(rng):
    """The table of items as someone might have saved it, with the options that it then needs."""

    def maybe():
        return rng.random() < 0.35

    delimiter, options = rng.choice(",;\t|"), []
    styles = ["{:.0f}", "{:.1f}", "{:.2e}", " {:.0f} ", "{:+.0f}"]
    mark, style = rng.choice(".,"), rng.choice(styles)
    rows = [[style.format(value).replace(".", mark) for value in row] for row in ITEMS]
    if maybe():
        rows = [[rng.choice([str, str.upper])(LEVELS[int(v) - 1]) for v in row] for row in ITEMS]
        options += ["--levels", ", ".join(LEVELS)]
    elif maybe():
        rows.append([f"{value:.2f}".replace(".", mark) for value in ITEMS.mean(axis=0)])
    header = list(NAMES)
    for heading, cell in (("who", "Zo\xeb {}"), ("id", "00{}"), ("said", 'a, "b";\nc'), ("no", "")):
        if maybe():
            j = rng.choice([0, len(header)])
            header.insert(j, heading)
            for i, row in enumerate(rows):
                row.insert(j, cell.format(i) if i < len(ITEMS) else "")
    top = [["Wave 2"]] * maybe() + [header] + [[f"About {name}" for name in header]] * maybe()
    for filler in ([], ["# checked"], [""] * len(header), header):
        if maybe():
            rows.insert(rng.randrange(1, len(ITEMS)), filler)
    bottom = [[""] * len(header)] * (3 * maybe()) + [["Source: our survey"]] * maybe()
    text, quoting = io.StringIO(), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = rng.choice(["\n", "\r\n", "\r\r\n"])
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(
        top + rows + bottom
    )
    content = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return gzip.compress(content) if maybe() else content, options


@pytest.mark.parametrize("seed", range(trials(30, 60)))
def test_one_table_in_many_dressings_gives_one_result(seed, run, either_way):
    content, options = dressed(random.Random(seed))
    result = run("fit", content, *options)
    assert not result.err
    assert (result["variables"], result["n_obs"]) == (NAMES, 60)
    close([score for score in numbers(result.scores) if not np.isnan(score)], SCORES, 1e-8)


def test_each_line_that_is_skipped_is_named(run, either_way):
    lines = ["Wave 2", *LINES[:41], "# break", "", LINES[0], *LINES[41:], "", "Source: us", ",,,,,"]
    result = run("fit", lines)
    assert result["notes"] == [
        "Skipped the text on line 1.",
        "Skipped line 44 as empty.",
        "Skipped line 43 as comments.",
        "Skipped line 45 as repeats of the header.",
        "Skipped line 67 as text below the data.",
    ]
    close(numbers(result.scores), SCORES, 1e-8)
    assert "line 51: expected 6 cells" in run("fit", [*LINES[:50], "refused", *LINES[50:]]).err


@pytest.mark.parametrize("spacer", ["", ",,,,,"])
def test_double_spacing_makes_no_respondents(spacer, run, either_way):
    close(numbers(run("fit", [f"{line}\n{spacer}" for line in LINES]).scores), SCORES, 1e-8)


def test_scores_line_up_past_blank_respondents_and_stop_above_the_foot(run, either_way):
    rows = [f"{i:04},{line}" for i, line in enumerate(LINES[1:])]
    mean = "Mean," + ",".join(f"{value:.2f}" for value in ITEMS.mean(axis=0))
    lines = ["id," + LINES[0], ",,,,,,", *rows, "0777,,,,,,", ",,,,,,", mean]
    scores = run("fit", lines).scores
    assert [row[0] for row in scores] == ["id", "", *(f"{i:04}" for i in range(60)), "0777"]
    np.testing.assert_allclose(numbers(scores), [np.nan, *SCORES, np.nan], atol=1e-8)


def test_a_column_that_fills_up_late_is_judged_by_what_it_then_holds(run, either_way):
    late = [""] * 40 + [str(i * i % 7) for i in range(20)]
    lines = beside(
        "remark", [""] * 55 + ["fine"] * 5, beside("q7", late, beside("none", [""] * 60))
    )
    result = run("fit", lines, "--missing", "listwise")
    assert (result["variables"], result["n_obs"]) == ([*NAMES, "q7"], 20)
    assert "labels: remark." in result.notes and "empty: none." in result.notes


def test_words_beside_numbers_are_never_dropped_in_silence(run):
    words = [LEVELS[int(value) - 1] for value in ITEMS[:, 0]]
    lines = beside("w2", words[::-1], beside("w1", words))
    result = run("glb", lines)
    assert result["variables"] == NAMES
    assert all("'Neutral'" in text and "--levels" in text for text in (result.notes, result.err))
    expected = alpha(np.column_stack([ITEMS, ITEMS[:, 0], ITEMS[::-1, 0]]))
    close(run("glb", lines, "--levels", ",".join(LEVELS))["alpha"], expected, 1e-12)
    err = run("glb", lines, "--levels", ",".join(LEVELS[:4])).err
    assert "found 'Strongly agree'" in err and "--na" in err


def test_yes_is_a_number_only_in_a_column_of_answers(run, either_way):
    answers = [",".join(np.where(row > 2, "Yes", "no")) for row in ITEMS]
    close(run("glb", [LINES[0], *answers])["alpha"], alpha(ITEMS > 2), 1e-12)
    flagged = run("glb", beside("consent", ["yes", "no"] * 30))
    assert flagged["variables"] == NAMES and "consent" in flagged.notes
    assert "line 62: expected a number" in run("glb", [*LINES, "1,2,yes,4,5,1"]).err


def test_a_decimal_mark_that_comes_late_is_never_taken_for_thousands(run, either_way):
    lines = [line.replace(",", ";") for line in LINES]
    expected = alpha(np.vstack([ITEMS, [2.5, 1, 1, 5, 1, 1]]))
    close(run("glb", [*lines, "2,5;1;1;5;1;1"])["alpha"], expected, 1e-12)
    assert "line 62: '2,500' could have" in run("glb", [*lines, "2,500;1;1;5;1;1"]).err


def test_a_footer_needs_no_weight_but_a_respondent_does(run):
    lines = beside("w", [1] * 60)
    mean = ",".join(f"{value:.2f}" for value in ITEMS.mean(axis=0))
    close(run("glb", [*lines, mean + ","], "--weights", "w")["alpha"], alpha(ITEMS), 1e-12)
    assert (
        "line 62: expected a weight" in run("glb", [*lines, "1,5,2,3,4,1,"], "--weights", "w").err
    )


def test_an_encoding_is_given_or_its_guess_is_noted(run):
    name = "\u0432\u043e\u043f\u0440\u043e\u0441"
    content = "\n".join(LINES).replace("q1", name).encode("cp1251")
    assert run("glb", content, "--encoding", "cp1251")["variables"][0] == name
    assert "--encoding" in run("glb", content).notes
    assert "not utf-8 text" in run("glb", content, "--encoding", "utf-8").err


def test_gzip_is_known_by_its_content_even_on_standard_input(run):
    content = gzip.compress("\n".join(LINES).encode())
    words = [sys.executable, "-m", "g03", "glb", "-"]
    assert b"0.874420" in subprocess.run(words, input=content, capture_output=True).stdout
    assert "damaged or incomplete" in run("glb", content[:-20]).err


def test_contradictory_pairs_still_have_an_alpha(run):
    result = run("glb", "pairwise_indefinite.csv", "--missing", "pairwise")
    assert round(result["alpha"], 4) == 0.9537 and result["glb"] is None
    assert "pairwise" in result.err
