"""Files as users bring them, against the right results that came with them."""

import pyarrow.parquet as pq
import pytest
from commands import FIELD, command, glb, scores_of
from support import close

FIVE = ["q1", "q2", "q3", "q4", "q5"]


@pytest.mark.parametrize(
    ("arguments", "n_obs", "alpha", "note"),
    [
        ("consent.sav", 60, "0.874420", "flags: consent"),
        ("consent.parquet", 60, "0.874420", "flags: consent"),
        ("yes_no_maybe.sav", 40, "0.7295", "labels: again"),
        ("digits_as_text.sav", 40, "0.7295", ""),
        ("one_text_item.parquet", 40, "0.7295", ""),
        ("ordered_categories.parquet --columns 1-5", 40, "0.7295", "Never, Seldom, Sometimes"),
        ("long_ids.parquet", 60, "0.874420", "id: an identifier"),
        ("single_precision_code.dta --na -99.9 --missing listwise", 55, "0.8786", "q2: 5"),
        ("decimal_comma_as_text.xlsx --decimal comma", 60, "0.9034", ""),
        ("late_remark.xlsx", 300, "0.8455", "stray cells"),
        ("formatted_last_row.xlsx", 300, "0.8679", ""),
        ("formatted_far_corner.xlsx", 300, "0.8679", ""),
        ("strict.xlsx", 40, "0.7295", ""),
        ("codebook_first.xlsx --sheet Data", 40, "0.7295", "not 'Codebook'"),
        ("codebook_first.xlsx --sheet 2", 40, "0.7295", "not 'Codebook'"),
        ("latin1_label.sav --encoding latin1", 40, "0.7295", ""),
        ("latin1_remark.sav --encoding latin1", 40, "0.7295", "labels: remark"),
        ("latin1_label.sav", 40, "0.7295", "--encoding"),
        ("latin1_remark.sav", 40, "0.7295", "--encoding"),
        ("weight_by.sav", 150, "0.620", "'freq' weights the rows"),
        ("labelled_dont_know.sav --na 8 --missing listwise", 27, "0.653", ""),
        ("false_is_not_a_code.csv --na 0 --missing listwise", 59, "0.7691", ""),
        ("ratings_as_fractions.csv", 300, "0.9426", ""),
        ("measures_named_like_ids.csv", 60, "0.851", ""),
        ("items_named_like_records.csv", 40, "0.7295", ""),
        ("footer_counts.xlsx --rows 2-41", 40, "0.7295", "lines 2 to 41"),
        ("footer_item_total.xlsx --rows 2-41", 40, "0.7295", "lines 2 to 41"),
        ("header_item_numbers.xlsx", 40, "0.7295", "Line 1 was read as the header"),
        ("header_decimals.xlsx", 40, "0.7295", "Line 1 was read as the header"),
        ("header_merged.xlsx", 40, "0.7295", "Line 2 was read as the header"),
        ("header_merged.xlsx --rows 3-42", 40, "0.7295", "Line 2 was read as the header"),
        ("header_merged_sparse.xlsx", 30, "0.794", "Line 2 was read as the header"),
    ],
)
def test_a_file_gives_its_alpha_with_no_warning(arguments, n_obs, alpha, note):
    name, *options = arguments.split()
    result = glb(FIELD / name, *options)
    assert (result.err, result["n_obs"]) == ("", n_obs)
    close(result["alpha"], float(alpha), 0.5 * 10.0 ** (2 - len(alpha)))
    assert not note or note in result.notes


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("glb codebook_first.xlsx", ["'Codebook'", "'Data'", "--sheet"]),
        ("fit codebook_first.xlsx -k 3", ["'Codebook'", "'Data'", "--sheet", "degrees of freedom"]),
        ("glb decimal_comma_as_text.xlsx", ["line 3", "'4,325'", "--decimal comma"]),
        ("glb labelled_dont_know.sav", ["Don't know", "--na 8"]),
        ("glb labelled_no_answer.dta", ["No answer", "--na 0"]),
        ("glb single_precision_code.dta", ["--na -99.9."]),
        ("glb income_among_ratings.csv", ["income", "swamp"]),
        ("glb footer_counts.xlsx", ["lines 43, 44, 45, 46, 47.", "--rows"]),
        ("glb footer_item_total.xlsx", ["lines 42, 43.", "--rows"]),
        ("fit wide_ratings.csv -k 1 --correlation polychoric", ["out --correlation polychoric"]),
    ],
)
def test_a_doubt_is_a_warning_that_names_its_remedy(arguments, says):
    name, file, *options = arguments.split()
    err = command(name, FIELD / file, *options).err
    assert [words for words in says if words not in err] == []
    assert "identifier" not in err and "--method ml" not in err


def test_sorted_values_are_no_codes():
    assert glb(FIELD / "sorted_by_grade.csv").err == ""


def test_ordered_categories_are_items_beside_the_numbers():
    assert glb(FIELD / "ordered_categories.parquet")["variables"][:5] == FIVE


def test_merged_headings_name_their_columns():
    names = glb(FIELD / "header_merged.xlsx")["variables"]
    assert names == ["Trust 1", "Trust 2", "Trust 3", "Effort 1", "Effort 2"]


def test_long_identifiers_keep_every_digit(tmp_path):
    keys = [row[0] for row in scores_of(FIELD / "long_ids.parquet", tmp_path)]
    assert keys == ["id", *map(str, pq.read_table(FIELD / "long_ids.parquet")["id"].to_pylist())]


def test_nineteen_digits_are_read():
    close(command("fit", FIELD / "nineteen_digits.csv", "-k", 1)["uniquenesses"][0], 0.4238, 5e-5)


def test_people_who_were_given_the_means_count(tmp_path):
    assert glb(FIELD / "filled_with_means.csv")["n_obs"] == 1200
    assert len(scores_of(FIELD / "filled_with_means.csv", tmp_path)) == 1201


def test_a_last_person_with_the_means_keeps_a_place_in_the_scores(tmp_path):
    lines = (FIELD / "filled_with_means.csv").read_text().splitlines()
    del lines[1191]
    for last in (lines[-1], "49.898,49.275,49.598,49.62"):
        (path := tmp_path / "in.csv").write_text("\n".join([*lines[:-1], last]))
        assert len(scores_of(path, tmp_path)) == 1200
        assert (glb(path)["n_obs"], glb(path, "--rows", "2-1200")["n_obs"]) == (1198, 1199)


def test_the_files_own_weights_can_be_overruled():
    result = glb(FIELD / "weight_by.sav", "--weights", "none", "--columns", "1-4")
    assert result["n_obs"] == 16
