"""The installed libg03, called from Fortran and C."""

import re
import shutil

import numpy as np
import pytest
from catalogue import EXITS, VALID, assert_matches_nag, example
from support import DATA, EXAMPLES, NAG, close, rotated
from toolchain import assert_agrees, at_the_other_width, need, sh

from g03.testing import assert_output_matches


def fortran_block(routine, given):
    """The same call in Fortran. It prints IFAIL, then each argument on a line."""
    declarations, statements, actuals, prints = [], [], [], []
    for name, value in given.items():
        if isinstance(value, str):
            actuals.append(f"'{value}'")
            continue
        value = np.asarray(np.zeros(1, int if name == "iwk" else float) if value is None else value)
        actuals.append(name)
        scalar = value.ndim == 0 or name in ("iter", "alpha", "rss", "nfac")
        shape = "" if scalar else f"({value.size})"
        if value.dtype.kind == "f":
            declarations.append(f"real(nag_wp) :: {name}{shape}")
            bits = ",".join(f"{word}_8" for word in (value.ravel("F") + 0.0).view(np.int64))
            statements.append(f"{name} = transfer([{bits}], {name})")

        else:
            declarations.append(f"integer :: {name}{shape}")
            words = ",".join(str(min(word, 2**31 - 1)) for word in value.ravel("F").tolist())
            statements.append(f"{name} = {words}" if scalar else f"{name} = [{words}]")
        prints.append(f"print '(a, *(1x, es25.17e3))', '@ {name}', real({name}, nag_wp)")
    call = f"call {routine.__name__}({', '.join(actuals)})"
    report = "print '(a, i6)', '@@', ifail"
    return "\n".join(["block", *declarations, *statements, call, report, *prints, "end block\n"])


def call_from_fortran(library, calls):
    """Each call's IFAIL and arrays, and all that was written to standard error."""
    blocks = "".join(fortran_block(*call) for call in calls)
    done = library.fortran(f"use nag_library\nimplicit none\n{blocks}end\n")
    results = []
    for text, (_, given) in zip(done.stdout.split("@@")[1:], calls, strict=True):
        arrays = {
            name: np.array(words.split(), dtype=float).reshape(np.shape(given[name]), order="F")
            for name, words in re.findall(r"(?m)^@ (\w+)(.*)", text)
        }
        results.append(arrays | {"ifail": int(text.split()[0])})
    return results, done.stderr


def test_fortran_gets_nags_results_and_pythons(library):
    calls = [example(name) for name in VALID]
    results, _ = call_from_fortran(library, calls)
    for name, (routine, given), out in zip(VALID, calls, results, strict=True):
        assert out.pop("ifail") == routine(**given) == 0
        if name in NAG:
            assert_matches_nag(name, out)
        for key, value in out.items():
            if isinstance(given[key], np.ndarray):
                assert_agrees(value, given[key])


def test_fortran_and_python_agree_on_every_error_exit(library, capsys):
    calls = [example(name, **changes, ifail=-1) for name, changes, _, _ in EXITS]
    results, messages = call_from_fortran(library, calls)
    assert [out["ifail"] for out in results] == [routine(**given) for routine, given in calls]
    assert messages == capsys.readouterr().err


def test_a_hard_failure_stops_the_program_with_its_output_flushed(library):
    done = library.fortran(
        "use nag_library\nopen (20, file='kept.txt')\nwrite (20, *) 'kept'\nprint *, 'before'\n"
        + fortran_block(*example("g03caf", nfac=12, ifail=0))
        + "end\n"
    )
    assert done.returncode != 0
    assert done.stdout.split() == ["before"]
    assert done.stderr.endswith(" ** NAG hard failure - execution terminated\n")
    assert (library.build / "kept.txt").read_text().split() == ["kept"]


def test_printing_follows_the_units_in_order_with_the_programs_writes(library):
    failing = fortran_block(*example("g03caf", iop=np.array([1, 1, 1, 5, 5]), ifail=-1))
    done = library.fortran(
        "use nag_library\ninteger :: unit\nopen (20, file='log.txt')\n"
        "call x04aaf(1, 20)\ncall nagf_file_set_unit_advisory(1, 20)\n"
        f"write (20, *) 'first'\n{failing}write (20, *) 'last'\n"
        f"call x04abf(0, unit)\ncall x04aaf(1, -1)\ncall x04abf(1, -1)\n{failing}"
        "print *, unit, nagf_machine_precision() == epsilon(1d0)/2\nend\n"
    )
    log = (library.build / "log.txt").read_text()
    assert re.findall("first|Criterion|ABNORMAL|last", log) == [
        "first",
        "Criterion",
        "ABNORMAL",
        "last",
    ]
    assert done.stdout.split()[-2:] == ["20", "T"]
    assert done.stderr == "" and "Criterion" not in done.stdout


def check_example_output(text):
    published = NAG["g03ccf"]["results"]
    fl, flr, fs = (np.loadtxt(part.splitlines()[2:])[:, 1:] for part in text.split("\n\n")[1:])
    turned = rotated(fl, stand="S")
    close(fl, published["fl"], 1e-3)
    close(flr, turned.flr, 2e-4)
    close(fs, published["fs"] @ turned.r, 2e-4)


@pytest.mark.parametrize(
    ("suffix", "compiler"),
    [
        ("f", ["gfortran", "-std=legacy"]),
        ("f90", ["gfortran", "-std=f2008", "-Wall", "-Werror"]),
        ("c", ["cc", "-std=c99", "-Wall", "-Wpedantic", "-Werror"]),
        ("c", ["c++", "-xc++", "-Wall", "-Werror"]),
    ],
)
def test_the_examples_run_with_no_environment(library, suffix, compiler):
    need(compiler[0])
    check_example_output(
        sh(library.link(EXAMPLES / f"fit_rotate_score.{suffix}", *compiler), env={})
    )


@pytest.mark.parametrize("name", ["g03cafe", "g03bafe", "g03ccfe"])
def test_fortran_prints_nags_results_byte_for_byte(library, name):
    program = library.link(EXAMPLES / f"{name}.f90", "gfortran", "-std=f2008", "-Wall", "-Werror")
    printed = sh(program, input=(EXAMPLES / f"{name}.d").read_text(), env={})
    assert printed == (DATA / f"{name}.r").read_text()


@at_the_other_width
def test_the_static_library_links_from_pkg_config(library):
    flags = ["-l:libg03.a" if flag == "-lg03" else flag for flag in library.flags("--static")]
    sh("cc", EXAMPLES / "fit_rotate_score.c", "-o", library.build / "static", *flags)
    check_example_output(sh(library.build / "static", env={}))


@at_the_other_width
@pytest.mark.parametrize(("suffix", "compiler"), [("c", "cc"), ("f90", "gfortran")])
def test_a_wholly_static_program_links_from_pkg_config(library, tmp_path, suffix, compiler):
    source, program = EXAMPLES / f"fit_rotate_score.{suffix}", tmp_path / "program"
    widen = ["-fdefault-integer-8"] * (library.wide and compiler == "gfortran")
    sh(compiler, "-static", *widen, source, "-o", program, *library.flags("--static"))
    check_example_output(sh(program, env={}))


@at_the_other_width
def test_the_cmake_package_gives_both_targets(library, tmp_path):
    targets = "".join(
        f"add_executable({name} {EXAMPLES / 'fit_rotate_score.c'})\n"
        f"target_link_libraries({name} g03::{name})\n"
        for name in ("g03", "g03_static")
    )
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(user C)\n"
        f"find_package(g03 REQUIRED)\n{targets}target_link_options(g03_static PRIVATE -static)\n"
    )
    sh("cmake", "-S", tmp_path, "-B", tmp_path / "b", f"-DCMAKE_PREFIX_PATH={library.prefix}")
    sh("cmake", "--build", tmp_path / "b")
    shared, static = (sh(tmp_path / "b" / name, env={}) for name in ("g03", "g03_static"))
    check_example_output(shared)
    assert_output_matches(shared, static)


def test_only_the_headers_symbols_are_exported(library):
    need("nm")
    exported = sh("nm", "-D", "--defined-only", library.prefix / "lib" / "libg03.so").split()[2::3]
    folders = [flag for flag in library.flags(package="g03-nagc") if flag.startswith("-I")]
    # Each of these declares a set of the Fortran symbols.
    programs = ["#include <g03.h>", "#include <nag.h>", "#include <nag.h>\n#include <g03.h>"]
    declared = "".join(sh("cc", "-E", "-P", *folders, "-", input=text) for text in programs)
    assert set(exported) == set(re.findall(r"\b(?:[gx]0\w+_\b|[egx]0\w{3}c(?=\())", declared))


def test_the_c_example_is_clean_under_valgrind(library):
    need("valgrind")
    program = library.link(EXAMPLES / "fit_rotate_score.c", "cc")
    options = ["--error-exitcode=1", "--leak-check=full", "--errors-for-leak-kinds=definite"]
    one_thread = {"OPENBLAS_NUM_THREADS": "1"}
    check_example_output(sh(shutil.which("valgrind"), *options, program, env=one_thread))
