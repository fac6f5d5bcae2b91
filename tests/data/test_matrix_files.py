"""Matrices in files, as programs print them and as people copy them from papers."""

import itertools
import random
import re

import numpy as np
import pytest
from support import DATA, trials

from g03._common.notes import FileError
from g03._files.delimited import open_text
from g03._files.matrix import find_matrix

NAMES = ["Calm", "Rested", "Cheerful", "Focused", "Prompt", "Sloppy"]
FOUR = np.array(
    [[1, 0.56, 0.48, -0.24], [0.56, 1, 0.42, 0.21], [0.48, 0.42, 1, 0.18], [-0.24, 0.21, 0.18, 1]]
)


@pytest.fixture
def find(tmp_path):
    def run(text, insist=False):
        (tmp_path / "in.txt").write_text(text, encoding="utf-8")
        return find_matrix(open_text(str(tmp_path / "in.txt")), insist)

    return run


def joined(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def field_matrix(name):
    """A clean lower triangle, read by other means."""
    rows = [line.split(",")[1:] for line in (DATA / "field" / name).read_text().splitlines()[1:]]
    lower = np.array([[float(cell or 0) for cell in row] for row in rows])
    return lower + np.tril(lower, -1).T


@pytest.mark.parametrize("insist", [False, True])
@pytest.mark.parametrize(
    "path", [*DATA.glob("field/matrix*"), *DATA.glob("field/chain*")], ids=lambda path: path.name
)
def test_a_field_file_gives_its_clean_matrix(path, insist):
    matrix = find_matrix(open_text(str(path)), insist)
    clean = "chain.csv" if "chain" in path.name else "matrix.csv"
    assert matrix.labels == NAMES
    assert (matrix.values == field_matrix(clean)).all()


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("matrix_spss.csv", "lines 2 ('MEAN'), 3 ('STDDEV'), 4 ('N')"),
        ("matrix_mean_sd_below.csv", "lines 8 ('M'), 9 ('SD')"),
        ("matrix_note_below.csv", "line 8"),
        ("matrix_apa.csv", "'M', 'SD'"),
        ("matrix_alphas_in_brackets.csv", "taken to be 1"),
        ("mean_column_and_dashes.csv", "beside the matrix: 'M'"),
    ],
)
def test_what_is_left_out_or_assumed_is_named(name, says):
    assert says in " ".join(find_matrix(open_text(str(DATA / "field" / name)), False).notes)


PRINTED = {
    "spss": """Correlations
,,A,B,C,D
A,Pearson Correlation,1,.560**,.480**,-.240*
,Sig. (2-tailed),,<.001,<.001,.012
,N,250,250,250,250
B,Pearson Correlation,.560**,1,.420**,.210*
,Sig. (2-tailed),<.001,,.000,.021
,N,250,250,250,250
C,Pearson Correlation,.480**,.420**,1,.180
,Sig. (2-tailed),<.001,.000,,.060
,N,250,250,250,250
D,Pearson Correlation,-.240*,.210*,.180,1
,Sig. (2-tailed),.012,.021,.060,
,N,250,250,250,250
**. Correlation is significant at the 0.01 level (2-tailed).
""",
    "spss factor": """Descriptive Statistics
,Mean,Std. Deviation,Analysis N
A,3.1,.91,250
B,2.9,1.02,250
C,3.4,.88,250
D,3.6,.95,250
Correlation Matrix
,,A,B,C,D
Correlation,A,1.000,.560,.480,-.240
,B,.560,1.000,.420,.210
,C,.480,.420,1.000,.180
,D,-.240,.210,.180,1.000
Sig. (1-tailed),A,,.000,.000,.006
,B,.000,,.000,.010
,C,.000,.000,,.030
,D,.006,.010,.030,
""",
    "jasp": """Variable,,A,B,C,D
1. A,Pearson's r,\u2014,,,
,p-value,\u2014,,,
2. B,Pearson's r,0.560,\u2014,,
,p-value,< .001,\u2014,,
3. C,Pearson's r,0.480,0.420,\u2014,
,p-value,< .001,< .001,\u2014,
4. D,Pearson's r,-0.240,0.210,0.180,\u2014
,p-value,0.012,0.021,0.060,\u2014
""",
    "stata": """(obs=250)
             |        A        B        C
-------------+---------------------------
           A |   1.0000
           B |   0.5600   1.0000
           C |   0.4800   0.4200   1.0000
           D |  -0.2400   0.2100   0.1800

             |        D
-------------+---------
           D |   1.0000
""",
    "intervals": """Variable,M,SD,1,2,3
1. A,3.1,0.9,,,
2. B,2.9,1.1,.56**,,
,,,"[.47, .64]",,
3. C,3.4,0.8,.48**,.42**,
,,,"[.38, .57]","[.31, .52]",
4. D,3.6,0.7,-.24*,.21*,.18
,,,"[-.35, -.12]","[.09, .33]","[.06, .30]"
""",
    "no first row": ",A,B,C\nB,.56\nC,.48,.42\nD,-.24,.21,.18\n",
    "no last row": ",B,C,D\nA,.56,.48,-.24\nB,,.42,.21\nC,,,.18\n",
    "zeros above": ",A,B,C,D\nA,1,0,0,0\nB,.56,1,0,0\nC,.48,.42,1,0\nD,-.24,.21,.18,1\n",
    "dashes above": ",A,B,C,D\nA,1,-,-,-\nB,.56,1,-,-\nC,.48,.42,1,-\nD,-.24,.21,.18,1\n",
    "sections": ",A,B,C,D\nMood\nA,1\nB,.56,1\nWork\nC,.48,.42,1\nD,-.24,.21,.18,1\n",
    "other order": ",D,A,C,B\nA,-.24,1,.48,.56\n"
    "B,.21,.56,.42,1\nC,.18,.48,1,.42\nD,1,-.24,.18,.21\n",
    "mean and deviation in one cell": ",M (SD),A,B,C\nA,3.1 (0.9)\nB,2.9 (1.1),.56\n"
    "C,3.4 (0.8),.48,.42\nD,3.6 (0.7),-.24,.21,.18\n",
    "alphas below": ",A,B,C,D\nA\nB,.56\nC,.48,.42\nD,-.24,.21,.18\nAlpha,.81,.77,.74,.83\n",
}
PRINTED["spss, pasted"] = re.sub(",+", " ", PRINTED["spss"])


@pytest.mark.parametrize("insist", [False, True])
@pytest.mark.parametrize("form", PRINTED)
def test_a_printed_table_gives_its_matrix(form, insist, find):
    matrix = find(PRINTED[form], insist)
    assert matrix.labels == list("ABCD")
    assert (matrix.values == FOUR).all()


def test_rs_wrapped_blocks_need_no_names(find):
    text = " [,1] [,2]\n[1,] 1.0 0.5\n[2,] 0.5 1.0\n[3,] 0.3 0.2\n"
    matrix = find(text + " [,3]\n[1,] 0.3\n[2,] 0.2\n[3,] 1.0\n")
    assert matrix.values.tolist() == [[1, 0.5, 0.3], [0.5, 1, 0.2], [0.3, 0.2, 1]]


def correlations(p, seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(3 * p + 30, p)) + rng.normal(size=(3 * p + 30, 1)) * rng.uniform(-1, 1, p)
    r = np.round(np.corrcoef(x.T), 3)
    return np.tril(r) + np.tril(r, -1).T


def dressed(seed):
    """The rows of a file, its delimiter, the matrix, its names, and where the rows of it are."""
    pick = random.Random(seed)
    p = pick.choice([2, 3, 4, 5, 7, 12] * 4 + [70])
    s, delimiter = correlations(p, seed), pick.choice(",;\t ")
    diagonal = pick.choice(["1.00", "1", "\u2014", "-", "(.81)", "", "variance"])
    if diagonal == "variance":
        scale = np.array([pick.uniform(1.5, 9) for _ in range(p)])
        s = np.round(s * np.outer(scale, scale), 3)
    shape = pick.choice(["lower", "upper", "whole"])
    stem = pick.choice(["v{}", "Item {}", "Work load {}b", "q_{}"])
    names = [stem.format(i + 1) for i in range(p)]
    is_numbered = pick.random() < 0.5 or (delimiter == " " and " " in stem)
    left, right = pick.choice([([], []), (["M", "SD"], []), ([], ["Mean", "SD"]), (["M"], [])])
    minus, stars = pick.choice("-\u2212\u2013"), pick.choice([[""], ["", "*", "**"]])
    mark = "," if delimiter in ";\t" and pick.random() < 0.5 else "."

    def statistics(count):
        return [f"{pick.uniform(1.1, 5):.2f}".replace(".", mark) for _ in range(count)]

    def cell(i, j):
        if {"lower": j > i, "upper": j < i, "whole": False}[shape]:
            return ""
        if i == j and diagonal != "variance":
            return diagonal.replace(".", mark)
        return f"{s[i, j]:.4f}".replace("-", minus).replace(".", mark) + pick.choice(stars) * (
            i != j
        )

    columns = range(
        p - (shape == "lower" and diagonal in ("", "-") and p > 3 and pick.randrange(2))
    )
    heading = ["Variable", *left, *(j + 1 if is_numbered else names[j] for j in columns), *right]
    body = [
        [f"{i + 1}. " * is_numbered + name, *statistics(len(left))]
        + [cell(i, j) for j in columns]
        + statistics(len(right))
        for i, name in enumerate(names)
    ]
    extra = [[name, *statistics(p)] for name in pick.choice([["M", "SD"], ["Moyenne"]])]
    above, below = ([], []) if left or right else pick.choice([([], []), (extra, []), ([], extra)])
    titles = pick.choice([[], [["Table 2"], ["Correlations at wave 1 (N = 250)"]]])
    notes = pick.choice([[], [["Note. N = 250. * p < .05. ** p < .01."]]])
    top = [*titles, heading, *above]
    return [*top, *body, *below, *notes], delimiter, s, names, range(len(top), len(top) + p)


@pytest.mark.parametrize("seed", range(trials(100, 200)))
def test_one_matrix_in_many_dressings_gives_one_result(seed, find):
    rows, delimiter, s, names, _ = dressed(seed)
    matrix = find(joined(rows, delimiter), insist=len(s) == 2)
    assert (matrix.labels, matrix.values.tolist()) == (names, s.tolist())


@pytest.mark.parametrize("seed", range(trials(100, 200)))
def test_a_damaged_cell_is_refused_at_its_line(seed, find):
    files = map(dressed, itertools.count(seed, 1000))
    rows, delimiter, _, _, body = next(file for file in files if 3 < len(file[2]) < 20)
    pick = random.Random(seed)
    cells = [(i, j) for i in body for j, c in enumerate(rows[i]) if re.search(r"[.,]\d{4}", c)]
    i, j = pick.choice(cells)
    rows[i][j] = pick.choice(["", "0.4o"])
    with pytest.raises(FileError, match=f"line {i + 1}:"):
        find(joined(rows, delimiter))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (",A,B,C\nA,1,.31,.22\nB,.56,1,.13\nC,.48,.42,1\n", "line 3: .*two triangles"),
        (",A,B,C,D\nA,1\nB,5.6,1\nC,.48,.42,1\nD,.2,.1,.3,1\n", "line 3: 5.6, in column 1"),
        (",A,B,C,D\nA,1\nB,.56,1\nC,.48,.42,11\nD,.2,.1,.3,1\n", "line 4: expected 1 on"),
        (",A,B,C,D\nA,1\nB,.56,1\nC,.48,.42,1\n", "line 4: .*no row for 'D'"),
        (",A,B,C,D\nB,.56,1\nC,.48,.42,1\nD,.2,.1,.3,1\n", "line 2: .*row is missing"),
        (",B,A,C\nA,1\nB,.56,1\nC,.48,.42,1\n", "line 1: .*whole matrix"),
    ],
)
def test_a_matrix_that_cannot_be_trusted_says_why(text, says, find):
    for insist in (False, True):
        with pytest.raises(FileError, match=says):
            find(text, insist)


@pytest.mark.parametrize("seed", range(trials(70, 140)))
def test_observations_are_never_a_matrix(seed, find):
    rng = np.random.default_rng(seed)
    n, p = [(5, 5), (6, 6), (12, 12), (6, 40), (8, 4), (90, 5), (70, 70)][seed % 7]
    x = [
        rng.integers(1, 6, (n, p)),
        rng.integers(0, 2, (n, p)),
        rng.normal(size=(n, p)).round(2),
        rng.uniform(10, 30, (n, p)).round(1),
        rng.integers(2, 10, (n, p)) / 2,
    ][seed % 5].tolist()
    if seed % 3 == 0:  # people drop out one after another
        x = [[v if j < p - i % p else "" for j, v in enumerate(row)] for i, row in enumerate(x)]
    rows = [[f"q{j}" for j in range(p)], *x]
    if seed % 2:
        rows = [[f"s{i}" if i else "who", *row] for i, row in enumerate(rows)]
    assert find(joined(rows)) is None


def test_a_long_file_of_observations_is_not_read_to_its_end(tmp_path):
    np.savetxt(tmp_path / "x", np.random.default_rng(0).random((6000, 30)), "%.3f")
    file = open_text(str(tmp_path / "x"))
    assert find_matrix(file, False) is None
    assert not file.is_whole


@pytest.mark.parametrize("form", ["whole", "lower", "upper", "wrapped"])
def test_a_matrix_longer_than_the_first_rows_is_found(form, find):
    s, names = correlations(480, 0), [f"v{i}" for i in range(480)]
    rows = {
        "whole": s.tolist(),
        "lower": [row[: i + 1] for i, row in enumerate(s.tolist())],
        "upper": [row[i:] for i, row in enumerate(s.tolist())],
        "wrapped": [
            row
            for j in range(0, 480, 12)
            for row in [names[j : j + 12], *([v, *s[i, j : j + 12]] for i, v in enumerate(names))]
        ],
    }[form]
    assert (find(joined(rows, " ")).values == s).all()


@pytest.mark.parametrize("insist", [False, True])
@pytest.mark.parametrize("heading", ["", "Name;A;B;C;D\n"])
def test_a_last_row_with_the_other_decimal_mark_is_refused_not_dropped(heading, insist, find):
    text = heading + "A;1.00\nB;0.56;1.00\nC;0.48;0.42;1.00\nD;-0,24;0,21;0,18;1,00\n"
    with pytest.raises(FileError, match=f"line {4 + bool(heading)}: .* decimal mark"):
        find(text, insist)


def test_a_row_without_a_label_is_named_as_the_reason_for_having_none(find):
    matrix = find("A,1\nB,.56,1\nC,.48,.42,1\n,-.24,.21,.18,1\n")
    assert matrix.labels is None and (matrix.values == FOUR).all()
    assert "no label on line 4" in " ".join(matrix.notes)


@pytest.mark.parametrize("scale", [1, 4])
def test_a_large_matrix_in_narrow_blocks_is_found(scale, find):
    s, names = scale * correlations(72, 0), [f"v{i}" for i in range(72)]
    blocks = [
        [names[j : j + 4], *([v, *s[i, j : j + 4]] for i, v in enumerate(names))]
        for j in range(0, 72, 4)
    ]
    assert (find(joined(itertools.chain(*blocks), " ")).values == s).all()
