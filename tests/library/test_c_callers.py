"""Each kind of caller of the Fortran symbols either gets the right values or does not compile."""

import re
import subprocess

import pytest
from c_callers import CALLERS
from support import DATA
from toolchain import STRICT, at_one_width, need, sh

RELEASED = DATA / "released"
COMPILERS = {"c": ["gcc", "clang"], "c++": ["g++", "clang++"]}


def cases():
    for name, caller in CALLERS.items():
        for language, works_in in (("c", caller.c), ("c++", caller.cxx)):
            if works_in is not None:
                yield pytest.param(caller, language, works_in, id=f"{name}-{language}")


@pytest.fixture(scope="module")
def flags(library):
    need(*COMPILERS["c"], *COMPILERS["c++"])
    return library.flags(package="g03-nagc")


def run(text, command, flags, folder):
    """Compiles and runs a program, whose status says whether its values are right."""
    sh(*command, "-", "-xnone", "-o", folder / "program", *flags, input=text)
    sh(folder / "program", env={})


def errors(text, command, flags):
    """What the compiler refuses. Warnings are off, since a program is built in spite of them."""
    folders = [flag for flag in flags if flag.startswith("-I")]
    command = [*command, *folders, "-w", "-fsyntax-only", "-"]
    done = subprocess.run(command, input=text, text=True, capture_output=True)
    return done.stderr if done.returncode else ""


@pytest.mark.parametrize(("caller", "language", "works_in"), list(cases()))
def test_a_caller_works_or_does_not_compile(library, flags, tmp_path, caller, language, works_in):
    text = caller.source(library.wide)
    # To save time, clang has one width only.
    for compiler in COMPILERS[language][: 1 if library.wide else None]:
        command = [compiler, f"-x{language}"]
        if ("ILP64" if library.wide else "LP64") in works_in:
            run(text, command + STRICT, flags, tmp_path)
        else:
            assert errors(text, command, flags), compiler


@at_one_width
@pytest.mark.parametrize("name", [name for name in CALLERS if CALLERS[name].releases])
def test_a_caller_compiled_with_its_release_runs_on_this_library(flags, tmp_path, name):
    caller = CALLERS[name]
    compiler = ["g++", "-xc++"] if caller.c is None else ["gcc", "-xc", "-std=gnu89"]
    libraries = [flag for flag in flags if not flag.startswith("-I")]
    for release in caller.releases:
        command = [*compiler, "-w", f"-I{RELEASED}/include-{release}"]
        run(caller.source(wide=False), command, libraries, tmp_path)


@at_one_width
@pytest.mark.parametrize(
    "standard", ["c89", "gnu89", "c99", "c11", "c2x", "c++98", "c++11", "c++20"]
)
def test_no_standard_draws_a_warning(flags, tmp_path, standard):
    language = "c++" if "++" in standard else "c"
    names = ["int", "Integer", "nagmk26", "prototypes-before", "address-g03-last"]
    if standard in ("c99", "c11"):  # before C99, clang warns of the empty macro argument
        names += ["unprototyped-after"]
    for compiler in COMPILERS[language]:
        command = [compiler, f"-x{language}", f"-std={standard}", *STRICT, "-Wshadow", "-Wundef"]
        for name in names:
            run(CALLERS[name].source(wide=False), command, flags, tmp_path)


@at_one_width
@pytest.mark.parametrize(
    ("standard", "works", "refused"),
    [
        ("c11", ["int", "Integer", "prototypes-before", "g03-last"], ["prototypes-after"]),
        ("c99", ["Integer", "address", "g03-last"], ["prototypes-before", "unprototyped-after"]),
    ],
)
def test_a_compiler_without_gnu_c_is_served_too(flags, tmp_path, standard, works, refused):
    """The system's headers are read first, since they cannot do without those macros."""
    command = ["clang", "-xc", f"-std={standard}"]
    headers = ["limits.h", "stdint.h", "stdio.h", "stdlib.h", "string.h"]
    top = "".join(f"#include <{header}>\n" for header in headers)
    top += "#undef __GNUC__\n#undef __clang__\n"
    for name in works:
        run(top + CALLERS[name].source(wide=False), command + STRICT, flags, tmp_path)
    for name in refused:
        assert errors(top + CALLERS[name].source(wide=False), command, flags), name


def released_routines():
    """Each routine that takes integers, with its parameters as 571bf53 declared them."""
    text = (RELEASED / "include-571bf53" / "g03.h").read_text()
    routines = dict(re.findall(r"void (\w+)\(([^()]*)\);", text))
    estimator = routines.pop("g03_estimator")
    routines |= {f"g03caf{kind}_": estimator for kind in ("", "_gls", "_minres", "_rao")}
    assert len(routines) == 17
    return {name: text.removesuffix("...").split(",") for name, text in routines.items()}


def call(name, parameters, integer, odd_place=None):
    """A line that calls a routine with one type of integer, except perhaps in one place."""
    arguments = []
    for place, parameter in enumerate(parameters):
        if "g03_int" in parameter:
            arguments += ["other" if place == odd_place else integer]
        elif "char" in parameter or "double" in parameter:
            arguments += ["0"]
    lengths = ["1"] * sum("char" in p and "title" not in p for p in parameters)
    lengths += ["1"] * (name == "x04caf_")
    return f"{name}({', '.join(arguments + lengths)});"


@at_one_width
@pytest.mark.parametrize("language", COMPILERS)
@pytest.mark.parametrize(
    ("integer", "other", "suffix"), [("int", "Integer", ""), ("Integer", "int", "64_")]
)
def test_every_integer_of_every_routine_is_held_to_one_width(
    flags, language, integer, other, suffix
):
    routines = released_routines()
    top = f"#include <nag.h>\nvoid calls({integer} *usual, {other} *other) {{\n"
    right = [call(name, parameters, "usual") for name, parameters in routines.items()]
    wrong = [
        call(name, parameters, "usual", place)
        for name, parameters in routines.items()
        for place, parameter in enumerate(parameters)
        if "g03_int" in parameter
    ]
    folders = [flag for flag in flags if flag.startswith("-I")]
    for compiler in COMPILERS[language]:
        command = [compiler, f"-x{language}"]
        code = sh(*command, *folders, "-O1", "-S", "-o-", "-", input=top + "\n".join(right) + "}")
        assert set(re.findall(r"\b[gx]0\w+_\b", code)) == {name + suffix for name in routines}

        command += ["-ferror-limit=0" if "clang" in compiler else "-ftrack-macro-expansion=0"]
        report = errors(top + "#line 1\n" + "\n".join(wrong) + "}", command, flags)
        lines = {int(line) for line in re.findall(r"<stdin>:(\d+):\d+: error", report)}
        assert lines == set(range(1, len(wrong) + 1))


@at_one_width
def test_every_routine_may_be_declared_without_a_prototype(flags):
    declarations = "".join(f"void {name}();\n" for name in released_routines())
    text = f"{declarations}#include <nag.h>\n{declarations}"
    assert errors(text, ["gcc", "-xc", "-std=c99"], flags) == ""
