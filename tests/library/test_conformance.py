"""examples/conformance.f90, its record, and the labels that compat_notes.md gives its cases.

The record is g03's own output. It is kept for users to compare with NAG's, and these tests only
keep it current: agreeing with it is no evidence that g03 is right. To make it again, build the
program against libg03 and send its output to examples/conformance.r.
"""

import fnmatch
import re
import subprocess

import pytest
from support import EXAMPLES, ROOT
from toolchain import STRICT, at_one_width, need, sh

from g03.testing import assert_output_matches

SOURCE = EXAMPLES / "conformance.f90"
RECORD = (EXAMPLES / "conformance.r").read_text()
LABELS = {line.split()[0] for line in RECORD.splitlines()}

NAG_ROUTINES = {
    *("g02bxf", "g03aaf", "g03baf", "g03bcf", "g03bdf", "g03caf", "g03ccf", "g03zaf"),
    *("x02ajf", "x04aaf", "x04abf", "x04caf"),
}
# The IFAIL of an SVD that fails, which no known input causes. G03BDF's has a second cause.
SVD_FAILED = {"g03aaf": 5, "g03baf": 2, "g03bcf": 4}


def lines_of(pattern):
    lines = RECORD.splitlines(keepends=True)
    return "".join(line for line in lines if fnmatch.fnmatch(line.split()[0], pattern))


def marks():
    """The last cell of each row in the notes on the Fortran routines, by the row's text."""
    notes = (ROOT / "compat_notes.md").read_text(encoding="utf-8")
    fortran = notes[notes.index("## Every routine") : notes.index("## NAG's C interface")]
    return dict(re.findall(r"(?m)^\| (.*) \| (.*) \|$", fortran))


def named_labels(mark):
    return re.findall(r"`(.+?)`", mark)


def test_the_program_prints_its_record(library):
    program = library.link(SOURCE, "gfortran", "-std=f2008", *STRICT)
    done = subprocess.run([program], capture_output=True, text=True, env={})
    assert (done.returncode, done.stderr) == (0, "")
    assert_output_matches(RECORD, done.stdout, strict_signs=True)


@at_one_width
def test_a_label_as_the_argument_runs_that_case_alone(library):
    program = library.link(SOURCE)
    for label in ("g03caf.upper_bound", "g03baf.ifail"):
        assert_output_matches(lines_of(label), sh(program, label))
    unknown = subprocess.run([program, "g03caf.unknown"], capture_output=True, text=True)
    assert unknown.returncode != 0
    assert "No case has that label" in unknown.stderr


@at_one_width
def test_the_program_uses_only_nags_names(library):
    need("nm")
    exported = sh("nm", "-Dj", "--defined-only", library.prefix / "lib" / "libg03.so").split()
    needed = sh("nm", "-Dj", "--undefined-only", library.link(SOURCE)).split()
    assert set(needed) & set(exported) == {f"{name}_" for name in NAG_ROUTINES}
    # The module has names that are not symbols, such as g03_int.
    assert not re.search(r"(?i)\bg03_\w", SOURCE.read_text())


def test_each_open_point_names_a_case_or_says_why_it_has_none():
    open_points = {
        row: mark for row, mark in marks().items() if re.search("unconfirmed|decided", mark)
    }
    assert open_points
    for row, mark in open_points.items():
        assert named_labels(mark) or ": no case, since " in mark, row


def test_the_notes_name_just_the_labels_that_the_program_prints():
    patterns = [label for mark in marks().values() for label in named_labels(mark)]
    matches = {pattern: fnmatch.filter(LABELS, pattern) for pattern in patterns}
    assert [pattern for pattern, labels in matches.items() if not labels] == []
    assert set().union(*matches.values()) == LABELS


@pytest.mark.parametrize(
    "routine", ["g02bxf", "g03aaf", "g03baf", "g03bcf", "g03bdf", "g03ccf", "g03zaf"]
)
def test_each_ifail_in_the_manual_has_a_case(routine):
    manual = (ROOT / "docs" / "routines.md").read_text(encoding="utf-8")
    exits = re.search(rf"(?s)## {routine.upper()}\n.*?\nIFAIL( 1: .*?)\n\n", manual)[1]
    documented = {int(number) for number in re.findall(r"\s(\d+): ", exits)}
    printed = {int(number) for number in re.findall(r"IFAIL = (\d+)", lines_of(f"{routine}.*"))}
    assert printed - {0} == documented - {SVD_FAILED.get(routine)}
