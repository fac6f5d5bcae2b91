"""Omega and the item statistics, from `g03.glb` and from `g03 glb`."""

import dataclasses
import json
import pickle
import shlex

import numpy as np
import pandas
import pytest
from support import DATA, NINE, R_RELIABILITY, RATINGS, changed, close, synthetic_data, watched

import g03
from g03._cli import main

FIELD = DATA / "field"
COMPLETE = RATINGS[~np.isnan(RATINGS).any(axis=1)]
STATISTICS = ("alpha", "omega", "glb", "item_rest", "alpha_if_dropped")
OPTIONS = {
    "listwise": ["--missing", "listwise"],
    "pairwise": ["--missing", "pairwise"],
    "polychoric": ["--missing", "pairwise", "--correlation", "polychoric"],
    "fiml": ["--missing", "fiml"],
}


def alpha(x):
    return x.shape[1] / (x.shape[1] - 1) * (1 - x.var(axis=0).sum() / x.sum(axis=1).var())


def one_factor(loadings):
    return np.where(np.eye(len(loadings)), 1, np.outer(loadings, loadings))


@pytest.fixture
def glb(capsys):
    def command(*words):
        return main(["glb", *map(str, words)]), *capsys.readouterr()

    return command


@pytest.fixture
def figures(glb):
    def command(*words):
        status, out, err = glb(*words, "--json")
        assert status == 0, err
        return json.loads(out)

    return command


@pytest.mark.parametrize("kind", OPTIONS)
def test_the_command_matches_psych(kind, figures):
    found, expected = figures(DATA / "ratings.csv", *OPTIONS[kind]), R_RELIABILITY[kind]
    for name in ("alpha", "item_rest", "alpha_if_dropped"):
        close(found[name], expected[name], 2e-5)
    assert found["probably_reversed"] == [loading < 0 for loading in expected["first_component"]]
    variances = {
        "listwise": COMPLETE.var(axis=0),
        "pairwise": np.nanvar(RATINGS, axis=0, ddof=1),
        "polychoric": np.ones(8),
        "fiml": np.array(R_RELIABILITY["fiml_variances"]),
    }[kind]
    total = variances.sum() / (1 - expected["alpha"] * 7 / 8)
    close(found["omega"], 1 - variances @ expected["uniquenesses"] / total, 1e-4)


def test_omega_of_correlations_matches_psych():
    expected = R_RELIABILITY["listwise"]["omega_of_correlations"]
    close(g03.glb(np.corrcoef(COMPLETE.T)).omega, expected, 1e-4)


def test_where_one_factor_fits_omega_is_the_reliability():
    loadings, sd = np.array([0.9, 0.7, 0.5, -0.3]), np.array([1, 2, 3, 4])
    s = one_factor(loadings) * np.outer(sd, sd)
    bound = g03.glb(s)
    close(bound.omega, (loadings @ sd) ** 2 / s.sum(), 1e-7)
    assert bound.notes == []


@pytest.mark.parametrize("scale", [1, 1e-100, 1e100])
@pytest.mark.parametrize("widest", [1, 1e12])
def test_item_statistics_are_those_of_the_rows(scale, widest):
    x = synthetic_data(7, 2) * [1, 2, 3, widest, 5, 6, 7]
    bound, rests = g03.glb(np.cov(scale * x.T)), [np.delete(x, j, axis=1) for j in range(7)]
    expected = [np.corrcoef(x[:, j], rest.sum(axis=1))[0, 1] for j, rest in enumerate(rests)]
    close(bound.item_rest, expected, 1e-12)
    close(bound.alpha_if_dropped, list(map(alpha, rests)), 1e-12)


@pytest.mark.parametrize(
    ("s", "expected"),
    [
        (one_factor([0.7, -0.7, 0.7, -0.7, 0.7]), [1, 3]),
        (one_factor([-0.7, 0.7, 0.7, -0.7]), [1, 2]),
        (one_factor([0, 0.7, -0.7]), [2]),
        (np.eye(4), []),
        (np.kron(np.eye(2), one_factor([0.7] * 3)), []),
        (np.kron(one_factor([0.7, 0.7, -0.7]), np.eye(2)), [4, 5]),
    ],
)
def test_reversed_items_are_found_whatever_the_ties(s, expected):
    assert np.flatnonzero(g03.glb(s).probably_reversed).tolist() == expected


def test_they_cost_nothing_until_asked_for_and_are_of_the_matrix_as_it_was():
    keys = np.resize([1, 1, -1], 9)  # so that some items are reversed, as none of the identity's is
    keyed = NINE * np.outer(keys, keys)
    s = keyed.copy()
    bound = g03.glb(s)
    s[:] = np.eye(9)
    for name in ("omega", "item_rest", "probably_reversed"):
        with watched() as first:
            value = getattr(bound, name)
        with watched() as second:
            getattr(bound, name)
        assert first.requests > 0 == second.requests
        close(value, getattr(g03.glb(keyed), name), 1e-12)


def test_a_bound_that_was_stored_or_made_without_its_matrix_has_them():
    bound = g03.glb(NINE)
    released = g03.Bound(*dataclasses.astuple(bound)[:10])
    for other in (released, pickle.loads(pickle.dumps(bound))):
        close([other.omega, *other.item_rest], [bound.omega, *bound.item_rest], 1e-6)


def test_two_items_have_only_their_correlation():
    bound = g03.glb([[4, 1], [1, 1]])
    close(bound.item_rest, 0.5, 1e-15)
    assert np.isnan([bound.omega, *bound.alpha_if_dropped]).all()
    assert "three items" in bound.notes[0] and "two items" in bound.notes[1]


def test_a_constant_item_is_named_and_changes_no_other():
    frame = pandas.DataFrame(synthetic_data(4, 1), columns=list("abcd"))
    bound, without = g03.glb(frame.assign(same=3).cov()), g03.glb(frame.cov())
    close([bound.omega, *bound.item_rest], [without.omega, *without.item_rest, np.nan], 1e-12)
    close(bound.alpha_if_dropped[4], without.alpha, 1e-12)
    assert not bound.probably_reversed.any() and "no variance in same" in bound.notes[0]


def test_dependent_items_have_no_omega():
    x = synthetic_data(5, 1)
    x[:, 0] = x[:, 1] + x[:, 2]
    bound = g03.glb(np.cov(x.T))
    assert np.isnan(bound.omega) and "x1, x2, x3 are linearly dependent" in bound.notes[0]
    close(bound.alpha_if_dropped[0], alpha(x[:, 1:]), 1e-12)


def test_a_rest_with_no_variance_is_named():
    bound = g03.glb([[1, -1, 0], [-1, 1, 0], [0, 0, 1]])
    assert np.isnan([bound.item_rest[2], bound.alpha_if_dropped[2]]).all()
    assert bound.notes[-1].endswith("for x3.")


def test_a_heywood_case_is_named():
    bound = g03.glb(changed(one_factor([0.8] * 3), ([1, 2], [2, 1]), 0.3))
    assert "Heywood" in bound.notes[0] and "x1" in bound.notes[0]


@pytest.mark.parametrize("items", [["q2,q5"], ["2,5"], ["q5, 2, q2"], ["2-2", "--reverse", "q5"]])
def test_reversing_the_field_file_gives_the_clean_result(items, figures):
    found = figures(FIELD / "reverse_keyed.csv", "--reverse", *items)
    clean = figures(FIELD / "items.csv")
    close(found["alpha"], 0.874420, 5e-7)
    for name in STATISTICS:
        close(found[name], clean[name], 1e-8)
    assert found["notes"] in (["Reversed q2, q5."], ["Reversed q5, q2."])
    assert np.flatnonzero(found["reversed"]).tolist() == [1, 4]


@pytest.mark.parametrize(
    ("options", "named"), [([], ": q2, q5."), (["--reverse", "q1,q2"], "--reverse: q1, q5.")]
)
def test_reversed_items_are_named_with_the_whole_remedy(options, named, glb):
    text = " ".join(glb(FIELD / "reverse_keyed.csv", *options)[1].split())
    assert "Probably reversed" in text and named in text and "give --reverse q2,q5." in text


def test_the_remedy_can_be_pasted_whatever_the_names(tmp_path, figures):
    frame = pandas.read_csv(FIELD / "reverse_keyed.csv")
    frame.rename(columns={"q2": "I'm sad, often"}).to_csv(tmp_path / "in.csv", index=False)
    remedy = shlex.split(figures(tmp_path / "in.csv")["notes"][0].partition("give ")[2][:-1])
    close(figures(tmp_path / "in.csv", *remedy)["alpha"], 0.874420, 5e-7)


@pytest.mark.parametrize("kind", OPTIONS)
def test_reversing_is_recoding_the_rows(kind, tmp_path, figures):
    np.savetxt(tmp_path / "in.csv", changed(RATINGS, (..., 5), 9 - RATINGS[:, 5]), "%g", ",")
    found = figures(DATA / "ratings.csv", *OPTIONS[kind], "--reverse", "f")
    recoded = figures(tmp_path / "in.csv", *OPTIONS[kind])
    for name in STATISTICS:
        close(found[name], recoded[name], 1e-6)


def test_numbers_count_the_columns_of_the_file(figures):
    for file, name in (("id_named.csv", "q2"), ("matrix.csv", "Cheerful")):
        found = figures(FIELD / file, "--columns", "2-5", "--reverse", "3")
        assert f"Reversed {name}." in found["notes"]
        kept = figures(FIELD / file, "--columns", "2-5")
        close(found["item_rest"][1], -kept["item_rest"][1], 1e-12)


@pytest.mark.parametrize(
    ("file", "options", "says"),
    [
        ("items.csv", "--reverse q9", "--reverse: there is no column 'q9'"),
        ("items.csv", "--reverse 5-7", "no column '7'"),
        ("id_named.csv", "--reverse 1", "'participant_id' (column 1)"),
        ("matrix.csv", "--columns 1-3 --reverse Sloppy", "analysed are Calm, Rested, Cheerful"),
    ],
)
def test_only_an_item_can_be_reversed(file, options, says, glb):
    status, out, err = glb(FIELD / file, *options.split())
    assert (status, out) == (2, "") and says in err


def test_the_text_says_what_was_analysed(glb):
    text = {kind: glb(DATA / "ratings.csv", *options)[1] for kind, options in OPTIONS.items()}
    present = ~np.isnan(RATINGS) * 1
    a_pair = 1 / np.mean(1 / (present.T @ present)[np.triu_indices(8, 1)])
    assert f"their covariances: {len(COMPLETE)} observations" in text["listwise"]
    assert f"pairwise covariances: {a_pair:.1f} observations a pair" in text["pairwise"]
    assert f"full-information ML covariances: {len(RATINGS)} observations" in text["fiml"]
    assert "Ordinal omega" in text["polychoric"] and "Cronbach" not in text["polychoric"]


def test_indefinite_polychoric_correlations_have_an_alpha_and_no_omega(tmp_path, figures):
    np.savetxt(tmp_path / "in.csv", x := synthetic_data(12, 2, n=30) > 0, "%d", ",")
    found = figures(tmp_path / "in.csv", "--correlation", "polychoric")
    corr = g03.polychoric(x).corr
    close(found["alpha"], 12 / 11 * (1 - 12 / corr.sum()), 1e-12)
    assert found["omega"] is found["glb"] is None and None not in found["item_rest"]
    assert any("no omega" in note and "indefinite" in note for note in found["notes"])
